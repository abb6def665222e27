//! A run as the page takes it: `Board` and `Frame` in `protocol.d.ts`.

use crate::run::Run;
use diagnostics::Shown;
use hdl::signals::Value as Signal;
use serde_json::{Value, json};
use signal::{Timing, has_colour};
use std::sync::Arc;
use text::words::one_line;

/// Of the names that are suggested for a pin.
const MOST_NAMES: usize = 2000;

/// What stays the same for as long as the build does.
pub fn board(run: &Run) -> Value {
    let (build, devices) = (&run.build, run.playback.devices());
    let hatched = build.dut.note_on_unknown_pixels();
    let slow = build.dut.source.simulator().and_then(|it| it.why_slow());
    json!({
        "name": one_line(&build.dut.name),
        "inputs": build.inputs,
        "unread": build.unread,
        "keyboard": devices.keyboard,
        "takes_the_keys": build.takes_the_keys,
        "mouse": devices.mouse,
        "shares_a_connector": devices.shares_a_connector,
        "baud": build.plan.typing.baud(),
        "takes_text": devices.rx,
        "notes": Vec::from_iter(hatched.as_deref().into_iter().chain(slow)),
    })
}

/// Reading them takes a while in a large design, so the picture does not wait for it.
pub fn signal_names(dut: &driver::Dut) -> Vec<String> {
    let variables = dut
        .source
        .design()
        .and_then(|it| it.0.whole_variables().ok());
    variables
        .into_iter()
        .flatten()
        .take(MOST_NAMES)
        .map(|it| it.name)
        .collect()
}

/// The latest picture, and what goes with it.
pub fn frame(run: &Run) -> Option<((Arc<Shown>, Timing), Value)> {
    let (shown, playback, history) = (run.shown.clone()?, &run.playback, &run.history);
    let plot = |(at, name): (usize, &String)| {
        let now = history.values.back().and_then(|row| row.get(at));
        let number = |row: &Arc<[Signal]>| row.get(at)?.decimal.parse::<f64>().ok();
        json!({
            "name": name,
            "now": now.map_or("unknown", |it| it.name.as_ref().unwrap_or(&it.decimal)),
            "values": Vec::from_iter(history.values.iter().map(number)),
        })
    };
    let (width, height) = shown.picture.size();
    let panel = json!({
        "number": run.position - 1,
        "timing": format!("{width} × {height}, {:.1} Hz", 1.0 / shown.measured.showing_time().as_secs_f64()),
        "is_black": !has_colour(shown.picture.pixels()),
        "lacks_a_sync": playback.is_improvised(),
        "lamps": playback.lamps(),
        "received": String::from_utf8_lossy(&history.received),
        "notes": Vec::from_iter(playback.notes().iter().chain(&history.refusal)),
        "plots": Vec::from_iter(run.build.pins.iter().enumerate().map(plot)),
    });
    Some(((shown, playback.timing().clone()), panel))
}
