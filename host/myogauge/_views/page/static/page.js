// The live view as a page of its own.

import { byId, write } from "./dom.js";
import { connect, drawLive, showProblem } from "./live.js";

byId("action").focus();
connect(drawLive, (hasClosed) => {
  for (const control of document.querySelectorAll("button")) control.disabled = true;
  write("link", hasClosed ? "Myogauge has closed" : "unknown", !hasClosed);
  if (!hasClosed) showProblem("This page has lost touch with Myogauge. Look at its terminal.");
});
