// A session's signal: zooming through it, and choosing a span to correct.

import { get } from "./server.js";
import { axisTicks, laneMarks, placeOver, traceRow } from "./traces.js";

const SHORTEST_S = 0.2;
const DRAG_PX = 4;

export class SignalPlot {
  #parts; #path; #correct;
  #review; #span; #outlines = {};
  #rep = null;
  #isFetching = false;

  constructor(parts, path, correct) {
    [this.#parts, this.#path, this.#correct] = [parts, path, correct];
    parts.zoomIn.onclick = () => this.#move(0, 1 / 2);
    parts.zoomOut.onclick = () => this.#move(0, 2);
    parts.earlier.onclick = () => this.#move(-1 / 2, 1);
    parts.later.onclick = () => this.#move(1 / 2, 1);
    parts.whole.onclick = () => this.#zoom(0, Infinity);
    parts.zoomTo.onclick = () => this.#zoom(...this.#selected());
    const ofSelected = (kind) => {
      const [start_s, end_s] = this.#selected();
      return correct({ kind, start_s, end_s });
    };
    parts.addRep.onclick = () => ofSelected("add_rep");
    parts.trim.onclick = () => ofSelected("trim");
    parts.removeRep.onclick = () => correct({ kind: "remove_rep", start_s: (this.#rep.start_s + this.#rep.end_s) / 2 });
    parts.from.oninput = parts.to.oninput = () => this.#drawSelection(null);
    parts.traces.onpointerdown = (event) => this.#drag(event);
  }

  show(review) {
    this.#review = review;
    this.#parts.signal.hidden = !review.channels;
    if (!review.channels) return;
    this.#span ??= [0, review.duration_s];
    this.#select(null);
    this.#zoom(...this.#span);
  }

  #move(shift, factor) {
    const [start_s, end_s] = this.#span;
    const middle_s = (start_s + end_s) / 2 + shift * (end_s - start_s);
    const half_s = (factor * (end_s - start_s)) / 2;
    this.#zoom(middle_s - half_s, middle_s + half_s);
  }

  /** What is known is drawn at once, and then again in the detail that the new span deserves. */
  async #zoom(start_s, end_s) {
    const { duration_s } = this.#review;
    const length_s = Math.min(Math.max(end_s - start_s, SHORTEST_S), duration_s);
    const from_s = Math.max(Math.min(start_s, duration_s - length_s), 0);
    this.#span = [from_s, from_s + length_s];
    this.#draw();
    if (this.#isFetching) return;
    this.#isFetching = true;
    try {
      for (let fetched; fetched !== this.#span; ) {
        fetched = this.#span;
        this.#outlines = await get(`${this.#path}/signal`, { start_s: fetched[0], end_s: fetched[1] });
      }
    } finally {
      this.#isFetching = false;
    }
    this.#drawTraces();
  }

  #draw() {
    const choose = (work) => this.#select([work.start_s, work.end_s], work.kind === "hold" ? null : work);
    this.#parts.lane.replaceChildren(...laneMarks(this.#review, this.#span, choose));
    this.#parts.axis.replaceChildren(...axisTicks(this.#span));
    this.#drawTraces();
    this.#drawSelection(this.#rep);
  }

  #drawTraces() {
    const leaveOut = (channel) => this.#correct({ kind: "leave_out", channel });
    const row = (channel) => traceRow(channel, this.#outlines[channel.name], this.#review, this.#span, leaveOut);
    this.#parts.traces.replaceChildren(...this.#review.channels.map(row));
    this.#parts.traces.className = this.#review.channels.length > 2 ? "many" : "";
  }

  #drag(down) {
    const { traces } = this.#parts;
    if (down.button || !down.target.closest(".trace")) return;
    const timeOf = ({ clientX }) => {
      const { left, width } = traces.getBoundingClientRect();
      const share = Math.min(Math.max((clientX - left) / width, 0), 1);
      return this.#span[0] + share * (this.#span[1] - this.#span[0]);
    };
    const at_s = timeOf(down);
    const rep = this.#review.reps?.find(({ start_s, end_s }) => start_s <= at_s && at_s <= end_s);
    this.#select(rep && [rep.start_s, rep.end_s], rep);
    traces.setPointerCapture(down.pointerId);
    traces.onpointermove = (move) => {
      if (Math.abs(move.clientX - down.clientX) > DRAG_PX) this.#select([at_s, timeOf(move)].sort((a, b) => a - b));
    };
    traces.onlostpointercapture = () => (traces.onpointermove = null);
  }

  #select(span, rep = null) {
    [this.#parts.from.value, this.#parts.to.value] = span?.map((t_s) => t_s.toFixed(2)) ?? ["", ""];
    this.#drawSelection(rep);
  }

  #selected() {
    const span = [this.#parts.from.valueAsNumber, this.#parts.to.valueAsNumber];
    return span[0] < span[1] ? span : null;
  }

  #drawSelection(rep) {
    const { selection, zoomTo, addRep, trim, removeRep } = this.#parts;
    const span = this.#selected();
    this.#rep = rep;
    selection.hidden = zoomTo.disabled = trim.disabled = !span;
    addRep.disabled = !span || Boolean(rep);
    removeRep.disabled = !rep;
    removeRep.textContent = rep ? `Remove repetition ${rep.number}` : "Remove a repetition";
    if (span) placeOver(selection, { start_s: span[0], end_s: span[1] }, this.#span);
  }
}
