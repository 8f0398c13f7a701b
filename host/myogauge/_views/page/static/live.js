// The live view. It keeps in touch with Myogauge, which holds all the state: a reload loses nothing.

import { drawPlots, drawSignals } from "./details.js";
import { byId, clock, make, rebuild, show, write } from "./dom.js";
import { drawGlove } from "./glove.js";
import { drawHeadline } from "./headline.js";
import { History } from "./history.js";

const RETRY_MS = 1000;
const LOW_BATTERY_PERCENT = 20;
const LINKS = { connecting: "connecting", connected: "✓ connected", lost: "lost", idle: "idle" };
const LINK_LOST = "The link to the wearable is lost. Keep going: it keeps its results until it is back.";

let socket, history, news;

/** `onNews` gets every message. `onClose` hears whether Myogauge said goodbye. */
export function connect(onNews, onClose) {
  let isLast = false;
  socket = new WebSocket(new URL("news", location.href.replace("http", "ws")));
  socket.onopen = () => (news = null);
  socket.onmessage = (message) => {
    const latest = JSON.parse(message.data);
    isLast = latest.is_last;
    onNews(latest);
  };
  socket.onclose = () => {
    onClose(isLast);
    if (!isLast) setTimeout(connect, RETRY_MS, onNews, onClose);
  };
}

const send = (command, fields = {}) => socket.send(JSON.stringify({ command, ...fields }));

export function drawLive(latest) {
  if (latest.recording !== news?.recording) history = new History();
  news = latest;
  const { state, prompt, events } = news;
  history.add(events);
  drawStatus(state);
  drawPrompt(prompt);
  drawControls(prompt);
  showProblem(prompt.problem ?? (state.link === "lost" ? LINK_LOST : null));
  // Between a protocol's steps, the last one's figures would only distract.
  const isBetweenSteps = prompt.steps.length > 0 && prompt.phase === "waiting";
  const shown = isBetweenSteps ? [{}, new History()] : [state, history];
  drawHeadline(...shown, prompt.phase === "recording");
  drawGlove(...shown);
  drawSignals(state, history);
  if (events.length) drawPlots(state, history);
  show("markers-card", history.marker.length);
  rebuild("markers", history.marker, () =>
    history.marker.map(({ t_s, text }) => make("li", {}, `${clock(t_s)}  ${text}`)),
  );
}

function drawStatus({ t_s = 0, link = "idle", battery_percent, lost_samples = 0, baseline = "" }) {
  write("title", news.title);
  write("clock", clock(t_s));
  write("link", LINKS[link], link === "lost");
  const isMeasured = battery_percent != null;
  write("battery", isMeasured ? `${battery_percent} %` : "not measured", isMeasured && battery_percent < LOW_BATTERY_PERCENT);
  write("lost", lost_samples, lost_samples > 0);
  write("baseline", baseline);
}

export function showProblem(text) {
  show("problem", text);
  write("problem", text ?? "");
}

function drawPrompt({ phase, text, detail, left_s, steps, step, results }) {
  show("prompt", text);
  write("prompt-text", text);
  write("prompt-detail", detail);
  const whole_s = Math.ceil(left_s);
  write("countdown", left_s == null ? "" : whole_s < 60 ? whole_s : clock(whole_s));
  show("results", results.length);
  rebuild("results", results, () => results.map((sentence) => make("p", {}, sentence)));
  show("steps-card", steps.length);
  rebuild("steps", [steps, step, phase], () =>
    steps.map(([title, isDone], k) => {
      const item = make("li", { ariaCurrent: k === step ? "step" : null }, (isDone ? "✓ " : "") + title);
      const onclick = () => send("repeat", { step: k });
      const ariaLabel = `Repeat step ${k + 1}`;
      if (isDone && phase === "waiting") item.append(make("button", { onclick, ariaLabel }, "Repeat"));
      return item;
    }),
  );
}

function drawControls({ phase, action }) {
  // It is never disabled or replaced, so that the keyboard's focus stays on it.
  byId("action").disabled = byId("close").disabled = false;
  byId("action").ariaDisabled = !action;
  show("action", action || phase !== "finished");
  if (action) write("action", action);
  byId("mark").disabled = byId("note").disabled = phase !== "recording";
  show("close", phase !== "recording" && phase !== "busy");
}

byId("action").onclick = () => {
  if (news?.prompt.action) send(news.prompt.phase === "recording" ? "stop" : "start");
};
byId("close").onclick = () => send("close");
byId("marking").onsubmit = (event) => {
  event.preventDefault();
  send("mark", { text: byId("note").value });
  byId("note").value = "";
};
export const redraw = () => news && drawPlots(news.state, history);
byId("channels").onchange = window.onresize = redraw;
matchMedia("(prefers-color-scheme: dark)").onchange = redraw;
