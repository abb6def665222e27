//! Constraint files in each language, and folders that hold several.

use super::*;
use crate::tests::{ports, roles};
use crate::{Pinout, find};
use proptest::prelude::*;
use testing::seeded;

fn pinout(files: &[(&str, &str)], ports: &[Port]) -> Pinout {
    let facts = |(name, text): &(&str, &str)| Facts::new(Path::new(name), text, ports);
    let constraints = Constraints::from_facts(files.iter().map(facts).collect(), ports);
    find(ports, &constraints, &[]).unwrap()
}

/// An XDC file from "port=pin port=pin".
fn xdc(places: &str) -> String {
    let line = |place: &str| {
        let (port, pin) = place.split_once('=').unwrap();
        format!("set_property -dict {{ PACKAGE_PIN {pin} }} [get_ports {{ {port} }}]; # a pin\n")
    };
    places.split(' ').map(line).collect()
}

const PORTS: &str = "clk | hs vs rgb:3";
const NEXYS4: &str = "clk=E3 hs=B11 vs=B12 rgb[0]=A4 rgb[1]=A6 rgb[2]=D8";
const BASYS2: &str = "clk=B8 hs=J14 vs=K13 rgb[2]=F13 rgb[0]=G14 rgb[1]=J13";
const RED_LOW: &str = "hs vs rgb[0] rgb[1] rgb[2]";
const BY_NAME: &str = "hs vs rgb[2] rgb[1] rgb[0]";

fn outcome(files: &[(&str, &str)]) -> (String, Option<f64>) {
    let pinout = pinout(files, &ports(PORTS));
    (roles(&pinout.video, &ports(PORTS)), pinout.clocks[0].hz)
}

#[test]
fn every_language_gives_a_period_outside_its_comments() {
    let periods = [
        "a.xdc create_clock -add -name c -period 20.00 -waveform {0 5} [get_ports clk]",
        "a.XDC create_clock [get_ports { CLK }] \\\n -period 20",
        "a.sdc create_clock -period \"50.0 MHz\" [get_ports {clk*}]",
        "a.sdc create_clock -period 20.000ns -name main clk",
        "a.ucf Net \"clk\" TNM_NET = c;\nTIMESPEC TS_c = PERIOD c 50000 kHz;",
        "a.ucf NET clk LOC = P1 | PERIOD = 20ns HIGH 40%;",
        "a.ucf //********\nNET core/* TIG;\nNET clk PERIOD = 20;",
        "a.pcf set_io -nowarn clk 35\nset_frequency clk 50",
        "a.lpf FREQUENCY PORT \"clk\" 50 MHZ;",
    ];
    let comments = [
        "a.xdc   #create_clock -period 20 [get_ports clk]",
        "a.ucf /*\nNET clk PERIOD = 20;\n*/ // NET clk PERIOD = 20;",
        "info.yaml # clock_hz: 50000000",
    ];
    for (files, hz) in [(&periods[..], Some(50e6)), (&comments, None)] {
        for file in files {
            assert_eq!(outcome(&[file.split_once(' ').unwrap()]).1, hz, "{file}");
        }
    }
}

#[test]
fn in_tcl_a_comment_starts_only_where_a_command_could() {
    let dropped = |extension, end: &str| {
        let text = format!("# a; b\nset_property PACKAGE_PIN B11 [get_ports hs]{end}");
        let dropped = Statements::new(&Path::new("a").with_extension(extension), &text).dropped();
        Vec::from_iter(dropped.into_iter().map(|(port, at)| (at.line, port)))
    };
    for end in [" # line sync", "#", " \\\n # a; b"] {
        assert_eq!(dropped("xdc", end), [(2, "hs".to_owned())], "{end}");
    }
    for end in ";# a| ; # a # b|\n  # a|; puts {a # b}|; puts \"#\"|; puts a # b".split('|') {
        assert_eq!(dropped("xdc", end), [], "{end}");
    }
    // Quartus does take it for a comment.
    assert_eq!(dropped("qsf", " # a"), []);
}

