// One session: what was found, and the corrections to it.

import { clock, make } from "./page/dom.js";
import { ask, button, fromTemplate, go, refresh, table } from "./parts.js";
import { download, get, request, showFailure } from "./server.js";
import { SignalPlot } from "./signal.js";
import { count, dayAndTime, exerciseOf, labelsOf } from "./words.js";

const EFFORTS = ["0, rest", "1, very easy", "2, easy", "3, moderate", "4, somewhat hard", "5, hard", "6", "7, very hard", "8", "9", "10, maximal"];

export async function reviewView(id) {
  const path = `sessions/${id}`;
  const first = await get(path);
  const { session, name } = first;
  const parts = fromTemplate("review-view");
  const change = async (method, where, form) => {
    showFailure(null);
    parts.plot.ariaBusy = true;
    const { ariaLabel } = document.activeElement;
    try {
      draw(await request(method, `${path}/corrections${where}`, form));
    } finally {
      parts.plot.ariaBusy = false;
    }
    // The button that was pressed may be gone.
    const successor = [...parts.sets.querySelectorAll("select")].find((each) => each.ariaLabel === ariaLabel);
    if (document.activeElement.matches("body, :disabled")) (successor ?? parts.signal).focus({ preventScroll: true });
  };
  // A second click must not undo, or remove, the next one too.
  const once = (...what) => parts.plot.ariaBusy !== "true" && change(...what);
  const correct = (correction) => once("POST", "", correction);
  const plot = new SignalPlot(parts, path, correct);
  const draw = (review) => {
    drawFinding(parts, review);
    drawSets(parts, review, correct);
    drawCorrections(parts, review, (number) => once("DELETE", `/${number}`));
    plot.show(review);
  };

  for (const part of parts.root.querySelectorAll(".counted")) part.hidden = Boolean(first.is_trial);
  parts.heading.textContent = exerciseOf(session);
  const length = first.duration_s && `${clock(first.duration_s)} long`;
  const about = [dayAndTime(session.started_utc), length, session.muscles.join(", "), session.source, session.step];
  parts.about.textContent = about.filter(Boolean).join(" · ");
  parts.notes.textContent = session.notes;
  parts.report.href = `#/report/${id}`;
  parts.table.onclick = () => download(`${path}/table`);
  parts.edit.onclick = () => edit(session);
  parts.remove.onclick = () => remove(session);
  draw(first);
  return { title: "Review", root: parts.root, trail: [["", "People"], [`people/${session.person_id}`, name]] };
}

function drawFinding(parts, { findings = [], problem, baseline, warnings = [] }) {
  parts.finding.textContent = problem ?? findings[0];
  parts.finding.classList.toggle("alarm", Boolean(problem));
  parts.explanation.textContent = [...findings.slice(1), baseline].filter(Boolean).join(" ");
  parts.doubts.hidden = warnings.length === 0;
  parts.warningCount.textContent = `${count(warnings.length, "note")} on how far to trust it`;
  parts.warnings.replaceChildren(...warnings.map((text) => make("li", {}, text)));
}

function drawSets(parts, { sets = [] }, correct) {
  const row = ({ number, cells, start_s, end_s, reached_failure, rpe }) => {
    const note = (more) => correct({ start_s: (start_s + end_s) / 2, ...more });
    const failure = button("Note failure", () => note({ kind: "failure" }), { ariaLabel: `Note failure of number ${number}` });
    const onchange = ({ target }) => note({ kind: "effort", rpe: Number(target.value) });
    const efforts = EFFORTS.map((text, k) => new Option(text, k, false, k === rpe));
    const unasked = EFFORTS[rpe] ? [] : [new Option(rpe ?? "Not noted", "", false, true)];
    const effort = make("select", { onchange, onkeydown: openAtArrow, ariaLabel: `Felt effort of number ${number}` }, ...unasked, ...efforts);
    return [sets.length > 1 ? `No. ${number}: ${cells[0]}` : cells[0], ...cells.slice(1), reached_failure ? "✓ Reached" : failure, effort];
  };
  parts.judged.hidden = sets.length === 0;
  parts.sets.replaceChildren(table(["Work", "Verdict", "Level", "MF drop", "Failure", "Felt effort"], sets.map(row)));
}

/** On a closed list, each press of an arrow would be a correction of its own. */
function openAtArrow(event) {
  if (!event.key.startsWith("Arrow") || !event.target.showPicker) return;
  event.preventDefault();
  event.target.showPicker();
}

function drawCorrections(parts, { corrections = [] }, undo) {
  const item = (text, k) => make("li", {}, text, button("Undo", () => undo(k + 1), { ariaLabel: `Undo: ${text}` }));
  parts.corrected.hidden = corrections.length === 0;
  parts.corrections.replaceChildren(...corrections.map(item));
}

function edit({ id, exercise, muscles, side, load, load_unit, notes }) {
  ask({
    title: "Edit this session",
    content: fromTemplate("session-fields").root,
    values: { exercise, muscles, side, load, load_unit: load_unit || null, notes },
    confirm: "Save",
    act: (fields) => request("PUT", `sessions/${id}`, { ...labelsOf(fields), notes: fields.notes }).then(refresh),
  });
}

function remove(session) {
  ask({
    title: "Delete this session?",
    content: make("p", {}, `This deletes the recording of ${exerciseOf(session)}, ${dayAndTime(session.started_utc)}, and cannot be undone.`),
    confirm: "Delete for good",
    isDanger: true,
    act: () => request("DELETE", `sessions/${session.id}`).then(() => go(`people/${session.person_id}`)),
  });
}
