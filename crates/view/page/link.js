// The WebSocket to vgabench. It sends an update only for each one that the page has drawn, so a slow tab misses frames and piles up none.

/** @typedef {import("./protocol").Panels} Panels */

/** With two under way, the next is on the wire while one is drawn. */
const UPDATES_AHEAD = 2;
const RETRY_MS = 2000;

/** @type {WebSocket | undefined} */
let socket;

/** @param {import("./protocol").Command} command */
export function send(command) {
  if (socket && socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
}

/**
 * @typedef {object} Listener
 * @property {(isOpen: boolean) => void} link
 * @property {(panels: Panels, runs: Uint32Array) => void} update
 * @property {(excerpt: import("./protocol").Excerpt) => void} source
 */

/** @param {Listener} listener */
export function connect(listener) {
  /** @type {ArrayBuffer[]} */
  const waiting = [];
  const draw = () => {
    const bytes = waiting.shift();
    if (!bytes) return;
    if (waiting.length > 0) requestAnimationFrame(draw);
    send("ready");
    const length = new DataView(bytes).getUint32(0, true);
    const panels = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, length)));
    listener.update(panels, new Uint32Array(bytes, 4 + length));
  };
  socket = new WebSocket(new URL("socket", location.href).href.replace(/^http/, "ws"));
  socket.binaryType = "arraybuffer";
  socket.onopen = () => {
    listener.link(true);
    for (let count = 0; count < UPDATES_AHEAD; count++) send("ready");
  };
  socket.onmessage = ({ data }) => {
    if (typeof data === "string") listener.source(JSON.parse(data));
    else if (waiting.push(data) === 1) requestAnimationFrame(draw);
  };
  socket.onclose = () => {
    waiting.length = 0;
    listener.link(false);
    setTimeout(connect, RETRY_MS, listener);
  };
}
