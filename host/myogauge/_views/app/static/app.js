// Shows the view that the address names. A view gives its `root`, its `title` and a `trail` of links.

import { byId, make, show } from "./page/dom.js";
import { followAppointments, liveView } from "./appointment.js";
import { ask, link } from "./parts.js";
import { peopleView } from "./people.js";
import { personView } from "./person.js";
import { recordView } from "./record.js";
import { calibrationView, historyView, reportView } from "./report.js";
import { reviewView } from "./review.js";
import { request, showFailure } from "./server.js";

const VIEWS = [
  [/^live$/, liveView],
  [/^people\/(\w+)$/, personView],
  [/^people\/(\w+)\/(record|file)$/, recordView],
  [/^people\/(\w+)\/calibrations\/(\w+)$/, calibrationView],
  [/^people\/(\w+)\/report$/, historyView],
  [/^sessions\/(\w+)$/, reviewView],
  [/^report\/([\w,]+)$/, reportView],
  [/^/, peopleView],
];

let visits = 0;
let shown = null;

async function showView() {
  const visit = ++visits;
  const path = location.hash.slice(2);
  const [pattern, view] = VIEWS.find(([each]) => each.test(path));
  showFailure(null);
  byId("view").inert = true;
  let next = { title: "Not found", root: link("", "See all people") };
  try {
    next = await view(...path.match(pattern).slice(1));
  } finally {
    if (visit === visits) present(next);
  }
}

function present(view) {
  shown = view;
  const trail = (view.trail ?? []).map(([path, text]) => link(path, text));
  byId("trail").replaceChildren(...trail);
  byId("view").replaceChildren(view.root ?? "");
  byId("view").inert = false;
  // No name goes into the title, since the browser's history outlives a person's deletion.
  document.title = `${view.title} · Myogauge`;
  show("view", view.root);
  show("live", !view.root);
  scrollTo(0, 0);
  byId("view").focus({ preventScroll: true });
  view.onShown?.();
}

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  const { files } = event.dataTransfer;
  if (files.length && shown?.onDrop) shown.onDrop(files);
  else if (files.length) showFailure("Open a person first, and then drop the file on their page.");
});

byId("quit").onclick = () =>
  ask({
    title: "Quit Myogauge?",
    content: make("p", {}, "Anything that is being recorded is ended and saved."),
    confirm: "Quit",
    act: () => request("POST", "quit"),
  });

addEventListener("hashchange", showView);
followAppointments();
showView();
