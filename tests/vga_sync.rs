//! `vga_sync` on its own. Its counts and video-on never reach the pins, so here they are compared
//! with the model directly, on every clock of a frame and into the next.

use vgabench::{Module, Timing};

const PORTS: [&str; 8] = [
    "x",
    "y",
    "hsync",
    "vsync",
    "h_video_on",
    "v_video_on",
    "video_on",
    "frame_end",
];

fn assert_scans(sync: &Module, timing: &Timing, clocks_per_pixel: u32) {
    let (h, v) = (timing.horizontal, timing.vertical);
    let line = h.total() * clocks_per_pixel;
    let frame = v.total() * line;
    let count = (frame + 2 * line) as usize;
    let clocks = sync.watch(PORTS, count).unwrap();
    assert_eq!(clocks.len(), count);

    for (clock, actual) in (0..).zip(clocks) {
        let x = clock % line / clocks_per_pixel;
        let y = clock % frame / line;
        let expected = [
            x,
            y,
            h.sync_at(x).into(),
            v.sync_at(y).into(),
            (x < h.visible).into(),
            (y < v.visible).into(),
            (x < h.visible && y < v.visible).into(),
            (clock % frame == frame - 1).into(),
        ];
        for ((port, actual), expected) in PORTS.iter().zip(actual).zip(expected) {
            assert_eq!(actual, expected, "{port} at ({x}, {y}) of {}", timing.name);
        }
    }
}

#[test]
fn by_default_it_scans_640x480_at_four_clocks_a_pixel() {
    assert_scans(
        &Module::new("rtl/vga_sync.sv"),
        &"640x480".parse().unwrap(),
        4,
    );
}

#[test]
fn its_parameters_give_all_eleven_timings() {
    let timings = Timing::taught();
    assert_eq!(timings.len(), 11);
    for timing in timings {
        let mut sync = Module::new("rtl/vga_sync.sv").parameter("CLOCKS_PER_PIXEL", 1);
        for (letter, axis) in [("H", timing.horizontal), ("V", timing.vertical)] {
            sync = sync
                .parameter(&format!("{letter}_VISIBLE"), axis.visible)
                .parameter(&format!("{letter}_FRONT_PORCH"), axis.front_porch)
                .parameter(&format!("{letter}_PULSE"), axis.pulse)
                .parameter(&format!("{letter}_BACK_PORCH"), axis.back_porch)
                .parameter(&format!("{letter}_PULSE_LEVEL"), axis.pulse_high);
        }
        assert_scans(&sync, &timing, 1);
    }
}
