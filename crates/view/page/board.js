// The switches, the buttons and the serial line.

import { byId, html, onSubmit, setText } from "./dom.js";
import { send } from "./link.js";

/** @type {Record<string, string>} */
const ARROWS = { Up: "↑", Down: "↓", Left: "←", Right: "→" };

/** @type {{name: string, key: string | null, is_button: boolean, element: HTMLElement}[]} */
let bits = [];
/** @type {string[]} */
let namesOn = [];
let inputsShown = "";

/** @param {import("./protocol").Board} board */
export function build({ inputs, baud, takes_text }) {
  setText(byId("baud"), String(baud));
  byId("send").hidden = !takes_text;
  if (inputsShown === JSON.stringify(inputs)) return;
  inputsShown = JSON.stringify(inputs);
  bits = [];
  const groups = inputs.map(({ name, is_button, bits: own }) => {
    const made = own.map((bit) => ({ ...bit, is_button, element: control(bit.name, bit.key, is_button) }));
    bits.push(...made);
    return html("fieldset", {}, html("legend", {}, name), ...made.map((bit) => bit.element));
  });
  byId("inputs").replaceChildren(...groups);
  show(namesOn);
}

/**
 * @param {string} name
 * @param {string | null} key
 * @param {boolean} is_button
 */
function control(name, key, is_button) {
  const label = html("kbd", {}, key ? ARROWS[key] || key : "-");
  const element = html("button", { class: is_button ? "push" : "switch", "aria-label": name, title: name }, label);
  if (!is_button) {
    element.setAttribute("role", "switch");
    element.onclick = () => send({ toggle: name });
    return element;
  }
  /** @param {boolean} is_down */
  const move = (is_down) => send({ button: { name, is_down } });
  element.onpointerdown = (event) => {
    element.setPointerCapture(event.pointerId);
    move(true);
  };
  element.onlostpointercapture = element.onblur = () => move(false);
  element.onkeydown = element.onkeyup = (event) => {
    if (event.key === " " || event.key === "Enter") move(event.type === "keydown");
  };
  return element;
}

/** @param {string[]} on the switches that are up, and the buttons that are down */
export function show(on) {
  namesOn = on;
  for (const { name, is_button, element } of bits) {
    element.setAttribute(is_button ? "aria-pressed" : "aria-checked", String(on.includes(name)));
  }
}

/**
 * Says whether the key is one of the board's.
 * @param {string} key such as `7`, `J` or `Up`
 * @param {KeyboardEvent} event
 */
export function keyMoved(key, event) {
  const [bit, is_down] = [bits.find((bit) => bit.key === key), event.type === "keydown"];
  if (!bit || event.repeat) return Boolean(bit);
  if (bit.is_button) send({ button: { name: bit.name, is_down } });
  else if (is_down) send({ toggle: bit.name });
  return true;
}

/** @param {string} text */
export function showReceived(text) {
  const pane = byId("received");
  pane.hidden = !text;
  byId("serial").hidden = pane.hidden && byId("send").hidden;
  if (pane.textContent === text) return;
  pane.textContent = text;
  pane.scrollTop = pane.scrollHeight;
}

const [field, ending] = [byId("text", HTMLInputElement), byId("ending", HTMLSelectElement)];

/** @param {string} end */
function sendText(end) {
  if (field.value + end) send({ text: field.value + end });
  field.value = "";
}

// "Each key at once" is as in a terminal, for a game that is played over the line.
field.oninput = () => ending.value === "each" && sendText("");
onSubmit("send", () => sendText(ending.value === "each" ? "\r" : ending.value));
