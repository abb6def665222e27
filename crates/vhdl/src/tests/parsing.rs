//! Trees and outlines, and that no text makes the parser or a rewrite panic or hang.

use super::*;
use crate::request::Place;

use crate::rewrites::table::{TABLE, Trigger};
use hdl::outline::Instance;
use ports::Direction::{Either, Input, Output};
use proptest::prelude::*;
use testing::seeded;

const DESIGN: &str = "library ieee, unisim; use ieee.std_logic_1164.all, work.Timing.all;
use unisim.vcomponents.all;
entity Top is -- entity fake is
  generic (N : natural := 2);
  port (Clk, Rst : in std_logic := '0'; Q : buffer bit_vector(N downto 0); signal P : inout bit);
end entity Top;
architecture rtl of TOP is
  component pll port (i : in bit); end component;
  attribute keep of pll : component is character'('(');
begin
  u0 : PLL port map (I => Clk);
  u1 : entity work.Sub(rtl) generic map (4) port map (Clk, f(a => 1), Q => open);
  -- synthesis translate_off
  u2 : monitor port map (Clk);
  -- synthesis translate_on
end;
package body Elsewhere is end;
entity stub is end; architecture empty of stub is begin end;";

#[test]
fn an_outline_has_ports_instances_and_imports() {
    let instance = |of: &str, line, port: &str, positional| Instance {
        of: of.into(),
        line,
        ports: vec![port.into()],
        positional,
        ..Instance::default()
    };
    let ports = [("Clk", Input), ("Rst", Input), ("Q", Output), ("P", Either)];
    let top = Unit {
        name: "Top".into(),
        line: 3,
        is_package: false,
        has_body: true,
        is_only_a_body: false,
        ports: Vec::from(ports.map(|(name, way)| (name.into(), way))),
        instances: vec![instance("pll", 11, "i", 0), instance("sub", 12, "q", 2)],
        imports: vec!["timing".into()],
    };
    let body = Unit {
        name: "Elsewhere".into(),
        line: 17,
        is_package: true,
        has_body: true,
        is_only_a_body: true,
        ..Unit::default()
    };
    let stub = Unit {
        name: "stub".into(),
        line: 18,
        ..Unit::default()
    };
    assert_eq!(Syntax::parse(DESIGN).outline(), [top, body, stub]);
}

#[test]
fn a_mistake_reaches_no_further_than_its_process() {
    let syntax = Syntax::parse(
        "architecture a of e is begin
           process begin if c then x <= 1 end process;
           with s select y <= 1 when 0, 2 when others
           u : part port map (x, y);
         end;",
    );
    let statements = syntax.children(&syntax.nodes[0]);
    let kinds = Vec::from_iter(statements.iter().map(|node| node.kind));
    assert_eq!(kinds, [Kind::Process, Kind::Select, Kind::Other]);
    assert_eq!(syntax.instances[0].ports.len(), 2);
}

/// Texts made of `words` in any order, which reach further into a parser than noise does.
fn jumble(words: &'static str) -> impl Strategy<Value = String> {
    let words: Vec<_> = words.split(' ').collect();
    let word = prop_oneof![9 => prop::sample::select(words).prop_map(String::from), 1 => ".{0,3}"];
    prop::collection::vec(word, 0..120).prop_map(|words| words.join(" "))
}

fn vhdl() -> impl Strategy<Value = String> {
    let words = "; ; ; ( ( ) ) : : , . := <= => a a is is of end begin entity architecture package body \
        port generic map use library work signal variable constant process function range to file \
        case when with select if then wait shared + downto others | open file_open unsigned component \
        else elsif for loop generate assert report severity until type record block procedure attribute event \" ' -- /* \n";
    let cut = (0..DESIGN.len(), 0..40_usize).prop_map(|(start, length)| {
        [&DESIGN[..start], DESIGN.get(start + length..).unwrap_or("")].concat()
    });
    prop_oneof![
        cut,
        jumble(words),
        jumble(words).prop_map(|text| format!("architecture a of a is {text}"))
    ]
}

proptest! {
    #![proptest_config(seeded!(1000))]

    #[test]
    fn any_text_has_an_outline_within_its_lines(text in vhdl()) {
        let lines = 1..=text.split('\n').count();
        prop_assert!(Syntax::parse(&text).outline().iter().all(|unit| lines.contains(&unit.line)));
    }

    #[test]
    fn editing_any_text_keeps_its_lines(text in vhdl()) {
        let settings = Settings { is_trusted: true, ..Settings::default() };
        settings.request(&[("a.vhd", &text)], "a", |request| {
            let trigger = |(rewrite, line)| Trigger { rewrite, place: Place { file: 0, line }, subject: "a".into() };
            let assertions = Assertions::of(request);
            let mut rewriter = Rewriter::new(request, &assertions);
            rewriter.triggers.extend(TABLE.iter().zip([1, 1, 2].repeat(TABLE.len())).map(trigger));
            let lines = rewriter.copies().unwrap()[0].split(|&byte| byte == b'\n').count();
            assert_eq!(lines, request.files[0].syntax.line(usize::MAX));
        });
    }

    #[test]
    fn any_dump_is_read_or_refused(
        dump in jumble("\nmodule {m1} \\a \ninstance %1{i2}: $add \ninput <- %1.$o{n1w8} \noutputs \nparameters $val=3 \n#")
    ) {
        if let Err(error) = netlist::parse(&dump, &[]) {
            prop_assert!(error.to_string().contains("cannot read GHDL's netlist"));
        }
    }
}