#[test]
fn a_board_gives_the_colour_order_and_its_oscillator_beats_a_period() {
    let period = ("timing.xdc", "create_clock -period 40 [get_ports clk]");
    let found = outcome(&[period, ("a.xdc", &xdc(NEXYS4))]);
    assert_eq!(found, (RED_LOW.into(), Some(100e6)));
    let ucf = "NET \"clk\" LOC=V10\nNET hs LOC = \"N6\" | FAST; net vs loc=p7;\n\
               NET \"rgb<0>\" LOC=N7;\nNET rgb(1) LOC=V6;\nNET \"rgb[2]\" LOC=T7;";
    assert_eq!(outcome(&[("a.ucf", ucf)]), (RED_LOW.into(), Some(100e6)));
}

#[test]
fn every_board_is_told_by_its_pins_and_gives_roles_to_ports_of_any_name() {
    let ports = ports("tick | ja:5");
    for board in vendor::boards::BOARDS.iter() {
        for vga in &board.vga {
            let (clock, [red, green, blue]) = (&board.oscillators[0], vga.colour());
            let [hsync, vsync] = vga.syncs();
            let mut text = xdc(&format!("tick={}", clock.pin));
            for (pin, bit) in [hsync, vsync, &red[0], &green[0], &blue[0]].iter().zip(0..) {
                text += &format!("set_location_assignment {pin} -to ja[{bit}]\n");
            }
            let pinout = pinout(&[("a.qsf", &text)], &ports);
            let found = roles(&pinout.video, &ports);
            assert_eq!(found, "ja[0] ja[1] ja[2] ja[3] ja[4]", "{}", board.name);
            assert_eq!(pinout.layout.unwrap().fit.unwrap().board.name, board.name);
            assert_eq!(pinout.clocks[0].hz, Some(clock.mhz * 1e6), "{}", board.name);
        }
    }
}

#[test]
fn a_few_shared_pin_names_are_not_a_board() {
    for places in [
        "clk=E3 hs=B11 vs=B12 rgb[0]=A4 rgb[1]=K1 rgb[2]=K2",
        "clk=K1 hs=B11 vs=B12",
        "clk=K1 hs=A3 vs=B4 rgb[0]=A4 rgb[1]=A6 rgb[2]=D8",
        "clk=E3 hs=K1 vs=K2 rgb[0]=A4 rgb[1]=A6 rgb[2]=D8",
    ] {
        let found = outcome(&[("a.xdc", &xdc(places))]);
        assert_eq!(found, (BY_NAME.into(), None), "{places}");
    }
}

#[test]
fn a_wide_bus_that_happens_to_cover_a_connector_is_not_video() {
    let file = xdc("bus[0]=B11 bus[1]=B12 bus[2]=A4 bus[3]=A6 bus[4]=D8");
    let pinout = pinout(&[("a.xdc", &file)], &ports("clk | bus:5"));
    assert_eq!(pinout.video, VideoPins::default());
}

#[test]
fn the_file_that_fits_best_wins_and_a_tie_says_nothing() {
    let for_another_top = format!("{BASYS2} sw[0]=P11");
    for (rival, roles, hz) in [
        (&*for_another_top, RED_LOW, Some(100e6)),
        (NEXYS4, RED_LOW, Some(100e6)),
        (BASYS2, BY_NAME, None),
    ] {
        let found = outcome(&[("a.xdc", &xdc(rival)), ("b.xdc", &xdc(NEXYS4))]);
        assert_eq!(found, (roles.into(), hz), "{rival}");
    }
}

#[test]
fn info_yaml_times_the_chip_but_not_a_board_wrapper() {
    let yaml = ("info.yaml", "project:\n  clock_hz: 50000000  # in Hz");
    let chip = pinout(&[yaml], &ports("clk | uo_out:8"));
    assert_eq!(chip.clocks[0].hz, Some(50e6));
    assert_eq!(outcome(&[yaml]).1, None);
}

