// Playing, pausing, going back, and saving what was played.

import { byId, onSubmit, setText } from "./dom.js";
import { send } from "./link.js";
import { takeKeys } from "./screen.js";

/** About five seconds. */
const FRAMES_IN_A_GIF = 300;
const FURTHEST_JUMP = 99999;

const timeline = byId("timeline", HTMLInputElement);
const field = byId("frame", HTMLInputElement);
const gifFrom = byId("gif-from", HTMLInputElement);
let isPlaying = false;
let isDragging = false;

/**
 * @param {import("./protocol").Status} status
 * @param {number} shown the number of the frame on the screen
 */
export function show({ is_playing, wanted, last, rate }, shown) {
  isPlaying = is_playing;
  setText(byId("play"), is_playing ? "Pause" : "Play");
  setText(byId("rate"), is_playing && rate !== null ? `${rate.toFixed(rate < 10 ? 1 : 0)} frames/s` : is_playing ? "" : "paused");
  if (!isDragging) [timeline.max, timeline.value] = [String(Math.max(last, wanted)), String(wanted)];
  field.max = String(Math.max(last, FURTHEST_JUMP));
  field.dataset.shown = String(shown);
  if (document.activeElement !== field) field.value = String(shown);
  setText(byId("save-frame"), String(wanted));
  gifFrom.max = String(wanted);
}

/**
 * @param {string} id
 * @param {(choice: string) => void} action
 */
function onChoice(id, action) {
  const dialog = byId(id, HTMLDialogElement);
  dialog.onclose = () => {
    action(dialog.returnValue);
    dialog.returnValue = "";
  };
}

byId("play").onclick = () => send(isPlaying ? "pause" : "play");
byId("step").onclick = () => send({ step: 1 });
byId("back").onclick = () => send({ step: -1 });
byId("restart").onclick = () => send("restart");
byId("stop-here").onclick = () => send("stop_here");
timeline.oninput = () => send({ go_to: timeline.valueAsNumber });
timeline.onpointerdown = () => (isDragging = true);
timeline.onpointerup = timeline.onpointercancel = () => {
  isDragging = false;
  takeKeys();
};
onSubmit("go", () => {
  send({ go_to: field.valueAsNumber });
  takeKeys();
});

byId("open-keys").onclick = () => byId("keys", HTMLDialogElement).showModal();
byId("open-save").onclick = () => {
  send("pause");
  gifFrom.value = String(Math.max(0, timeline.valueAsNumber + 1 - FRAMES_IN_A_GIF));
  byId("save", HTMLDialogElement).showModal();
};
// Enter would otherwise press the form's first button.
gifFrom.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("gif").click();
});
onChoice("save", (choice) => {
  if (choice === "gif") send({ gif: { from: gifFrom.valueAsNumber } });
  else if (choice === "png" || choice === "settings") send(choice);
});
onChoice("quit", (choice) => choice === "quit" && send("quit"));
