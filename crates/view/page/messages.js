// What is said over the picture: the state that it is in and what to do next, and notices.

import { byId, html, prose, setProse, setText } from "./dom.js";
import { dim } from "./screen.js";

/** @typedef {{title: string, text: string, tone?: string, isStale?: boolean}} Message */

/**
 * @param {import("./protocol").Panels} panels
 * @returns {Message | undefined}
 */
function messageOn({ status, frame, report }) {
  if (!status) return undefined;
  const { trouble } = status;
  const standing = frame ? " The picture is from the last build that had one." : "";
  if (status.is_building) {
    const text = frame ? "Your inputs will then be replayed up to this frame." : "Wait a moment: the first build takes longest.";
    return { title: "Building", text };
  }
  if (trouble && trouble.kind === "build") {
    return { title: "It does not build", text: `${trouble.message}\nMend that and save.${standing}`, tone: "error" };
  }
  if (trouble && trouble.kind === "no-video") {
    return { title: "No picture", text: `${trouble.message}\nThe marking sheet follows each save.`, isStale: true };
  }
  if (trouble && trouble.kind === "no-signal") {
    const text = `${trouble.message}\nMend what Findings says, and save.${standing}`;
    return { title: "No signal", text, tone: "error", isStale: true };
  }
  if (trouble && trouble.kind === "stopped") {
    return { title: "The design stopped", text: `${trouble.message}\nStep back to look at it, or mend it and save.`, tone: "error" };
  }
  if (trouble) return { title: "The trace ends here", text: "Go back, or write a longer one." };
  if (status.is_replaying) return { title: "Replaying", text: `up to frame ${status.wanted}.` };
  if (frame && frame.lacks_a_sync) {
    const text = "A sync is missing, so no monitor would show this. Mend what Findings says, and save.";
    return { title: "No signal", text, tone: "error" };
  }
  if (frame && frame.is_black) {
    const advice = report && report.lit_by ? `It ${report.lit_by.replace(/^it /, "")}.` : "Try the switches and the buttons, or click a pixel to see why.";
    return { title: "The picture is black", text: advice, tone: "warning" };
  }
  return undefined;
}

/** @type {Message} */
const DISCONNECTED = {
  title: "Disconnected",
  text: "If `vgabench view` has ended, run it again and open its new address. Otherwise this page connects again by itself.",
  tone: "error",
  isStale: true,
};

/**
 * @param {import("./protocol").Panels} panels
 * @param {boolean} isLinked
 */
export function showState(panels, isLinked) {
  const [banner, progress] = [byId("banner"), byId("banner-progress", HTMLProgressElement)];
  const message = isLinked ? messageOn(panels) : DISCONNECTED;
  banner.hidden = !message;
  dim(Boolean(message && message.isStale));
  if (!message) return;
  banner.className = message.tone || "";
  setText(byId("banner-title"), `${message.title}${message.title === "Replaying" ? "" : "."}`);
  setProse(byId("banner-text"), message.text);
  progress.hidden = byId("stop-here").hidden = message.title !== "Replaying";
  if (!panels.status || !panels.frame) return;
  // Until the first glimpse, the picture is still the one from before.
  const [{ wanted }, { number }] = [panels.status, panels.frame];
  [progress.max, progress.value] = [wanted || 1, number < wanted ? number : 0];
}

/**
 * It stays until it is closed, since it may hold a command to copy.
 * @param {{text: string, is_error: boolean}} notice
 */
export function showNotice({ text, is_error }) {
  const [box, close] = [byId("notice"), html("button", { "aria-label": "Close the notice" }, "×")];
  close.onclick = () => (box.hidden = true);
  box.className = is_error ? "error" : "";
  box.replaceChildren(close, ...prose(text));
  box.hidden = false;
}
