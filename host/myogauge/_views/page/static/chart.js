// A line against time.

import uPlot from "./uPlot.esm.js";
import { byId, clock } from "./dom.js";

const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const charts = new Map();
const ranges = new Map();

/** `range` fixes the vertical axis. `band` is two levels to mark with dashed lines. */
export function drawChart(id, times_s, values, { range = null, band = null, height = 190 } = {}) {
  const size = { width: byId(id).clientWidth, height };
  if (!charts.has(id)) charts.set(id, new uPlot(options(id, size), [[], [], [], []], byId(id)));
  const chart = charts.get(id);
  ranges.set(id, range);
  const edges = (band ?? [null, null]).map((level) => times_s.map(() => level));
  chart.batch(() => {
    if (chart.width !== size.width) chart.setSize(size);
    chart.setData([times_s, values, ...edges]);
  });
}

function options(id, size) {
  const axis = { stroke: colour("faint"), grid: { stroke: colour("line"), width: 1 }, font: "14px system-ui" };
  const edge = { stroke: colour("ink"), width: 2, dash: [8, 6], points: { show: false } };
  return {
    ...size,
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false },
      y: { range: (_, low, high) => ranges.get(id) ?? uPlot.rangeNum(low ?? 0, high ?? 1, 0.1, true) },
    },
    axes: [
      { ...axis, size: 32, incrs: [1, 2, 5, 10, 30, 60, 120, 300], values: (_, ticks) => ticks.map(clock) },
      { ...axis, size: 56 },
    ],
    series: [{}, { stroke: colour("accent"), width: 2.5, points: { show: false } }, edge, edge],
  };
}
