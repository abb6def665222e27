// The pinned signals, each with a plot of its latest frames.

import { byId, html, onSubmit, setText, svg } from "./dom.js";
import { send } from "./link.js";

/** @type {Map<string, {value: HTMLElement, line: SVGElement, range: HTMLElement}>} */
const rows = new Map();

/** @param {string[]} names */
export function suggest(names) {
  byId("names").replaceChildren(...names.map((value) => html("option", { value })));
}

/** @param {string[]} pins */
export function build(pins) {
  rows.clear();
  const items = pins.map((name) => {
    const [value, line, range] = [html("b", { class: "mono" }, "…"), svg("path", {}), html("small", { class: "faint" })];
    const remove = html("button", { "aria-label": `Unpin ${name}` }, "×");
    const plot = svg("svg", { viewBox: "-1 -8 102 116", preserveAspectRatio: "none", "aria-hidden": "true" }, line);
    remove.onclick = () => send({ unpin: name });
    rows.set(name, { value, line, range });
    return html("li", {}, html("span", { class: "mono" }, name), value, remove, plot, range);
  });
  byId("pins").replaceChildren(...items);
}

/** @param {import("./protocol").Frame} frame */
export function show({ number, plots }) {
  for (const { name, now, values } of plots) {
    const row = rows.get(name);
    if (!row) continue;
    const known = values.flatMap((value) => (value === null ? [] : [value]));
    const [low, high] = [Math.min(...known), Math.max(...known)];
    // A value holds for its frame, so the line is in steps. It breaks where one is unknown.
    const steps = values.map((value, at) => {
      if (value === null) return "";
      const y = high > low ? (100 * (high - value)) / (high - low) : 50;
      const start = at > 0 && values[at - 1] !== null ? "V" : `M${(100 * at) / values.length} `;
      return `${start}${y.toFixed(1)}H${((100 * (at + 1)) / values.length).toFixed(2)}`;
    });
    row.line.setAttribute("d", steps.join(""));
    setText(row.value, now);
    const range = known.length === 0 ? "unknown" : high > low ? `${low} to ${high}` : `always ${low}`;
    setText(row.range, `${range} in frames ${number + 1 - values.length} to ${number}`);
  }
}

onSubmit("pin", () => {
  const field = byId("signal", HTMLInputElement);
  send({ pin: field.value.trim() });
  field.value = "";
});
