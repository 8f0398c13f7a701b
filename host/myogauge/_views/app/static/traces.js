// The drawing of a session's signal. `span` is the seconds in view.

import { make, makeSvg } from "./page/dom.js";
import { button } from "./parts.js";

const TICKS_S = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 7200];
const MOST_TICKS = 7;
const MOST_MARKS = 400; // More could not be told apart.

const shareOf = (t_s, [start_s, end_s]) => (t_s - start_s) / (end_s - start_s);

const within = (items, [from_s, to_s]) => items.filter(({ start_s, end_s }) => end_s > from_s && start_s < to_s);

export function placeOver(element, { start_s, end_s }, span) {
  const [left, right] = [start_s, end_s].map((t_s) => 100 * Math.min(Math.max(shareOf(t_s, span), 0), 1));
  Object.assign(element.style, { left: `${left}%`, width: `${right - left}%` });
  return element;
}

function workIn({ reps = [], sets = [] }, span) {
  const shown = within(reps, span);
  return [...(shown.length > MOST_MARKS ? [] : shown), ...within(sets.filter(({ kind }) => kind === "hold"), span)];
}

export function laneMarks(review, span, choose) {
  const mark = (work) => {
    const isHold = work.kind === "hold";
    const title = isHold ? `Hold ${work.number}` : `Repetition ${work.number} of set ${work.set_number}`;
    const look = { className: isHold ? "hold" : "rep", title, ariaLabel: title };
    return placeOver(button(make("span", {}, isHold ? title : work.number), () => choose(work), look), work, span);
  };
  return workIn(review, span).map(mark);
}

export function axisTicks(span) {
  const step_s = TICKS_S.find((each) => (span[1] - span[0]) / each <= MOST_TICKS) ?? span[1] - span[0];
  const ticks = [];
  for (let k = Math.ceil(span[0] / step_s); shareOf(k * step_s, span) < 0.93; k++) {
    const tick = make("span", {}, `${Number((k * step_s).toFixed(2))} s`);
    tick.style.left = `${100 * shareOf(k * step_s, span)}%`;
    ticks.push(tick);
  }
  return ticks;
}

export function traceRow({ name, kind, unit }, outline, review, span, leaveOut) {
  const { doubts = {}, kept_s, markers = [] } = review;
  const band = (className) => (item) => placeOver(make("div", { className, title: item.text ?? "" }, make("span", {}, item.text ?? "")), item, span);
  const trimmed = kept_s ? [{ start_s: 0, end_s: kept_s[0] }, { start_s: kept_s[1] + 0.1, end_s: span[1] }] : [];
  const [svg, range] = outline ? drawing(outline, span, kind === "emg") : ["", ""];
  const isAnalysed = name in doubts;
  const isLeftOut = kind === "emg" && kept_s && !isAnalysed;
  const trace = make(
    "div",
    { className: isLeftOut ? "trace left-out" : "trace" },
    ...workIn(review, span).map((work) => band(work.kind === "hold" ? "hold" : "rep")(work)),
    svg,
    ...within(doubts[name] ?? [], span).slice(0, MOST_MARKS).map(band("doubt")),
    ...within(trimmed.filter(({ start_s, end_s }) => start_s < end_s), span).map(band("trimmed")),
    ...within(markers.map(({ t_s, text }) => ({ start_s: t_s, end_s: t_s, text })), span).slice(0, MOST_MARKS).map(band("marker")),
  );
  const scale = make("span", { className: "hint" }, isLeftOut ? "left out" : range && `${range} ${unit?.replace("uV", "µV") ?? ""}`);
  const canLeave = isAnalysed && Object.keys(doubts).length > 1;
  const leave = canLeave ? button("Leave out", () => leaveOut(name), { className: "quiet", ariaLabel: `Leave out ${name}` }) : "";
  return make("div", {}, make("p", { className: "row channel" }, make("strong", {}, name), scale, leave), trace);
}

/** One closed shape for each run of samples, and the range that it is scaled to, in words. */
function drawing({ t_s, low, high }, span, isCentred) {
  const known = [...low, ...high].filter((value) => value != null);
  if (!known.length) return ["", ""];
  const peak = Math.max(...known.map(Math.abs));
  const [least, most] = isCentred ? [-peak, peak] : [Math.min(...known), Math.max(...known)];
  const point = (k, values) =>
    `${(1000 * shareOf(t_s[k], span)).toFixed(1)} ${(98 - (96 * (values[k] - least)) / (most - least || 1)).toFixed(1)}`;
  const runs = [[]];
  t_s.forEach((_, k) => (low[k] == null ? runs.push([]) : runs.at(-1).push(k)));
  const shape = (run) => `M${[...run.map((k) => point(k, high)), ...run.toReversed().map((k) => point(k, low))].join("L")}Z`;
  const svg = makeSvg("svg", { viewBox: "0 0 1000 100", preserveAspectRatio: "none", "aria-hidden": true });
  svg.append(makeSvg("path", { d: runs.filter((run) => run.length).map(shape).join("") }));
  const rounded = (value) => Number(value.toPrecision(3));
  return [svg, isCentred ? `±${rounded(peak)}` : `${rounded(least)} to ${rounded(most)}`];
}
