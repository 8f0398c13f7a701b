// What the views are built from.

import { byId, make, show, write } from "./page/dom.js";
import { Refusal } from "./server.js";

/** A copy of a template as `root`, and each of its elements that has a data-part, by that name. */
export function fromTemplate(id) {
  const root = byId(id).content.cloneNode(true);
  const named = [...root.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]);
  return { root, ...Object.fromEntries(named) };
}

/** A narrow screen shows each row as a card, with the headers as its labels. */
export function table(headers, rows) {
  const cell = (content, k) => {
    const element = make("td", {}, content ?? "");
    element.dataset.label = headers[k];
    return element;
  };
  const head = make("thead", {}, make("tr", {}, ...headers.map((text) => make("th", { scope: "col" }, text))));
  return make("table", {}, head, make("tbody", {}, ...rows.map((row) => make("tr", {}, ...row.map(cell)))));
}

export const link = (path, text) => make("a", { href: `#/${path}` }, text);

export const button = (text, onclick, more = {}) => make("button", { type: "button", onclick, ...more }, text);

export function go(path) {
  if (location.hash === `#/${path}`) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = `#/${path}`;
}

export const refresh = () => go(location.hash.slice(2));

export function fill(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = form.elements[name];
    if (field && value != null) field.value = Array.isArray(value) ? value.join(", ") : value;
  }
}

/** Asks first. `content` is a sentence or fields. A refusal of `act` keeps the dialog open. */
export function ask({ title, content, values = {}, confirm, isDanger = false, act }) {
  const form = byId("dialog-form");
  write("dialog-title", title);
  write("dialog-confirm", confirm);
  show("dialog-problem", false);
  byId("dialog-confirm").className = isDanger ? "main danger" : "main";
  byId("dialog-body").replaceChildren(content);
  fill(form, values);
  form.onsubmit = async (event) => {
    event.preventDefault();
    byId("dialog-confirm").disabled = true;
    try {
      await act(Object.fromEntries(new FormData(form)));
      byId("dialog").close();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      show("dialog-problem", true);
      write("dialog-problem", error.message, true);
    } finally {
      byId("dialog-confirm").disabled = false;
    }
  };
  byId("dialog").showModal();
}

byId("dialog-cancel").onclick = () => byId("dialog").close();
