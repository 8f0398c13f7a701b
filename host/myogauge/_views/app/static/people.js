// Everybody in the library.

import { make } from "./page/dom.js";
import { ask, fromTemplate, go, link, table } from "./parts.js";
import { get, request } from "./server.js";
import { day } from "./words.js";

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export async function peopleView() {
  const { people, folder, warnings } = await get("people");
  const parts = fromTemplate("people-view");
  parts.folder.textContent = folder;
  parts.welcome.hidden = people.length > 0;
  parts.search.hidden = parts.list.hidden = people.length === 0;
  parts.warnings.replaceWith(...warnings.map((text) => make("p", { className: "alarm" }, text)));
  parts.add.onclick = addPerson;
  parts.search.oninput = () => {
    const found = people.filter(({ name }) => folded(name).includes(folded(parts.search.value.trim())));
    const list = table(["Name", "Sessions", "Latest"], found.map(row));
    parts.list.replaceChildren(found.length ? list : "Nobody has that name.");
  };
  parts.search.oninput();
  return { title: "People", root: parts.root };
}

const row = ({ id, name, sessions, last_utc }) => [link(`people/${id}`, name), sessions, last_utc ? day(last_utc) : "–"];

function addPerson() {
  ask({
    title: "Add a person",
    content: fromTemplate("person-fields").root,
    confirm: "Add",
    act: async (fields) => go(`people/${(await request("POST", "people", fields)).id}`),
  });
}
