// The large figures, for someone two metres away.

import { byId, number, percent, setWidth, show, write } from "./dom.js";

const ADVICE = { less: "◀ Less", more: "More ▶", hold: "✓ On target" };
const HELD_S = 4; // A figure stays so long through a doubtful window.

export const READINGS = {
  fsi: { name: "FSI", key: "fsi", range: [0, 1] },
  trunk: { name: "Disc compression, N", key: "compression_n", decimals: 0 },
};

export const adviceOf = (force, target) => `${ADVICE[force.advice]}: ${percent(target)}`;

export function drawHeadline(state, history, isRecording) {
  show("headline", !state.is_glove);
  if (state.is_glove) return;
  const within_s = isRecording ? HELD_S : Infinity;
  drawCount(state, history.rep.at(-1));
  drawLeft(state, history, within_s);
  drawReading(state, history.reading.at(-1));
  drawForce(state);
  drawFatigue(state, history, within_s);
}

function drawCount(state, rep) {
  show("count-tile", state.task === "reps");
  write("count-name", rep?.set_number > 1 ? `Repetitions, set ${rep.set_number}` : "Repetitions");
  write("count", rep?.number ?? 0);
}

function drawLeft(state, history, within_s) {
  const left =
    state.task === "reps"
      ? history.rep.at(-1)?.reps_left
      : history.recent((w) => Object.values(w.channels)[0].time_left, within_s);
  show("left-tile", state.forecasts);
  const name = state.task === "reps" ? "Repetitions left" : "Seconds left";
  write("left-name", within_s === Infinity && left ? `${name}, last forecast` : name);
  write("left", number(left?.value));
  write("left-range", left ? `likely ${number(left.low)} to ${number(left.high)}` : "");
}

function drawReading(state, reading) {
  show("reading-tile", reading);
  if (!reading) return;
  const { name, key, decimals } = READINGS[reading.name];
  const note = `limit ${state.compression_limit_n} N`;
  const { flags } = reading.values;
  write("reading-name", name);
  write("reading", number(reading.values[key], decimals));
  write("reading-note", flags.join(", ") || note, flags.length > 0);
}

function drawForce({ force, target, target_margin }) {
  show("force-tile", force);
  if (!force) return;
  const isRelative = force.share != null;
  const digits = Math.abs(force.value) < 10 ? 1 : 0;
  write("force", isRelative ? percent(force.share) : number(force.value, digits));
  show("force-bar", isRelative);
  show("force-band", isRelative && target);
  setWidth("force-fill", force.share);
  if (!(isRelative && target)) return write("force-note", isRelative ? "of MVC" : force.unit ?? "");
  byId("force-band").style.left = `${100 * (target - target_margin)}%`;
  setWidth("force-band", 2 * target_margin);
  write("force-note", adviceOf(force, target));
}

function drawFatigue(state, history, within_s) {
  const worst = history.recent(leadingChannel, within_s);
  const full = state.full_fatigue;
  show("fatigue-tile", state.task && history.reading.at(-1)?.name !== "trunk");
  write("fatigue", number(worst?.fatigue, 2));
  setWidth("fatigue-fill", (worst?.fatigue ?? 0) / full);
  write("fatigue-end", state.is_scaled ? "1, exhausted" : `${full}, not calibrated`);
  const muscle = worst && history.channelNames.length > 1 ? `${worst.name}: ` : "";
  const change = worst && `MF ${worst.mf_drop < 0 ? "up" : "down"} ${percent(Math.abs(worst.mf_drop))}`;
  write("fatigue-note", worst ? muscle + change : "no value now");
}

function leadingChannel({ channels, leading_channel: name }) {
  return name == null ? undefined : { name, ...channels[name] };
}