#[test]
fn info_yaml_can_depart_from_the_pmod() {
    let ports = ports("clk | uo_out:8");
    let yaml = "pinout:\n  uo[0]: \"VGA HSync\"\n  uo[1]: vsync\n  uo[2]: 'R'\n  uo[3]: G\n  \
                uo[4]: B0\n  uo[5]: B1\n  uo[6]: \"\"";
    assert_eq!(
        roles(&pinout(&[("info.yaml", yaml)], &ports).video, &ports),
        "uo_out[0] uo_out[1] uo_out[2] uo_out[3] uo_out[5:4]"
    );
}

#[test]
fn an_unreadable_file_is_passed_over() {
    let constraints = Constraints::read(&["missing.xdc".into()], &ports(PORTS));
    assert!(constraints.clocks.is_empty());
}

proptest! {
    #![proptest_config(seeded!(256))]

    #[test]
    fn no_text_yields_an_impossible_clock(
        name in "a\\.(xdc|ucf|pcf|lpf|cst)|info\\.yaml",
        text in "(create_clock |-period |NET |PERIOD |LOC=|set_frequency |set_io |\\[get_ports \
                 |clock_hz: |uo\\[|clk |rgb|[0-9.e]{1,12} |/\\*|\\*/|[\\[\\]{}\"<>:;#\n]|\\PC){0,40}",
    ) {
        let pinout = pinout(&[(&name, &text)], &ports("clk | rgb:3 uo_out:8"));
        prop_assert!(pinout.clocks[0].hz.is_none_or(|hz| (1e3..=1e10).contains(&hz)));
    }

    #[test]
    fn no_name_or_override_selects_a_bit_that_is_not_there(
        name in "(vga|out|h|sync|rgb|r|clk|blank|[0-9]{1,11}|_|\\PC){0,6}",
        width in 0..70u32,
        pin in "(red|rgb|reset)=(p|\\[|\\]|:|,|!|-?[0-9]{1,11}|\\PC){0,8}",
    ) {
        let ports = [
            Port::new(&name, Direction::Output, width),
            Port::new(&name, Direction::Input, width),
            Port::new("p", Direction::Either, 12),
        ];
        if let Ok(pinout) = find(&ports, &Constraints::default(), pin.parse().ok().as_slice()) {
            let bits = pinout.video.colour.concat();
            prop_assert!(bits.iter().all(|bit| bit.position < ports[bit.port].width));
        }
    }
}

#[test]
fn each_lab_finds_its_own_board_among_ours() {
    let folder = Path::new(testing::project::REPOSITORY).join("rtl/boards");
    let files = Vec::from_iter(host::files::below(&folder).filter(|it| is_constraint_file(it)));
    for (inputs, [red, green, blue], file, mhz) in [
        ("clk rst", [4; 3], "nexys4_objects", Some(100)),
        ("clk rst sw:12", [4; 3], "nexys4_switches", Some(100)),
        ("clk rst sw:4 ARROWS", [3, 3, 2], "nexys3", Some(100)),
        (
            "clk rst shape:2 colour:2 ARROWS",
            [1; 3],
            "basys2",
            Some(50),
        ),
        ("sysclk sw:4 btn:4", [4; 3], "zybo", Some(125)),
        ("clk rst sw:4 btn:4", [4; 3], "zybo", None),
    ] {
        let inputs = inputs.replace("ARROWS", "up down left right");
        let list = format!("{inputs} | red:{red} green:{green} blue:{blue} hsync vsync");
        let (ports, hz) = (ports(&list), mhz.map(|mhz| f64::from(mhz) * 1e6));
        let constraints = Constraints::read(&files, &ports);
        let pinout = find(&ports, &constraints, &[]).unwrap();
        let chosen = constraints.layout.unwrap().file;
        assert!(file_name(&chosen).starts_with(file), "{list}");
        assert_eq!(roles(&pinout.video, &ports), "hsync vsync red green blue");
        assert_eq!(pinout.clocks[0].hz, hz, "{list}");
    }
}

#[test]
fn a_blank_port_with_no_pin_gates_nothing() {
    let ports = ports(&format!("{PORTS} vga_blank"));
    let blank = |places: &str| pinout(&[("a.xdc", &xdc(places))], &ports).video.blank;
    assert!(blank(NEXYS4).is_none());
    assert!(blank(&format!("{NEXYS4} vga_blank=C17")).is_some());
}
