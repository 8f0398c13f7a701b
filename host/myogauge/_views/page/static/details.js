// Each channel's signal, and the chosen one's plots.

import { drawChart } from "./chart.js";
import { byId, make, makeSvg, rebuild, show, write } from "./dom.js";
import { READINGS } from "./headline.js";

const LEAST_SWING_UV = 100; // Keeps noise at rest from filling the trace.

export function drawSignals(state, history) {
  const names = history.channelNames;
  show("details", names.length);
  rebuild("channels", names, () => names.map(channelRow));
  [...byId("channels").children].forEach((row, k) => {
    const { quality, flags } = history.window.at(-1).channels[names[k]];
    const least = state.units?.[names[k]] === "uV" ? LEAST_SWING_UV : 0;
    row.querySelector("path").setAttribute("d", outline(state.traces?.[names[k]] ?? [], least));
    row.lastChild.textContent = flags.length ? quality : `✓ ${quality}`;
    row.lastChild.classList.toggle("alarm", flags.length > 0);
  });
}

export function drawPlots(state, history) {
  const name = document.querySelector("#channels :checked")?.value;
  if (!(name in (history.window.at(-1)?.channels ?? {}))) return;
  const reading = READINGS[history.reading.at(-1)?.name];
  show("reading-figure", reading);
  show("poles-figure", state.task === "reps" && state.set?.kind !== "hold" && !state.is_glove);
  const unit = state.units?.[name]?.replace("uV", "µV");
  write("ea-name", unit ? `Amplitude (EA), ${unit}` : "Amplitude (EA)");
  plot("ea-chart", history.window, (w) => w.channels[name].ea);
  // At rest the median frequency is only that of the noise.
  plot("mf-chart", history.window, (w) => (w.channels[name].active ? w.channels[name].mf_hz : null));
  if (reading) {
    write("reading-caption", reading.name);
    plot("reading-chart", history.reading, (r) => r.values[reading.key], reading.range);
  }
  const sets = history.latestSet.map((rep) => rep.channels[name].poles ?? []);
  rebuild("poles", sets, () => sets.flatMap((poles, k) => poles.map(dot(k === sets.length - 1))));
}

function channelRow(name, k) {
  const trace = makeSvg("svg", { viewBox: "0 -1 1 2", preserveAspectRatio: "none", "aria-hidden": true });
  trace.append(makeSvg("path", {}));
  const choice = make("input", { type: "radio", name: "channel", value: name, checked: k === 0 });
  const label = make("span", { className: "name", title: name }, name);
  return make("label", {}, choice, label, trace, make("span"));
}

function outline(swings, least) {
  const greatest = Math.max(least, ...swings) || 1;
  const step = 1 / swings.length;
  const bar = (swing, k) => {
    const half = swing / greatest;
    return swing == null ? "" : `M${k * step} ${-half}h${step}v${2 * half}h${-step}z`;
  };
  return swings.map(bar).join("");
}

const dot = (isLatest) => ([real, imaginary]) =>
  makeSvg("circle", { cx: real, cy: -imaginary, r: isLatest ? 0.06 : 0.035, class: isLatest ? "latest" : "" });

function plot(id, events, pick, range = null) {
  drawChart(id, events.map((event) => event.t_s), events.map(pick), { range });
}
