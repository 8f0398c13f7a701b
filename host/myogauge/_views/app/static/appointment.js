// The live page within the app. It goes on, with its sounds, while another view is open.

import { byId, make, rebuild, show, write } from "./page/dom.js";
import { connect, drawLive, redraw } from "./page/live.js";
import { go } from "./parts.js";
import { request, showFailure, showWork } from "./server.js";
import { isMuted, playFor } from "./sound.js";

const LOST = "This page has lost touch with Myogauge. Start it again, and open the address that it prints.";

let live = null;
let isLost = false;
let onNextNews = null;

const isShown = () => location.hash === "#/live";

export async function liveView() {
  // News that is already on its way may be older than an appointment that has just begun.
  for (let k = 0; k < 3 && !live; k++) await new Promise((resolve) => (onNextNews = resolve));
  if (!live) go("");
  const onShown = () => {
    redraw();
    byId("action").focus({ preventScroll: true });
  };
  return { title: "Recording", trail: live ? [[`people/${live.person_id}`, "Sessions so far"]] : [], onShown };
}

export function followAppointments() {
  write("close", "Leave");
  byId("controls").after(byId("moments"));
  connect(take, (hasClosed) => {
    if (hasClosed) return sayGoodbye();
    isLost = true;
    write("link", "unknown", true);
    showFailure(LOST);
  });
}

/** The rest is only hidden, since a view may still be loading. */
function sayGoodbye() {
  byId("dialog").close();
  for (const part of document.body.children) part.hidden = true;
  document.body.append(make("p", { id: "goodbye" }, "Myogauge has closed. Everything is saved."));
}

function take(news) {
  if (isLost) showFailure(null);
  isLost = false;
  showWork(news.work);
  const before = live;
  live = news.live;
  show("back-to-live", live && !isShown());
  if (live) draw(live);
  else if (before && isShown()) go(`people/${before.person_id}`);
  document.body.classList.toggle("cued", Boolean(live?.prompt.cue) && live.prompt.phase !== "waiting");
  onNextNews?.();
}

function draw({ prompt }) {
  drawLive(live);
  playFor(prompt);
  show("muted", isMuted());
  write("back-to-live", `● ${prompt.text || "Recording"}: go back`);
  show("moments", prompt.lacking_moments.length);
  rebuild("moments-files", prompt.lacking_moments, () => prompt.lacking_moments.map((step) => momentsField(step, prompt)));
}

function momentsField(step, { steps }) {
  const onchange = ({ target: { files } }) => request("POST", "moments", { name: files[0].name, step }, files[0]);
  return make("label", { className: "double" }, `${step + 1}. ${steps[step][0]}`, make("input", { type: "file", onchange }));
}
