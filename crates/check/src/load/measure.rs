//! Measuring a lab's reference, for what its file leaves to that.

use anyhow::{Context, Result, ensure};
use diagnostics::{Measured, MeasuredAxis};
use driver::mode::off;
use driver::{Dut, Plan, Playback};
use lab::{LabFile, Measurement};
use signal::Timing;
use std::sync::Arc;

pub fn measure(dut: &Arc<Dut>, file: &LabFile) -> Result<Measurement> {
    let mut playback = Playback::start(dut.clone(), &Plan::at_first(dut))?;
    ensure!(!playback.is_improvised(), "one of its syncs never pulses");
    let mut measured = playback.next(false)?.context("it draws no frame")?.measured;
    let (mode, mut measurement) = (playback.mode(), Measurement::default());
    let ticks = mode.clock_ticks.filter(|_| dut.source.runs_on_an_input());
    let clocks_a_pixel = ticks.map(|ticks| mode.grid.pixel / ticks as f64);
    // An inner module need not run on the board's clock, so it is given the one that it needs.
    let usual_hz = dut.usual_pixel_hz(&mode.timing);
    let is_at_another_speed = off(measured.pixel_hz, usual_hz) > 0.05;
    if file.has_own_top && is_at_another_speed && clocks_a_pixel.is_some() {
        measured.pixel_hz = usual_hz;
    }
    if file.has_own_top || file.awaits_its_timing() && !file.states_a_clock {
        let input = dut.source.design().and_then(|it| it.1.clock_inputs.first());
        let hz = clocks_a_pixel.map(|clocks| clocks * measured.pixel_hz);
        let hz = hz.or(input.map(|(hz, _)| *hz));
        let is_the_labs = |&hz: &f64| !file.awaits_its_timing() && off(hz, file.clock_hz) < 0.001;
        measurement.clock_hz = hz.filter(|hz| !is_the_labs(hz)).map(|hz| hz.round() as u64);
    }
    if file.awaits_its_timing() {
        let (own, nearest) = (modeline(&measured), &mode.timing);
        let timing: Timing = own.parse().context("its picture overlaps a sync pulse")?;
        let is_standard = timing.has_counts_of(nearest)
            && off(timing.pixel_hz, nearest.pixel_hz) <= 0.01
            && !mode.is_unknown;
        measurement.timings.extend((!is_standard).then_some(own));
        (measurement.timings).extend((!mode.is_unknown).then(|| nearest.name.clone()));
    }
    measurement.is_a_sync_module = dut.source.sync_module().is_some();
    Ok(measurement)
}

fn modeline(measured: &Measured) -> String {
    let (across, down) = (measured.horizontal, measured.vertical);
    let counts = |axis: MeasuredAxis| {
        let (total, pulse) = (axis.total.round(), axis.pulse.round());
        let start = total - axis.picture_start.unwrap_or(pulse);
        format!("{} {start} {} {total}", axis.visible, start + pulse)
    };
    let sign = |axis: MeasuredAxis| if axis.pulse_high { '+' } else { '-' };
    let (mhz, h, v) = (measured.pixel_hz / 1e6, sign(across), sign(down));
    let (across, down) = (counts(across), counts(down));
    format!("{mhz:.6} {across} {down} {h}hsync {v}vsync")
}
