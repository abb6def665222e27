// The LEDs and the seven-segment digits.

import { byId, html, svg } from "./dom.js";

/** a to g, and the point. */
const SEGMENTS = ["M5.5 2h7", "M14.6 4l-.4 6", "M14 14l-.4 6", "M4.5 22h7", "M2.8 14l-.4 6", "M3.4 4L3 10", "M5 12h7", "M16.6 22h.1"];

/** @type {(HTMLElement | SVGElement)[]} */
let lamps = [];
let layoutShown = "";
let levelsShown = "";

/**
 * @param {string} name
 * @param {Element[]} parts
 */
function group(name, parts) {
  return html("fieldset", {}, html("legend", {}, name), html("div", { class: "lamps", role: "img" }, ...parts));
}

/** @param {import("./protocol").Lamps} lamps */
function build({ leds, digits }) {
  const rows = leds.map(({ levels }) => levels.map(() => html("span", { class: "led" })));
  const faces = digits.map(() => SEGMENTS.map((d) => svg("path", { d })));
  const display = faces.map((face) => svg("svg", { class: "digit", viewBox: "0 0 18 24" }, ...face));
  byId("leds").replaceChildren(...leds.map(({ name }, at) => group(name, rows[at])));
  byId("digits").replaceChildren(...(digits.length > 0 ? [group("digits", display)] : []));
  lamps = [...rows.flat(), ...faces.flat()];
}

/** @param {import("./protocol").Lamps} now */
export function show(now) {
  const layout = JSON.stringify([now.digits.length, now.leds.map(({ name, levels }) => [name, levels.length])]);
  const levels = [...now.leds.flatMap((row) => row.levels), ...now.digits.flat()];
  if (layout === layoutShown && levels.join() === levelsShown) return;
  if (layout !== layoutShown) build(now);
  [layoutShown, levelsShown] = [layout, levels.join()];
  lamps.forEach((lamp, at) => lamp.style.setProperty("--lit", String(levels[at] / 255)));

  /** @param {number[]} digit */
  const litSegments = (digit) => [..."abcdefg."].filter((_, at) => digit[at] > 127).join("") || "dark";
  const labels = now.leds.map((row) => row.levels.map((level) => Number(level > 127)).join(""));
  if (now.digits.length > 0) labels.unshift(now.digits.map(litSegments).join(" "));
  document.querySelectorAll(".lamps").forEach((row, at) => row.setAttribute("aria-label", labels[at]));
}
