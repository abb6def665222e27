//! `watch`, and the library's reading of signals.

use crate::small_design::SmallDesign;
use testing::project::Project;
use vgabench::{Bench, Check};

/// `n` is 1 in frame 0, and goes up in each vertical blanking.
const VERILOG: &str = r#"
  assign pixel_clk = clk_25mhz, colour = 12'hFFF;
  typedef enum logic [1:0] {UNSET = 'x, IDLE = 0, RUN = 2, OVER} state_t;
  typedef struct packed { logic signed [9:0] x; state_t state; logic [1:0][3:0] digits; } ball_t;
  localparam signed [7:0] STEP = -3;
  wire tick = x == 0 && y == 480;
  reg [7:0] n = 0, presses = 0;
  reg signed [69:0] wide = 0;
  reg [4:11] rising = 8'hC1;
  reg signed [11:0] grid [2:1][0:2];
  ball_t ball;
  state_t idle = IDLE;
  wire signed [7:0] minus = -n;
  always @(posedge pixel_clk) if (tick) begin
    n <= n + 1;
    presses <= presses + go;
    wide <= wide - (70'd1 << 66);
    grid[2][1] <= grid[2][1] + STEP;
    ball <= '{ball.x - 10'd5, n == 0 ? RUN : OVER, 8'h42};
    $write("n=%0d", n); $display(" \033[2J");
  end
  always @(posedge pixel_clk) if (n == 3) $display("flood");
  for (genvar i = 1; i < 3; i++) begin : lane
    counter #(i) up (pixel_clk, tick);
  end
  initial $info("hello");"#;

fn verilog() -> Project {
    let counter = "module counter #(parameter BY = 1) (input clk, tick);
                     reg [3:0] count = 0; always @(posedge clk) if (tick) count <= count + BY;
                     assign undeclared = count[2];
                   endmodule";
    let design = SmallDesign::new("clk_25mhz, go", VERILOG);
    design.with("counter.v", counter).0
}

/// Each column's heading and its value in the only row.
#[track_caller]
fn assert_row(project: &Project, words: &str, expected: &str) {
    let outcome = project.run_on_design("watch", &format!("{words} --frames 1"));
    let printed = outcome.exits_with(0).printed.as_bytes();
    let mut table = csv::Reader::from_reader(printed);
    let names = table.headers().unwrap().clone();
    let row = table.records().next().unwrap().unwrap();
    let cells = names
        .iter()
        .zip(&row)
        .map(|(name, it)| format!("{name}={it}"));
    assert_eq!(
        Vec::from_iter(cells),
        Vec::from_iter(expected.split_whitespace())
    );
}

#[test]
fn verilog_signals_are_read_as_their_types_say() {
    assert_row(
        &verilog(),
        "--skip 1 n minus minus[7:4] wide rising[4] rising[8:11] grid(2,0:2) ball ball.digits[1] \
         idle lane[2].up.count lane[2].up.undeclared STEP scan.x y red",
        "frame=1 n=2 minus=-2 minus[7:4]=15 wide=-147573952589676412928 rising[4]=1 rising[8:11]=1 \
         grid[2][0]=0 grid[2][1]=-6 grid[2][2]=0 ball.x=-10 ball.state=OVER ball.digits=66 \
         ball.digits[1]=4 idle=IDLE \
         lane[2].up.count=4 lane[2].up.undeclared=1 STEP=-3 scan.x=0 y=0 red=15",
    );
}

#[test]
fn an_escaped_name_is_neither_code_nor_a_formula() {
    let body = "assign pixel_clk = clk_25mhz, colour = 12'hFFF;
                for (genvar i = -1; i < 0; i++) begin : lane odd inner (); end";
    let odd = r"module odd; wire a = 0; assign \a+1 = 1; wire [1:0] \b;=1 = 2; endmodule";
    let project = SmallDesign::new("clk_25mhz", body).with("odd.v", odd).0;
    let row = "frame=0 lane[-1].inner.a+1=1 lane[-1].inner.b;'=1=2";
    assert_row(&project, "lane[-1].inner.a+1 lane[-1].inner.b;=1", row);
}

#[test]
fn a_wrong_name_gets_the_nearest_and_a_wrong_part_its_limits() {
    let project = verilog();
    for (words, said) in [
        (
            "count",
            "the nearest are `lane[1].up.count`, `lane[2].up.count`",
        ),
        ("Minsu", "the nearest are `minus`"),
        ("grid[3]", "go from 1 to 2"),
        ("n[0:3]", "runs the other way"),
        ("ball.y", "has the fields `x`, `state` and `digits`"),
        ("n[", "write a part as in"),
        ("", "name a signal"),
    ] {
        project.run_on_design("watch", words).refuses(said);
    }
}

#[test]
fn what_a_design_prints_has_its_frame_a_limit_and_no_escapes() {
    let outcome = verilog().run_on_design("watch", "--display --frames 3");
    let start =
        "before frame 0: Info: hello\nbefore frame 0: n=0 \\u{1b}[2J\nframe 0: n=1 \\u{1b}[2J\n";
    outcome.exits_with(0).says(start);
    outcome.says("note: frame 2: what it prints beyond 100 lines or 16 KiB is left out");
    assert_eq!(outcome.printed.matches("frame 2: flood").count(), 100);
}

#[test]
fn a_clock_that_only_a_watched_signal_uses_runs() {
    let body = "assign pixel_clk = clk_25mhz, colour = 12'hFFF;
                reg [31:0] fast = 0; always @(posedge clk_50mhz) fast <= fast + 1;";
    let project = SmallDesign::new("clk_25mhz, clk_50mhz", body).0;
    let mut bench = Check::design(project.source("")).bench().unwrap();
    let [first, second] = [(); 2].map(|()| {
        bench.skip(1).unwrap();
        bench.signal("fast").unwrap()
    });
    assert_eq!(second - first, 2 * 800 * 525);
}

#[test]
fn a_bench_reads_a_signal_after_all_that_was_done_to_it() {
    let mut bench = Bench::lab("shapes").unwrap();
    assert!(bench.signal("right").is_err());
    bench.press("right").unwrap();
    bench.set("colour", 2).unwrap();
    let before = bench.frame().unwrap();
    assert_eq!(bench.signal("colour").unwrap(), 2);
    assert!(bench.signal("nothing").is_err());
    assert!(bench.frame().unwrap() == before);
}

const VHDL: &str = r#"
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package game is
  constant LIMIT : integer := 2 ** 4 * (3 + 1);
  type state_t is (Idle, Run, Over);
  type ball_t is record x, y : integer range -LIMIT to LIMIT; state : state_t; end record;
  type balls_t is array (natural range <>) of ball_t;
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.game.all;
entity counter is generic (BY, BITS : integer); port (clk : std_logic; tick : boolean; ball : ball_t); end;
architecture a of counter is
  type pair_t is record count : unsigned(BITS - 1 downto 0); odd : std_logic; end record;
  signal pair : pair_t := ((others => '0'), '1');
begin
  pair.count <= pair.count + BY when rising_edge(clk) and tick;
  pair.odd <= '1';
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.game.all;
entity TOP is port (clk_25mhz : std_logic; hsync, vsync : out std_logic; rgb : out unsigned(11 downto 0)); end;
architecture a of TOP is
  signal x, y : integer range 0 to 1023 := 0;
  type small_t is range -4 to 3;
  signal small : small_t := -3;
  signal tick : boolean;
  signal Balls : balls_t(1 to 2) := ((1, 2, Idle), (3, 4, Run));
  signal speed : signed(7 downto 0) := x"00";
  signal up : std_logic_vector(2 to 9) := x"C1";
  type ram_t is array (0 to 31) of unsigned(11 downto 0);
  signal ram : ram_t := (others => x"FFF");
begin
  hsync <= '0' when x >= 656 and x < 752 else '1';
  vsync <= '0' when y >= 490 and y < 492 else '1';
  rgb <= ram(x mod 32) when x < 640 and y < 480 else x"000";
  tick <= x = 0 and y = 480;
  lane : for i in 5 downto 4 generate
    count : entity work.counter generic map (i, i + 1) port map (clk_25mhz, tick, Balls(2));
  end generate;
  other : if true generate
    twin : for i in 1 to 1 generate signal n : natural := 1; begin n <= i; end generate;
  end generate;
  twin : for i in 7 to 7 generate signal n : natural := 7; begin n <= i; end generate;
  move : process (clk_25mhz)
    variable frames : natural range 0 to 31 := 0;
  begin
    if rising_edge(clk_25mhz) then
      if x < 799 then x <= x + 1; elsif y < 524 then x <= 0; y <= y + 1; else x <= 0; y <= 0; end if;
      if tick then
        frames := frames + 1;
        ram(frames) <= to_unsigned(100 + frames, 12);
        speed <= speed - 3;
        Balls(2).x <= Balls(2).x - 10;
        Balls(2).state <= Over;
        report "100% x=" & integer'image(Balls(2).x) & " " & state_t'image(Balls(2).state);
        small <= small + 1;
        report "small " & small_t'image(small);
        assert frames /= 2 report "two: " & boolean'image(tick) severity warning;
      end if;
    end if;
  end process;
end;"#;

#[test]
fn vhdl_signals_are_read_as_their_types_say_in_any_case() {
    let project = Project::empty().with_file("top.vhd", VHDL);
    assert_row(
        &project,
        "--skip 1 BALLS(2) balls(1).State Speed speed(7:4) up(2) up[6:9] ram(1:3) move.frames \
         lane(4).count.pair lane(5).count.ball.x tick twin",
        "frame=1 BALLS(2).x=-17 BALLS(2).y=4 BALLS(2).state=Over balls(1).State=Idle Speed=-6 \
         speed(7:4)=-1 up(2)=1 up[6:9]=1 ram[1]=101 ram[2]=102 ram[3]=4095 move.frames=2 \
         lane(4).count.pair.count=8 lane(4).count.pair.odd=1 lane(5).count.ball.x=-17 tick=false \
         twin[#1].n=7",
    );
}

#[test]
fn a_vhdl_report_shows_its_numbers_and_names() {
    let project = Project::empty().with_file("top.vhd", VHDL);
    let outcome = project.run_on_design("watch", "--display --frames 1");
    let lines = std::collections::BTreeSet::from_iter(outcome.exits_with(0).printed.lines());
    let expected = [
        "before frame 0: 100% x=3 Run",
        "frame 0: 100% x=-7 Over",
        "frame 0: two: true",
        "before frame 0: small -3",
        "frame 0: small -2",
    ];
    assert_eq!(lines, expected.into());
}
