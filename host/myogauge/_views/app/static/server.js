// Requests to Myogauge, and the notices that show their progress or failure.

import { byId, make, show, write } from "./page/dom.js";

const PATIENCE_MS = 300; // Quicker work would only make the notice flicker.
const UNREACHABLE = "Myogauge does not answer. Start it again, and open the address that it prints.";

let waiting = 0;
let patience, sending;

/** `form` is sent as JSON. With a `file` as the body, or none, it goes in the address. */
export function request(method, path, form = null, file = null) {
  const json = form && JSON.stringify(form);
  const query = json && (file || method === "GET") ? `?form=${encodeURIComponent(json)}` : "";
  const call = new XMLHttpRequest(); // Unlike fetch, it tells how much has been sent.
  call.open(method, `api/${path}${query}`);
  if (file) {
    call.upload.onprogress = ({ loaded, total }) => {
      sending = loaded < total ? { title: `Copying ${file.name}`, done: loaded / total } : null;
    };
  }
  if (!waiting++) patience = setTimeout(show, PATIENCE_MS, "work", true);
  return new Promise((resolve, reject) => {
    call.onloadend = () => {
      if (file) sending = null;
      if (!--waiting) {
        clearTimeout(patience);
        show("work", false);
      }
      if (call.status === 200) resolve(JSON.parse(call.responseText));
      else reject(new Refusal(call.responseText || UNREACHABLE));
    };
    call.send(file ?? json);
  });
}

export const get = (path, form) => request("GET", path, form);

export async function download(path) {
  make("a", { href: (await request("POST", path)).url, download: "" }).click();
}

/** What the user can mend, as opposed to a fault in this page. */
export class Refusal extends Error {}

export function showFailure(text) {
  show("failure", text);
  byId("failure-text").textContent = text ?? "";
}

export function showWork(latest) {
  const working = sending ?? latest;
  write("work-title", `${working?.title ?? "Working"}…`);
  if (working?.done == null) byId("work-done").removeAttribute("value");
  else byId("work-done").value = working.done;
}

addEventListener("unhandledrejection", (event) => {
  showFailure(event.reason.message);
  if (event.reason instanceof Refusal) event.preventDefault();
});
byId("dismiss").onclick = () => showFailure(null);
