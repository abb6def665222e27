// The workbench: each update from vgabench goes to the parts of the page that show it.

import * as board from "./board.js";
import { byId, onSubmit, setProse, setText } from "./dom.js";
import * as inspector from "./inspector.js";
import "./keys.js";
import * as lamps from "./lamps.js";
import { connect, send } from "./link.js";
import { showNotice, showState } from "./messages.js";
import * as ps2 from "./ps2.js";
import * as screen from "./screen.js";
import * as signals from "./signals.js";
import * as transport from "./transport.js";

/** @typedef {import("./protocol").Panels} Panels */

/** @type {Panels} */
const panels = {};
const raster = byId("raster");
const showsRaster = () => raster.getAttribute("aria-pressed") === "true";

function showNotes() {
  const { board, frame } = panels;
  if (!board || !frame) return;
  const notes = [...board.notes, ...frame.notes].map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`);
  const unread = board.unread.length > 0 && `These inputs are left out, since nothing reads them: \`${board.unread.join("`, `")}\`.`;
  const about = [frame.lamps.assumed, unread].filter(Boolean).join(" ");
  setProse(byId("board-notes"), notes.join(" "));
  setProse(byId("about-text"), about);
  byId("about").hidden = !about;
}

/**
 * @param {Panels} changed
 * @param {Uint32Array} runs
 */
function update(changed, runs) {
  Object.assign(panels, changed);
  if (changed.scale) screen.zoomTo(changed.scale);
  if (changed.board) {
    setText(byId("name"), changed.board.name);
    document.title = `${changed.board.name} · vgabench`;
    board.build(changed.board);
    ps2.build(changed.board);
  }
  if (changed.names) signals.suggest(changed.names);
  if (changed.on) board.show(changed.on);
  if (changed.picture) {
    screen.draw(changed.picture, runs);
    screen.readOut();
  }
  if (changed.pins) signals.build(changed.pins);
  if (changed.frame) {
    setText(byId("timing"), changed.frame.timing);
    lamps.show(changed.frame.lamps);
    board.showReceived(changed.frame.received);
  }
  if (changed.report) inspector.showReport(changed.report);
  else if (changed.is_checking === false) inspector.renewSource();
  if (changed.why !== undefined) inspector.showWhy(changed.why);
  if (changed.notice) showNotice(changed.notice);

  const { status, frame, why } = panels;
  if (frame && (changed.frame || changed.pins)) signals.show(frame);
  if (status) transport.show(status, frame ? frame.number : 0);
  screen.mark(why && frame && why.frame === frame.number ? why : undefined);
  inspector.showVerdict(panels);
  showNotes();
  showState(panels, true);
}

/** @param {{x: number, y: number}} pixel */
function ask({ x, y }) {
  if (!panels.frame) return;
  [byId("x", HTMLInputElement).value, byId("y", HTMLInputElement).value] = [String(x), String(y)];
  send({ why: { frame: panels.frame.number, x, y } });
  inspector.open("why");
}

screen.onPick((pixel) => ps2.hasTheMouse() || ask(pixel));
onSubmit("ask", () => ask({ x: byId("x", HTMLInputElement).valueAsNumber, y: byId("y", HTMLInputElement).valueAsNumber }));
raster.onclick = () => {
  raster.setAttribute("aria-pressed", String(!showsRaster()));
  send({ raster: showsRaster() });
};
byId("theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};

connect({
  link(isOpen) {
    if (isOpen) send({ raster: showsRaster() });
    else showState(panels, false);
  },
  update,
  source: inspector.showSource,
});
