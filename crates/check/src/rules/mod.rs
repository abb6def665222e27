//! What counts as a fault. No rule knows any particular lab.

pub(super) mod assertions;
pub(super) mod golden;
mod lengths;
pub(super) mod lit;
pub(super) mod lockstep;
mod pixel_clock;
mod placement;
pub(super) mod resets;
pub(super) mod rough;
pub(super) mod scan;
mod steadiness;
pub(super) mod syncs;
