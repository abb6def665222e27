// The picture: its pixels, its zoom, the raster around it, and the pixel that is pointed at.

import { byId, html } from "./dom.js";

/** @typedef {import("./protocol").Picture} Picture */

/** Around a picture that keeps its size on a low screen, where the board gives way to it. */
const ROOM_FOR_CONTROLS = 110;

export const stage = byId("stage");
const scan = byId("scan");
const canvas = byId("screen", HTMLCanvasElement);
const zoom = byId("zoom", HTMLSelectElement);
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
let image = new ImageData(1, 1);
let bandsShown = "";

/**
 * A run is its length, and then blue, green and red, from the highest byte down.
 * @param {Picture} picture
 * @param {Uint32Array} runs
 */
export function draw({ width, height, bands }, runs) {
  if (width !== image.width || height !== image.height) {
    image = new ImageData(width, height);
    [canvas.width, canvas.height, scan.hidden] = [width, height, false];
    resize();
  }
  const pixels = new Uint32Array(image.data.buffer);
  let at = 0;
  for (const run of runs) {
    const [colour, end] = [run & 0xffffff, at + (run >>> 24)];
    const pixel = colour && colour | 0xff000000;
    while (at < end) pixels[at++] = pixel;
  }
  context.putImageData(image, 0, 0);
  if (bandsShown !== JSON.stringify(bands)) shade(bands);
}

/** @param {Picture["bands"]} bands */
function shade(bands) {
  bandsShown = JSON.stringify(bands);
  const shades = bands.flatMap((axis, isDown) =>
    axis.flatMap(({ from, to, label, is_pulse }, at) => {
      const size = isDown ? image.height : image.width;
      const [start, end] = [`${(100 * from) / size}%`, `${100 - (100 * to) / size}%`];
      const band = html("div", { class: is_pulse ? "band pulse" : "band" });
      const text = html("div", { class: isDown ? "label" : "label across" }, label);
      band.style.inset = isDown ? `${start} 0 ${end} 0` : `0 ${end} 0 ${start}`;
      // A frame's bands are thin, so their labels stand side by side.
      text.style.inset = isDown ? `${start} auto ${end} ${27 * at}%` : `0 ${end} auto ${start}`;
      return [band, text];
    }),
  );
  byId("bands").replaceChildren(...shades);
}

/** Each pixel gets a whole number of the display's own, unless even one is too many. */
function resize() {
  const [fromLeft, fromTop] = [
    (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth,
    (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight,
  ];
  const least = Math.ceil(image.height / devicePixelRatio);
  byId("monitor").style.minHeight = least + ROOM_FOR_CONTROLS <= innerHeight ? `${least}px` : "";
  const room = Math.min(stage.offsetWidth / image.width, stage.offsetHeight / image.height) * devicePixelRatio;
  const dots = Math.ceil(Number(zoom.value) * devicePixelRatio - 0.5) || Math.floor(room) || room * 0.99;
  canvas.classList.toggle("shrunk", dots < 1);
  scan.style.width = `${(image.width * dots) / devicePixelRatio}px`;
  scan.style.height = `${(image.height * dots) / devicePixelRatio}px`;
  stage.scrollTo(fromLeft * stage.scrollWidth - stage.clientWidth / 2, fromTop * stage.scrollHeight - stage.clientHeight / 2);
  if (marked) mark(marked);
}

/** Without scrolling, which would move a button from under the pointer. */
export function takeKeys() {
  stage.focus({ preventScroll: true });
}

/** @param {number} scale */
export function zoomTo(scale) {
  zoom.value = String(scale);
  resize();
}

/** @param {number} steps */
export function zoomBy(steps) {
  zoom.selectedIndex = Math.max(0, Math.min(zoom.length - 1, zoom.selectedIndex + steps));
  zoom.dispatchEvent(new Event("change"));
}

/** @type {{x: number, y: number} | undefined} */
let marked;

/** @param {{x: number, y: number} | undefined} pixel */
export function mark(pixel) {
  const marker = byId("marker");
  marked = pixel;
  marker.hidden = !pixel || pixel.x >= image.width || pixel.y >= image.height;
  if (!pixel) return;
  const [across, down] = [100 / image.width, 100 / image.height];
  Object.assign(marker.style, { left: `${pixel.x * across}%`, top: `${pixel.y * down}%`, width: `${across}%`, height: `${down}%` });
}

/** @param {boolean} isStale whether the picture is not of the design as it is now */
export function dim(isStale) {
  scan.classList.toggle("stale", isStale);
}

/** @param {MouseEvent} event */
function pixelAt(event) {
  const box = canvas.getBoundingClientRect();
  /** @type {(share: number, size: number) => number} */
  const count = (share, size) => Math.max(0, Math.min(size - 1, Math.floor(share * size)));
  return { x: count((event.clientX - box.left) / box.width, image.width), y: count((event.clientY - box.top) / box.height, image.height) };
}

/** @param {(pixel: {x: number, y: number}) => void} action */
export function onPick(action) {
  canvas.addEventListener("pointerdown", (event) => event.button === 0 && action(pixelAt(event)));
}

/** @type {{x: number, y: number} | undefined} */
let pointed;

/** Names the pixel under the pointer, and its colour now. */
export function readOut() {
  const output = byId("pointed");
  if (!pointed) return output.replaceChildren();
  const at = 4 * (pointed.y * image.width + pointed.x);
  const levels = Array.from(image.data.subarray(at, at + 3), (level) => level.toString(16).padStart(2, "0"));
  output.textContent = `${pointed.x}, ${pointed.y}  #${levels.join("")}`;
}

canvas.addEventListener("pointermove", (event) => {
  pointed = pixelAt(event);
  readOut();
});
canvas.addEventListener("pointerleave", () => {
  pointed = undefined;
  readOut();
});
zoom.addEventListener("change", () => {
  resize();
  byId("marker").scrollIntoView({ block: "center", inline: "center" });
});
new ResizeObserver(resize).observe(byId("monitor"));
