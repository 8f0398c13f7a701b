// A glove trial: what the hand is doing, and one gauge.

import { drawChart } from "./chart.js";
import { number, setWidth, show, write } from "./dom.js";
import { adviceOf } from "./headline.js";

const OUTPUT_HEIGHT = 240;
const NAMES = { force: "Grip force", travel: "Fingertip travel" };

export function drawGlove({ is_glove, output, force, target }, history) {
  show("glove", is_glove);
  if (!is_glove) return;
  const reading = history.reading.at(-1)?.values;
  write("fsi", number(reading?.fsi, 2));
  setWidth("fsi-fill", reading?.fsi ?? 0);
  const doubts = reading?.doubts?.join("; ");
  write("fsi-note", reading ? doubts ?? "" : "Keep going: it is learning what fresh is", Boolean(doubts));
  if (!output) return;
  const { kind, unit, start_s, step_s, values, band } = output;
  write("output-name", unit ? `${NAMES[kind]}, ${unit}` : NAMES[kind]);
  write("output-note", band && force?.advice ? adviceOf(force, target) : "");
  drawChart("output-chart", values.map((_, k) => start_s + k * step_s), values, { band, height: OUTPUT_HEIGHT });
}
