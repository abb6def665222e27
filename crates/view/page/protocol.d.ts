// What the page and the server say to each other. `command.rs` and `tab.rs` are the other end.

export interface Place { file: string; line: number }

export interface Input { name: string; is_button: boolean; bits: { name: string; key: string | null }[] }

export interface Board {
  name: string;
  inputs: Input[];
  unread: string[];
  keyboard: boolean;
  takes_the_keys: boolean;
  mouse: boolean;
  shares_a_connector: boolean;
  baud: number;
  takes_text: boolean;
  notes: string[];
}

export interface Lamps { leds: { name: string; levels: number[] }[]; digits: number[][]; assumed: string | null }

/** A pinned signal: its value now, and in each of the latest frames. */
export interface Plot { name: string; now: string; values: (number | null)[] }

/** What goes with a picture. */
export interface Frame {
  number: number;
  timing: string;
  is_black: boolean;
  lacks_a_sync: boolean;
  lamps: Lamps;
  received: string;
  notes: string[];
  plots: Plot[];
}

export interface Status {
  is_building: boolean;
  is_playing: boolean;
  /** The frame that is to be shown, and the latest that has been played. */
  wanted: number;
  last: number;
  is_replaying: boolean;
  rate: number | null;
  trouble: { kind: "build" | "no-video" | "no-signal" | "stopped" | "ended"; message: string } | null;
}

export interface Report { verdict: string; tally: string; findings: string; sheet: string | null; lit_by: string | null }

export interface Step { depth: number; claim: string; signal: string | null; place: Place | null; text: string }

export interface Why { frame: number; x: number; y: number; colour: string; steps?: Step[]; doubts?: string[]; error?: string }

/** Its pixels follow as runs of one colour. */
export interface Picture {
  width: number;
  height: number;
  /** For a raster, the parts of a line and of a frame that are not visible. */
  bands: { from: number; to: number; label: string; is_pulse: boolean }[][];
}

export interface Excerpt extends Place { first: number; lines: string[] }

/** An update has only those that have changed. */
export interface Panels {
  scale?: number | null;
  board?: Board;
  on?: string[];
  frame?: Frame;
  status?: Status;
  is_checking?: boolean;
  report?: Report;
  why?: Why | null;
  names?: string[];
  pins?: string[];
  notice?: { text: string; is_error: boolean };
  picture?: Picture;
}

export type Command =
  | "play" | "pause" | "stop_here" | "restart" | "let_go" | "quit" | "png" | "settings"
  | { gif: { from: number } }
  | { step: number }
  | { go_to: number }
  | { button: { name: string; is_down: boolean } }
  | { toggle: string }
  | { key: { code: string; is_down: boolean } }
  | { mouse: { motion: number[]; buttons: number } }
  | { text: string }
  | { why: { frame: number; x: number; y: number } }
  | { pin: string }
  | { unpin: string }
  | "ready"
  | { raster: boolean }
  | { source: Place & { is_of_the_picture: boolean } };
