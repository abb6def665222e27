//! Contacts that bounce.

use signal::units::Ticks;
use simulation::sim::Drive;

/// The breaks and makes that follow these changes of contacts for so many ticks, ever more slowly. Their
/// number in all has no factor 2 or 3, or a design that counts each press might come round to the same.
pub(crate) fn bounces<'a>(
    changes: impl Iterator<Item = &'a (Ticks, Drive)>,
    length: f64,
) -> Vec<(Ticks, Drive)> {
    let (mut events, mut first) = (Vec::new(), None);
    for (start, drive) in changes {
        let edges: u32 = if first.get_or_insert(start) == &start {
            8
        } else {
            6
        };
        for edge in 1..=edges {
            let share = (f64::from(edge) / f64::from(edges)).powf(1.5);
            let mut drive = drive.clone();
            drive.value ^= u64::from(edge % 2);
            events.push(((start + (length * share).round() as Ticks) & !1, drive));
        }
    }
    events
}
