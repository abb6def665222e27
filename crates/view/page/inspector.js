// The tabs beside the picture: the findings, the marking sheet, why a pixel has its colour, and the source.

import { byId, html, prose, setText } from "./dom.js";
import { send } from "./link.js";

const tabs = ["findings", "sheet", "why", "signals"];
let hasChosen = false;
/** @type {HTMLElement | undefined} the place in a finding that was clicked last */
let followed;

/** @param {string} chosen */
export function open(chosen) {
  if (byId(chosen).hidden) byId("source").hidden = true;
  for (const name of tabs) {
    byId(name).hidden = name !== chosen;
    byId(`${name}-tab`).setAttribute("aria-selected", String(name === chosen));
    byId(`${name}-tab`).tabIndex = name === chosen ? 0 : -1;
  }
  hasChosen = true;
}

/** @param {import("./protocol").Report} report */
export function showReport({ verdict, findings, sheet }) {
  // The server wrote this markup, with all of the user's text escaped.
  byId("findings").innerHTML = findings;
  byId("sheet").innerHTML = sheet || "";
  byId("sheet-tab").hidden = !sheet;
  if (verdict === "error" || (!sheet && !byId("sheet").hidden)) open("findings");
  else if (sheet && !hasChosen) open("sheet");
  for (const place of document.querySelectorAll("p.place")) {
    const [file, line] = [place.getAttribute("data-file") || "", Number(place.getAttribute("data-line"))];
    const link = html("button", { class: "place" }, place.textContent || "");
    link.onclick = () => {
      followed = link;
      send({ source: { file, line, is_of_the_picture: false } });
    };
    place.replaceChildren(link);
  }
  // What the source pane shows may have been edited since.
  if (byId("why").hidden) byId("source").hidden = true;
}

/** For an edit that leaves the findings as they were. */
export function renewSource() {
  if (followed && byId("why").hidden && !byId("source").hidden) followed.click();
}

/** @param {import("./protocol").Panels} panels */
export function showVerdict({ report, is_checking, status }) {
  const [chip, isStale] = [byId("verdict"), is_checking || (status && status.is_building)];
  for (const id of ["findings", "sheet"]) byId(id).setAttribute("aria-busy", String(Boolean(report && isStale)));
  chip.hidden = !report && !isStale;
  chip.className = report && !isStale ? `chip ${report.verdict}` : "chip";
  setText(chip, report && !isStale ? `${report.verdict.toUpperCase()}: ${report.tally}` : "checking…");
}

/** @param {import("./protocol").Step} step */
function row({ depth, claim, signal, place, text }) {
  const where = place ? [html("small", {}, `${place.file.replace(/.*\//, "")}:${place.line}  ${text}`)] : [];
  const said = html(place ? "button" : "span", {}, claim, ...where);
  const item = html("li", { class: "step" }, said);
  item.style.setProperty("--depth", String(depth));
  said.onclick = () => {
    if (!place) return;
    for (const other of byId("answer").querySelectorAll("[aria-current]")) other.removeAttribute("aria-current");
    said.setAttribute("aria-current", "true");
    send({ source: { ...place, is_of_the_picture: true } });
  };
  if (signal) {
    const pin = html("button", { class: "pin", "aria-label": `Pin ${signal}`, title: `Follow ${signal} over frames` }, "pin");
    pin.onclick = () => {
      send({ pin: signal });
      open("signals");
    };
    item.append(pin);
  }
  return item;
}

/** @param {import("./protocol").Why | null} why */
export function showWhy(why) {
  byId("no-question").hidden = Boolean(why);
  if (!byId("why").hidden && !why) byId("source").hidden = true;
  if (!why) return byId("answer").replaceChildren();
  const { frame, x, y, colour, steps, doubts, error } = why;
  const swatch = html("span", { class: "swatch" });
  swatch.style.background = colour;
  const heading = html("h2", {}, swatch, `(${x}, ${y}) is ${colour} in frame ${frame}`);
  const warnings = (error ? [error] : doubts || []).map((text) => html("p", { class: "warning" }, ...prose(text)));
  const body = steps ? html("ol", {}, ...steps.map(row)) : html("p", { class: "faint" }, error ? "" : "Following it back…");
  byId("answer").replaceChildren(heading, ...warnings, body);
  const first = body.querySelector("button:first-child");
  if (first instanceof HTMLElement && !byId("why").hidden) first.click();
}

/** @param {import("./protocol").Excerpt} excerpt */
export function showSource({ file, line, first, lines }) {
  const list = byId("lines", HTMLOListElement);
  const items = lines.map((text) => html("li", {}, text || " "));
  setText(byId("place"), lines.length > 0 ? `${file}:${line}` : `${file} is not one of the design's own sources`);
  list.start = first;
  list.replaceChildren(...items);
  byId("source").hidden = false;
  const item = items[line - first];
  if (!item) return;
  item.setAttribute("aria-current", "true");
  list.scrollTo(0, item.offsetTop - list.clientHeight / 2);
}

for (const name of tabs) {
  byId(`${name}-tab`).onclick = () => open(name);
  byId(`${name}-tab`).onkeydown = ({ key }) => {
    if (key !== "ArrowRight" && key !== "ArrowLeft") return;
    const shown = tabs.filter((tab) => !byId(`${tab}-tab`).hidden);
    const next = shown[(shown.indexOf(name) + (key === "ArrowRight" ? 1 : shown.length - 1)) % shown.length];
    open(next);
    byId(`${next}-tab`).focus();
  };
}
byId("verdict").onclick = () => open("findings");
byId("close-source").onclick = () => (byId("source").hidden = true);
open("findings");
hasChosen = false;
