// A report, as it will be printed or saved.

import { ask, fromTemplate } from "./parts.js";
import { request } from "./server.js";

export function reportView(ids) {
  const sessions = ids.split(",");
  const back = sessions.length === 1 ? [[`sessions/${ids}`, "Session"]] : [];
  return notedView((note) => request("POST", "report", { sessions, note }), back);
}

export const historyView = (personId) => notedView((note) => request("POST", `people/${personId}/report`, { note }), []);

async function notedView(make, back) {
  const made = await make("");
  const parts = framed(made);
  let values = {};
  parts.note.onclick = () =>
    ask({
      title: "Add a note",
      content: fromTemplate("note-fields").root,
      values,
      confirm: "Put it in the report",
      act: async (fields) => {
        values = fields;
        load(parts, await make(fields.note));
      },
    });
  return { title: "Report", root: parts.root, trail: [...trailTo(made), ...back] };
}

export async function calibrationView(personId, id) {
  const made = await request("POST", `people/${personId}/calibrations/${id}/report`);
  const parts = framed(made);
  parts.note.hidden = true;
  return { title: "Report", root: parts.root, trail: trailTo(made) };
}

const trailTo = ({ person }) => [["", "People"], [`people/${person.id}`, person.name]];

function framed(made) {
  const parts = fromTemplate("report-view");
  const { frame } = parts;
  frame.onload = () => {
    const page = frame.contentDocument.documentElement;
    new ResizeObserver(() => (frame.style.height = `${page.offsetHeight + 4}px`)).observe(page);
  };
  parts.print.onclick = () => frame.contentWindow.print();
  load(parts, made);
  return parts;
}

function load({ frame, save }, { url }) {
  frame.src = save.href = url;
}
