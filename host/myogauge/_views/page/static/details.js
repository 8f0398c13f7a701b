// Each channel's signal, and the chosen one's plots.

import uPlot from "./uPlot.esm.js";
import { byId, clock, make, makeSvg, rebuild, show, write } from "./dom.js";
import { READINGS } from "./headline.js";

const CHART_HEIGHT = 190;
const LEAST_SWING_UV = 100; // Keeps noise at rest from filling the trace.

const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const charts = new Map();
let fixedRange = null;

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
  show("poles-figure", state.task === "reps");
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
  const size = { width: byId(id).clientWidth, height: CHART_HEIGHT };
  if (!charts.has(id)) charts.set(id, new uPlot(options(size), [[], []], byId(id)));
  const chart = charts.get(id);
  fixedRange = range;
  chart.batch(() => {
    if (chart.width !== size.width) chart.setSize(size);
    chart.setData([events.map((event) => event.t_s), events.map(pick)]);
  });
}

function options(size) {
  const axis = { stroke: colour("faint"), grid: { stroke: colour("line"), width: 1 }, font: "14px system-ui" };
  return {
    ...size,
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false },
      y: { range: (_, low, high) => fixedRange ?? uPlot.rangeNum(low ?? 0, high ?? 1, 0.1, true) },
    },
    axes: [
      { ...axis, size: 32, incrs: [1, 2, 5, 10, 30, 60, 120, 300], values: (_, ticks) => ticks.map(clock) },
      { ...axis, size: 56 },
    ],
    series: [{}, { stroke: colour("accent"), width: 2.5, points: { show: false } }],
  };
}
