//! Syncs that the monitor saw on each other's pins, because the constraints put them there.

use crate::board::Board;
use diagnostics::{Code, Finding};

pub fn check(board: &mut Board) -> Option<Finding> {
    let (layout, fit) = board.fit()?;
    let (hsync, vsync) = layout.named.hsync.zip(layout.named.vsync)?;
    if !board.mode?.lock.swapped || (fit.video.hsync?, fit.video.vsync?) != (vsync, hsync) {
        return None;
    }
    let [hsync_pin, vsync_pin] = fit.connector.syncs();
    let message = format!(
        "the syncs' pins are exchanged: {} is on {vsync_pin}, the {}'s vsync, and {} on {hsync_pin}, its hsync",
        board.name(hsync),
        fit.board.name,
        board.name(vsync)
    );
    let location = layout.placed.get(&hsync)?.location.clone();
    let finding = Finding::error(Code::Constraint, message).on_line(location);
    Some(board.absorb(finding, |symptom| symptom.code == Code::NoSync))
}
