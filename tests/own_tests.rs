//! Tests that drive a lab through `Bench`, to copy from.

use vgabench::{Bench, Colour};

#[test]
fn a_press_moves_the_green_square_5_pixels() -> anyhow::Result<()> {
    let mut bench = Bench::lab("shapes")?;
    bench.set("colour", 1)?;
    bench.press("right")?;
    bench.assert_frame(|x, y| match (x, y) {
        (276..=374, 191..=289) => Colour::GREEN,
        _ => Colour::BLACK,
    });
    Ok(())
}

#[test]
fn the_picture_follows_the_switches_from_frame_to_frame() -> anyhow::Result<()> {
    let mut bench = Bench::lab("switches")?;
    for (switches, colour) in [(0x00F, 0xF00), (0x18F, 0xF81), (0x000, 0x000)] {
        bench.set("sw", switches)?;
        bench.assert_frame(|_, _| Colour::rgb12(colour));
    }
    Ok(())
}

#[test]
fn the_box_stops_in_the_corner() -> anyhow::Result<()> {
    let mut bench = Bench::lab("stripes")?;
    bench.set("down", 1)?;
    bench.set("right", 1)?;
    bench.skip(40)?;
    let frame = bench.frame()?;
    assert_eq!(frame.pixel(639, 479), Colour::WHITE);
    assert_eq!(frame.pixel(592, 432), Colour::WHITE);
    assert_ne!(frame.pixel(591, 432), Colour::WHITE);
    Ok(())
}
