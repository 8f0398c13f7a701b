// Text always goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function write(id, text, isAlarm = false) {
  const element = byId(id);
  // A screen reader would announce even an unchanged text.
  if (element.textContent !== String(text)) element.textContent = text;
  if (id !== "problem") element.classList.toggle("alarm", isAlarm);
}

export function show(id, isShown) {
  byId(id).hidden = !isShown;
}

export function setWidth(id, share) {
  byId(id).style.width = `${100 * Math.min(Math.max(share, 0), 1)}%`;
}

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function makeSvg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

const drawnFrom = new Map();

/** Rebuilds an element's children only when `source` has changed, which keeps the focus. */
export function rebuild(id, source, children) {
  const key = JSON.stringify(source);
  if (drawnFrom.get(id) === key) return;
  drawnFrom.set(id, key);
  byId(id).replaceChildren(...children());
}

export const number = (value, decimals = 0) => (value == null ? "–" : value.toFixed(decimals));

export const percent = (share) => `${Math.round(100 * share) || 0} %`;

export const clock = (time_s) =>
  `${Math.floor(time_s / 60)}:${String(Math.floor(time_s % 60)).padStart(2, "0")}`;
