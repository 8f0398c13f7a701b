// Choosing what to record or bring in.

import { make } from "./page/dom.js";
import { button, fill, fromTemplate, go } from "./parts.js";
import { get, Refusal, request, showFailure } from "./server.js";
import { labelsOf, names, numberOrNull } from "./words.js";

const LIMITS = ["reps", "duration_s", "level", "mf_drop", "reps_left"];
const CARRIED_OVER = ["muscles", "side", "load", "load_unit", "sets", "rest_s", "beat_s", ...LIMITS];
const VERBS = { prescribe: "Send to the wearable", collect: "Collect" };

let dropped = null;
let lastSource = { source: "usb" };

export function offerFiles(personId, files) {
  dropped = new DataTransfer();
  for (const file of files) dropped.items.add(file);
  go(`people/${personId}/file`);
}

export async function recordView(id, kind) {
  const [{ person, sessions }, choices] = await Promise.all([get(`people/${id}`), get("choices")]);
  const parts = fromTemplate("record-view");
  const { form } = parts;
  parts.heading.textContent = `New session for ${person.name}`;
  parts.protocols.append(...Object.entries(choices.protocols).map(([name, title]) => new Option(title, `protocol-${name}`)));
  const exercises = new Set(sessions.map(({ exercise }) => typed(exercise)));
  form.querySelector("datalist").append(...[...exercises].map((name) => new Option(name)));
  fill(form, { ...likeTheLast(sessions), ...lastSource, ...(kind === "file" && { source: "file" }) });
  if (dropped) form.elements.files.files = dropped.files;
  dropped = null;

  followExercise(form, sessions);
  form.onchange = () => showWhatApplies(parts);
  parts.find.onclick = () => findAmplifiers(parts);
  form.onsubmit = async (event) => {
    event.preventDefault();
    showFailure(null);
    parts.go.disabled = true;
    try {
      await (form.elements.source.value === "file" ? bringIn(id, parts, choices) : start(id, form));
    } finally {
      parts.go.disabled = false;
    }
  };
  showWhatApplies(parts);
  const onDrop = (files) => {
    form.elements.source.value = "file";
    form.elements.files.files = files;
    showWhatApplies(parts);
  };
  return { title: "New session", root: parts.root, trail: [["", "People"], [`people/${id}`, person.name]], onDrop };
}

const typed = (exercise) => exercise.replace(/ \(simulated\)$/, "");

/** Like is compared with like, so the last session's choices are offered again. */
function likeTheLast(sessions) {
  const last = sessions.find(({ kind }) => kind === "exercise") ?? sessions[0];
  if (!last) return {};
  const { muscles, side, load, load_unit, summary, prescription } = last;
  const { sets, rest_s, beat_s, limits = {} } = prescription ?? {};
  const what = summary?.hold_s && !summary.reps ? "hold" : "reps";
  const mf_drop = limits.mf_drop && Math.round(1000 * limits.mf_drop) / 10;
  return { exercise: typed(last.exercise), muscles, side, load, load_unit: load_unit || null, what, sets, rest_s, beat_s, ...limits, mf_drop };
}

/** Another exercise must not inherit this one's load or limits. What the user has typed stays. */
function followExercise(form, sessions) {
  const touched = new Set();
  form.oninput = ({ target }) => {
    touched.add(target.name);
    if (target.name !== "exercise") return;
    const wanted = target.value.trim().toLowerCase();
    const last = likeTheLast(sessions.filter(({ exercise }) => typed(exercise).toLowerCase() === wanted));
    for (const name of CARRIED_OVER.filter((each) => !touched.has(each))) {
      const field = form.elements[name];
      fill(form, { [name]: last[name] ?? field.defaultValue ?? field.options[0].value });
    }
  };
}

function showWhatApplies({ form, go: submit, checking }) {
  for (const name of ["source", "what"]) {
    for (const element of form.querySelectorAll(`[data-${name}]`)) {
      element.hidden = !element.dataset[name].split(" ").includes(form.elements[name].value);
    }
    for (const list of form.querySelectorAll("select")) {
      if (list.selectedOptions[0]?.closest("optgroup[hidden], option[hidden]")) list.selectedIndex = 0;
    }
  }
  const [activity] = form.elements.what.value.split("-");
  const isFile = form.elements.source.value === "file";
  checking.hidden = isFile || activity in VERBS || form.elements.what.value === "protocol-electrodes";
  submit.textContent = isFile ? "Add and analyse" : VERBS[activity] ?? "Continue";
  for (const field of form.querySelectorAll("input, select, option")) field.disabled = Boolean(field.closest("[hidden]"));
}

async function findAmplifiers({ form, found }) {
  const offer = ({ address, description }) =>
    button(`${address}: ${description}`, () => (form.elements.amplifier.value = address));
  const amplifiers = (await get("amplifiers")).map(offer);
  found.replaceChildren(...(amplifiers.length ? amplifiers : [make("span", {}, "None was found. Switch it on, or type its address.")]));
}

function common(fields) {
  const emg = names(fields.emg);
  return {
    labels: labelsOf(fields),
    forecast: fields.forecast === "" ? null : fields.forecast,
    upper_mass_kg: numberOrNull(fields.upper_mass_kg) ?? 0,
    emg: emg.length ? emg : null,
    fs_hz: numberOrNull(fields.fs_hz),
    unit: fields.unit || null,
    force: fields.force || null,
  };
}

function activityOf(what) {
  const [, activity, rest] = what.match(/^([a-z]+)-?(.*)$/);
  if (activity === "protocol") return { activity, protocol: rest };
  return activity in VERBS ? { activity, task: rest || "reps" } : { activity: "sets", task: what };
}

async function start(personId, form) {
  const fields = Object.fromEntries(new FormData(form));
  const { source, speed = 1, sets = 1, rest_s = 0 } = fields;
  const limit = (name) => [name, Number(fields[name]) / (name === "mf_drop" ? 100 : 1)];
  await request("POST", `people/${personId}/appointment`, {
    ...common(fields),
    ...activityOf(fields.what),
    source,
    address: fields[source] || null,
    speed: Number(speed),
    checks_electrodes: "checks_electrodes" in fields,
    sets: Number(sets),
    rest_s: Number(rest_s),
    beat_s: numberOrNull(fields.beat_s),
    limits: Object.fromEntries(LIMITS.filter((name) => fields[name]).map(limit)),
  });
  const kept = [source, "source", "speed"];
  lastSource = Object.fromEntries(kept.map((name) => [name, fields[name]]));
  go("live");
}

/** A file that is refused stays chosen, with those after it, so none is added twice. */
async function bringIn(personId, { form, more }, { max_upload_bytes }) {
  const fields = Object.fromEntries(new FormData(form));
  const files = [...form.elements.files.files];
  const about = { ...common(fields), task: fields.what, day: fields.day || null, sheet: fields.sheet || null };
  let session;
  for (const [k, file] of files.entries()) {
    try {
      if (file.size > max_upload_bytes) throw new Refusal(`${file.name} is over ${max_upload_bytes / 1e9} GB. Export a shorter part of it.`);
      session = await request("POST", `people/${personId}/files`, { ...about, name: file.name }, file);
    } catch (error) {
      const left = new DataTransfer();
      for (const each of files.slice(k)) left.items.add(each);
      form.elements.files.files = left.files;
      more.open = true;
      more.scrollIntoView({ block: "center" }); // Clear of the notice, which may name one of its fields.
      throw error;
    }
  }
  go(files.length > 1 ? `people/${personId}` : `sessions/${session.id}`);
}
