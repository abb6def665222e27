// Where each key goes: to a field, to the design's keyboard, to the board, or to the page.

import * as board from "./board.js";
import { byId } from "./dom.js";
import { send } from "./link.js";
import * as ps2 from "./ps2.js";
import { stage, takeKeys, zoomBy } from "./screen.js";

/** @type {Record<string, (event: KeyboardEvent) => void>} */
const OF_THE_PAGE = {
  " ": (event) => event.repeat || byId("play").click(),
  Enter: (event) => send({ step: event.shiftKey ? -1 : 1 }),
  Escape: () => byId("quit", HTMLDialogElement).showModal(),
  "+": () => zoomBy(1),
  "=": () => zoomBy(1),
  "-": () => zoomBy(-1),
};

/**
 * What is printed on the key. Digits go by their places, since some layouts shift them.
 * @param {KeyboardEvent} event
 */
function nameOf({ code, key }) {
  if (/^(Digit|Arrow)/.test(code)) return code.replace(/^(Digit|Arrow)/, "");
  return /^\w$/.test(key) ? key.toUpperCase() : code.replace(/^Key/, "");
}

/**
 * Says whether the key was used.
 * @param {KeyboardEvent} event
 */
function take(event) {
  const [{ key, code, target }, is_down] = [event, event.type === "keydown"];
  if (key === "F12" || key === "F8") {
    if (is_down && !event.repeat) (key === "F8" ? ps2.switchKeyboard : () => send("png"))();
    return true;
  }
  const isOnThePicture = target === stage || target === document.body;
  const isTyped = ps2.isTyping() && isOnThePicture;
  // A key is released both on the keyboard and on the board, since either may have had it.
  if (isTyped || !is_down) send({ key: { code, is_down } });
  if (!is_down) board.keyMoved(nameOf(event), event);
  if (isTyped || !is_down) return isTyped;
  if (event.ctrlKey || event.metaKey || event.altKey) return false;
  if (!(target instanceof Element) || target.closest("dialog")) return false;
  if (!isOnThePicture && key === "Escape") {
    takeKeys();
    return true;
  }
  // A field takes any key, a list the arrows, and a button Space and Enter.
  if (target.closest("input, select") || (!isOnThePicture && /^(Arrow.*| |Enter)$/.test(key))) return false;
  if (board.keyMoved(nameOf(event), event)) return true;
  if (key in OF_THE_PAGE) OF_THE_PAGE[key](event);
  return key in OF_THE_PAGE;
}

document.onkeydown = document.onkeyup = (event) => !take(event);
window.addEventListener("blur", () => send("let_go"));
// A click on a button leaves the keys with the picture.
document.addEventListener("mousedown", (event) => {
  if (event.target instanceof Element && event.target.closest("header button, main button, aside button")) {
    event.preventDefault();
    takeKeys();
  }
});
takeKeys();
