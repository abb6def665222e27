-- Each line of the picture shows one thing that VHDL forbids and Vivado or Quartus builds.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.std_logic_misc.all;
use ieee.math_real.all;
use work.shades.all;

entity top is
  port (clk_25mhz : in std_logic; hsync, vsync : out std_logic; rgb : out std_logic_vector(11 downto 0));
end;

architecture rtl of top is
  component adder is
    port (a : in unsigned(3 downto 0); sum : out unsigned(3 downto 0));
  end component;

  function letter(n : integer) return std_logic_vector is
  begin
    case n is
      when 0 => return x"A5" & "1100";
      when others => return (others => '0');
    end case;
  end;

  signal x : integer range 0 to 799 := 0;
  signal y : integer range 0 to 524 := 0;
  signal low : std_logic_vector(1 downto 0);
  signal first : unsigned(11 downto 0) := x"123";
  signal copy : unsigned(11 downto 0) := first + 1;
  signal chosen, doubled : std_logic_vector(11 downto 0);
  signal sum, inverted : unsigned(3 downto 0);
  signal small : integer range 0 to 40;
  signal ordered : std_logic;
  constant BACK : unsigned(11 downto 0) := to_unsigned(-2, 12);
  signal pulse, restarted : std_logic := '0';
  signal fixed : std_logic_vector(11 downto 0) := x"000";
  signal moving, wide : unsigned(11 downto 0);
  type pair is array (0 to 1) of integer range 0 to 15;
  signal beyond : pair;
  signal count, early, late : unsigned(3 downto 0) := x"0";
  signal alike : std_logic;
  constant PATTERN : unsigned(11 downto 0) := x"0f5";
  constant LONG : integer := 4294967299;
  type phase is (even, odd);
  signal now, coming : phase := even;
  signal flag : std_logic := '0';
  constant DOWN : std_logic_vector(47 downto 0) := x"0123456789ab";
  constant UP : unsigned(0 to 47) := x"0123456789ab";
  signal across, stride : integer range 0 to 7;
  signal flipped_low : std_logic_vector(1 downto 0);
  signal partial : std_logic_vector(7 downto 0);
  signal stored, awaited, once, forgotten : std_logic_vector(11 downto 0);
  signal shapeless : std_logic_vector := x"d";
  signal bits, flipped : bit_vector(1 downto 0);

  impure function is_odd return boolean is
  begin
    return x mod 2 = 1;
  end;

  procedure restart is
  begin
    restarted <= '1';
  end procedure;
begin
  process (clk_25mhz) begin
    pulse <= '0';
    if rising_edge(clk_25mhz) then
      if x = 4 then pulse <= '1'; restart; end if;
    end if;
  end process;

  process (clk_25mhz) begin
    if rising_edge(clk_25mhz) then
      if x = x'high then
        x <= 0;
        if y = 524then y <= 0; else y <= y + 1; end if;
      else
        x <= x + 1;
      end if;
    end if;
  end process;

  process (clk_25mhz, y) begin
    if y /= 15 then count <= x"0"; end if;
    if rising_edge(clk_25mhz) then count <= count + 1; end if;
  end process;

  process begin
    late <= early;
    wait until not clk_25mhz'stable and clk_25mhz = '1';
    early <= to_unsigned(x mod 16, 4);
  end process;

  process (clk_25mhz) begin
    if rising_edge(clk_25mhz) then
      now <= coming;
      flag <= low(1);
    end if;
  end process;

  process (now) begin
    case now is
      when even => coming <= odd;
      when odd => coming <= even;
      when others => coming <= even; flag <= '0';
    end case;
  end process;

  bands : entity work.banded
    port map (b => low(0), fixed(11 downto 6) => fixed(5 downto 0), fixed(0) => fixed(11), moving => moving);
  pieces : entity work.inverted port map (a(3 downto 0) => chosen(11 downto 8), b(3 downto 0) => partial(3 downto 0),
    a(7 downto 4) => x"5", b(7 downto 4) => partial(7 downto 4), b(11 downto 8) => open);
  process begin
    case x is
      when 2 to 900 => awaited <= x"123";
      when others => awaited <= (x"456" when low(0) = '1' else x"789") and x"fff";
    end case;
    wait on x, low;
  end process;
  process begin
    once <= x"abc";
    wait;
  end process;
  doubled <= forgotten;
  bits <= to_bitvector(low);
  flipped <= not bits;
  flipped_low <= to_stdlogicvector(flipped);
  ram : entity work.two_ports port map (clk_25mhz, across, stored);
  across <= x mod 8;
  stride <= y mod 8;
  beyond <= (-1, 18);
  wide <= to_unsigned(x, 12);
  alike <= '1' when wide(y mod 8 downto 0) = PATTERN(y mod 8 downto 0) else '0';
  hsync <= '0' when x >= 656 and x < 752 else '1';
  vsync <= '0' when y >= 490 and y < 492 else '1';
  low <= std_logic_vector(to_unsigned(x mod 4, 2));

  with low select chosen <= x"100" when "00", x"200" when "01", x"300" when "10", x"400" when "11";
  ordered <= '1' when low <= "01" else '0';
  other_package : adder port map (to_unsigned(x mod 16, 4), sum);
  other_range : entity counted port map (n => x, small => small);
  in_verilog : entity work.inverter port map (a => sum, b => inverted);
  doubled <= to_stdlogicvector(to_bitvector(chosen) sll 1);

  rgb <= (others => '0') when x >= 640 or y >= 480
    else chosen when y = 0
    else std_logic_vector(copy) when y = 1
    else std_logic_vector(BACK) when y = 2
    else x"80" & std_logic_vector(sum) when y = 3
    else x"80" & std_logic_vector(inverted) when y = 4
    else std_logic_vector(to_unsigned(small + 2048, 12)) when y = 5
    else letter(x) when y = 6
    else x"8" & "00" & restarted & pulse & "000" & ordered when y = 7
    else doubled when y = 8
    else fixed when y = 10
    else std_logic_vector(moving) when y = 11
    else std_logic_vector(to_unsigned(16 * beyond(0) + beyond(1), 12)) when y = 12
    else std_logic_vector(to_unsigned(halved(x), 12)) when y = 13
    else x"777" when y = 14 and is_odd
    else x"80" & std_logic_vector(count) when y = 15
    else x"80" & std_logic_vector(late) when y = 16 and x >= 4
    else x"80" & "000" & alike when y = 18
    else x"80" & "000" & flag when y = 19
    else std_logic_vector(to_unsigned((x mod 16 - 8) ** 2 + 2 ** (x mod 4) + LONG, 12)) when y = 20
    else x"8" & and_reduce(low) & xnor_reduce(low) & "0000" & flipped_low when y = 21
    else std_logic_vector(PATTERN mod 100 + integer(sqrt(144.0))) when y = 22
    else std_logic_vector(to_unsigned(phase'pos(phase'succ(even)) + 16 * boolean'pos(x > 2), 12)) when y = 23
    else stored when y = 24
    else x"8" & partial when y = 25
    else awaited when y = 26
    else shapeless & std_logic_vector(to_unsigned(integer(realmax(3.0, 18.0)), 8)) when y = 29
    else to_ux01(once) when y = 27
    else DOWN(across * stride + 11 downto across * stride) when y = 28
    else std_logic_vector(UP(across * stride - 4 to across * stride + 7)) when y = 36
    else std_logic_vector(GREY);
end;
