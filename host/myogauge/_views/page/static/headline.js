// The large figures, for someone two metres away.

import { byId, number, percent, setWidth, show, write } from "./dom.js";

const ADVICE = { less: "◀ Less", more: "More ▶", hold: "✓ On target" };
const HELD_S = 4; // A figure stays so long through a doubtful window.

export const READINGS = {
  fsi: { name: "FSI", key: "fsi", range: [0, 1] },
  trunk: { name: "Disc compression, N", key: "compression_n", decimals: 0 },
};

export const adviceOf = (force, target) => `${ADVICE[force.advice]}: ${percent(target)}`;

const isTrunk = (history) => history.reading.at(-1)?.name === "trunk";

export function drawHeadline(state, history, isRecording) {
  show("headline", !state.is_glove);
  if (state.is_glove) return;
  const within_s = isRecording ? HELD_S : Infinity;
  drawCount(state, history);
  drawLeft(state, history, within_s);
  drawReading(state, history.reading.at(-1));
  drawForce(state);
  drawFatigue(state, history, within_s);
}

function drawCount({ task, set }, history) {
  const isHold = set?.kind === "hold";
  const name = isHold ? "Seconds held" : "Repetitions";
  show("count-tile", (task === "reps" || isHold) && !isTrunk(history));
  write("count-name", set?.number > 1 ? `${name}, ${isHold ? "hold" : "set"} ${set.number}` : name);
  write("count", isHold ? number(set.duration_s) : set?.reps ?? 0);
}

function drawLeft(state, history, within_s) {
  const left =
    state.task === "reps"
      ? (state.set?.reps ? history.rep.at(-1)?.reps_left : null)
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
  const { index_leads, set } = state;
  const worst = index_leads ? history.recent(leadingChannel, within_s) : set;
  const value = index_leads ? worst?.fatigue : set?.level;
  show("fatigue-tile", state.task && !isTrunk(history));
  write("fatigue-name", index_leads ? "Fatigue index" : "Fatigue level");
  write("fatigue", number(value, 2));
  setWidth("fatigue-fill", value ?? 0);
  write("fatigue-end", index_leads ? "1, exhausted" : "1, typical failure");
  if (value == null) return write("fatigue-note", index_leads ? "no value now" : "undecided");
  const muscle = history.channelNames.length > 1 ? `${worst.leading_channel}: ` : "";
  const change = `MF ${worst.mf_drop < 0 ? "up" : "down"} ${percent(Math.abs(worst.mf_drop))}`;
  write("fatigue-note", muscle + (index_leads ? change : `${set.verdict}, ${change}`));
}

function leadingChannel({ channels, leading_channel: name }) {
  return name == null ? undefined : { leading_channel: name, ...channels[name] };
}
