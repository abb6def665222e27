// Lending the real keyboard and mouse to the design.

import { byId, setText } from "./dom.js";
import { send } from "./link.js";
import { stage, takeKeys } from "./screen.js";

const [keyboard, mouse] = [byId("keyboard"), byId("mouse")];
let hasChosen = false;
let areRivals = false;

export const isTyping = () => !keyboard.hidden && keyboard.getAttribute("aria-pressed") === "true";
export const hasTheMouse = () => document.pointerLockElement === stage;

function explain() {
  let hint = isTyping() ? "The design gets your keys." : "";
  if (areRivals) hint = "They share one connector: the first that you use keeps it, until Restart.";
  if (hasTheMouse()) hint = "The design has your mouse. Escape takes it back.";
  setText(byId("ps2-hint"), hint);
}

/** @param {import("./protocol").Board} board */
export function build(board) {
  [keyboard.hidden, mouse.hidden] = [!board.keyboard, !board.mouse];
  byId("ps2").hidden = !board.keyboard && !board.mouse;
  areRivals = board.shares_a_connector && board.keyboard;
  if (!hasChosen) keyboard.setAttribute("aria-pressed", String(board.takes_the_keys && !board.shares_a_connector));
  explain();
}

export function switchKeyboard() {
  if (keyboard.hidden) return;
  hasChosen = true;
  keyboard.setAttribute("aria-pressed", String(!isTyping()));
  send("let_go");
  takeKeys();
  explain();
}

/** @param {MouseEvent} event */
function mouseMoved(event) {
  const motion = event instanceof WheelEvent ? [0, 0, Math.sign(event.deltaY)] : [event.movementX, event.movementY, 0];
  if (hasTheMouse()) send({ mouse: { motion: motion.map(Math.round), buttons: event.buttons & 7 } });
  return !hasTheMouse();
}

keyboard.onclick = switchKeyboard;
mouse.onclick = () => {
  takeKeys();
  stage.requestPointerLock();
};
stage.onmousemove = stage.onmousedown = stage.onmouseup = stage.onwheel = mouseMoved;
stage.oncontextmenu = () => !hasTheMouse();
document.addEventListener("pointerlockchange", () => {
  mouse.setAttribute("aria-pressed", String(hasTheMouse()));
  if (!hasTheMouse()) send({ mouse: { motion: [0, 0, 0], buttons: 0 } });
  explain();
});
document.addEventListener("pointerlockerror", () => setText(byId("ps2-hint"), "The browser kept the mouse. Click again in a moment."));
