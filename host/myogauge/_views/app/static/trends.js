// An exercise from day to day.

import { make, makeSvg, number, percent } from "./page/dom.js";
import { link, table } from "./parts.js";
import { count, day, exerciseOf, verdictOf } from "./words.js";

const MEASURES = [
  { key: "reps", name: "Repetitions", words: number },
  { key: "hold_s", name: "Seconds held", words: number },
  { key: "level", name: "Fatigue level", words: (level) => number(level, 2) },
  { key: "mf_drop", name: "MF drop", words: percent },
  { key: "ea_share", name: "Amplitude, of reference", words: percent },
  { key: "effort", name: "Felt effort, of 10", words: number },
];
const MARGIN = 8; // Per cent of a chart, so that no dot is cut.

const noon = ({ date }) => new Date(`${date}T12:00`);

const titleOf = (trend) => exerciseOf(trend) + (trend.muscles.length ? ` (${trend.muscles.join(", ")})` : "");

export function trendCards(trends) {
  const begun = trends.filter(({ days }) => days.length < 2).map(titleOf);
  const hint = `A trend needs the same exercise, muscles, side and load on a second day. One day so far: ${begun.join("; ")}.`;
  const cards = trends.filter(({ days }) => days.length > 1).map(trendCard);
  return begun.length ? [...cards, make("p", { className: "hint" }, hint)] : cards;
}

function trendCard(trend) {
  const { days } = trend;
  const measures = MEASURES.filter(({ key }) => days.some((each) => each[key] != null));
  const card = make("section", { className: "card trend" }, make("h2", {}, titleOf(trend)));
  const row = (each) => [
    link(`sessions/${each.sessions[0]}`, day(noon(each))),
    verdictOf(each),
    ...measures.map(({ key, words }) => (each[key] == null ? "–" : words(each[key]))),
  ];
  const numbers = table(["Day", "Verdict", ...measures.map(({ name }) => name)], days.map(row));
  card.append(
    make("p", { className: "hint" }, `${count(days.length, "day")}, each by its longest set or hold. MF is the signal's median frequency.`),
    make("div", { className: "charts" }, ...measures.map((measure) => chart(days, measure))),
    make("details", {}, make("summary", {}, "The numbers"), numbers),
  );
  return card;
}

function chart(days, { key, name, words }) {
  const known = days.filter((each) => each[key] != null);
  const values = known.map((each) => each[key]);
  const [first, last] = [noon(days[0]), noon(days.at(-1))];
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const place = (share) => MARGIN + (100 - 2 * MARGIN) * share;
  const y = (value) => 100 - place((value - low) / (high - low || 1));
  const points = known.map((each) => [place((noon(each) - first) / (last - first)), y(each[key])]);
  const svg = makeSvg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true });
  svg.append(
    makeSvg("path", { class: "zero", d: `M0 ${y(0)}H100` }),
    makeSvg("path", { class: "course", d: `M${points.join("L")}` }),
    makeSvg("path", { class: "dots", d: points.map((point) => `M${point}h0`).join("") }),
  );
  const change = values.length > 1 ? `${words(values[0])} → ${words(values.at(-1))}` : words(values[0]);
  const ends = make("p", { className: "ends" }, make("span", {}, day(first)), make("span", {}, day(last)));
  return make("figure", {}, make("figcaption", {}, make("span", {}, name), make("strong", {}, change)), svg, ends);
}
