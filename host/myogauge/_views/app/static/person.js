// One person's sessions, trends and calibrations.

import { make, number } from "./page/dom.js";
import { ask, fromTemplate, go, link, refresh, table } from "./parts.js";
import { offerFiles } from "./record.js";
import { download, get, request } from "./server.js";
import { trendCards } from "./trends.js";
import { count, dayAndTime, exerciseOf, verdictOf, workOf } from "./words.js";

const FIRST_SESSIONS = 12;
const CALIBRATIONS = { profile: "Profile for holds", model: "Forecast model", fresh: "Fresh model", trunk: "Trunk model" };

export async function personView(id) {
  const { person, sessions, calibrations } = await get(`people/${id}`);
  const parts = fromTemplate("person-view");
  parts.name.textContent = person.name;
  parts.notes.textContent = person.notes;
  parts.record.href = `#/people/${id}/record`;
  parts.import.href = `#/people/${id}/file`;
  parts.edit.onclick = () => edit(person);
  parts.export.onclick = () => download(`people/${id}/export`);
  parts.remove.onclick = () => remove(person);
  drawSessions(parts, sessions);
  parts.reportTrends.href = `#/people/${id}/report`;
  parts.addCalibration.onclick = () => addCalibration(id);
  parts.calibrations.hidden = calibrations.length === 0;
  parts.calibrations.append(table(["Calibration", "Exercise", "Made"], calibrations.map(calibrationRow(id))));
  const onShown = async () => {
    const trends = await get(`people/${id}/trends`);
    // A session that was cut off has been analysed only now.
    if (sessions.some(({ summary, error }) => !summary && !error)) drawSessions(parts, (await get(`people/${id}`)).sessions);
    parts.trendsHeading.hidden = trends.length === 0;
    parts.trends.replaceChildren(...trendCards(trends));
  };
  return { title: "History", root: parts.root, trail: [["", "People"]], onShown, onDrop: (files) => offerFiles(id, files) };
}

function drawSessions(parts, sessions) {
  const ticked = new Set();
  const tick = (session) => {
    const onchange = ({ target }) => {
      ticked[target.checked ? "add" : "delete"](session.id);
      parts.report.disabled = ticked.size === 0;
    };
    const ariaLabel = `Tick ${exerciseOf(session)}, ${dayAndTime(session.started_utc)}`;
    return make("input", { type: "checkbox", ariaLabel, checked: ticked.has(session.id), onchange });
  };
  const draw = (most) => {
    const rows = sessions.slice(0, most).map((session) => sessionRow(session, tick(session)));
    parts.sessions.replaceChildren(table(["Exercise", "When", "Work", "Verdict", "Level"], rows));
    parts.more.hidden = sessions.length <= most;
  };
  parts.none.hidden = sessions.length > 0;
  parts.history.hidden = sessions.length === 0;
  parts.report.disabled = true;
  parts.report.onclick = () => go(`report/${[...ticked]}`);
  parts.more.textContent = `Show all ${count(sessions.length, "session")}`;
  parts.more.onclick = () => draw(Infinity);
  draw(FIRST_SESSIONS);
}

function sessionRow(session, tick) {
  const summary = session.kind === "exercise" && session.summary?.sets ? session.summary : {};
  const marks = [summary.failure && "to failure", session.summary?.corrections && "corrected"];
  return [
    make("span", { className: "tick" }, tick, link(`sessions/${session.id}`, exerciseOf(session))),
    dayAndTime(session.started_utc),
    [workOf(session), ...marks].filter(Boolean).join(", "),
    summary.verdict && make("span", { className: `verdict ${summary.verdict}` }, verdictOf(summary)),
    summary.verdict && number(summary.level, 2),
  ];
}

const calibrationRow = (personId) => ({ id, kind, exercise, added_utc }) => [
  ["profile", "trunk"].includes(kind) ? link(`people/${personId}/calibrations/${id}`, CALIBRATIONS[kind]) : CALIBRATIONS[kind],
  exercise || "Any",
  dayAndTime(added_utc),
];

function addCalibration(personId) {
  ask({
    title: "Add a calibration",
    content: fromTemplate("calibration-fields").root,
    confirm: "Add",
    act: ({ file, ...fields }) => request("POST", `people/${personId}/calibrations`, { ...fields, name: file.name }, file).then(refresh),
  });
}

function edit({ id, name, notes }) {
  ask({
    title: "Edit this person",
    content: fromTemplate("person-fields").root,
    values: { name, notes },
    confirm: "Save",
    act: (fields) => request("PUT", `people/${id}`, fields).then(refresh),
  });
}

function remove({ id, name, sessions }) {
  ask({
    title: `Delete ${name}?`,
    content: make("p", {}, `This deletes ${count(sessions, "session")} and every calibration, and cannot be undone. To keep a copy, export first.`),
    confirm: "Delete for good",
    isDanger: true,
    act: () => request("DELETE", `people/${id}`).then(() => go("")),
  });
}
