-- ROMs and RAMs: both directions, two dimensions, initial contents, contents from a file.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity memories is
  port (clk, rst : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        y : out std_logic_vector(57 downto 0));
end;

architecture rtl of memories is
  type bytes_t is array (natural range <>) of std_logic_vector(7 downto 0);
  type glyph_t is array (0 to 7) of std_logic_vector(0 to 15);
  type grid_t is array (0 to 3, 1 to 8) of integer range 0 to 15;

  function ramp(length : natural) return bytes_t is
    variable bytes : bytes_t(0 to length - 1);
  begin
    for i in bytes'range loop
      bytes(i) := std_logic_vector(to_unsigned((i * 7 + i / 256) mod 256, 8));
    end loop;
    return bytes;
  end;

  impure function load(name : string) return bytes_t is
    file source : text open read_mode is name;
    variable row : line;
    variable byte : bit_vector(7 downto 0);
    variable bytes : bytes_t(0 to 3);
  begin
    for i in bytes'range loop
      readline(source, row);
      read(row, byte);
      bytes(i) := to_stdlogicvector(byte);
    end loop;
    return bytes;
  end;

  constant LARGE : bytes_t(0 to 16383) := ramp(16384);
  constant FALLING : bytes_t(17 downto 2) := (2 => x"11", 3 => x"22", 17 => x"EE", others => x"5A");
  constant LOADED : bytes_t(0 to 3) := load("bytes.txt");
  constant GLYPH : glyph_t := (x"8001", x"4002", x"2FF4", x"1238", x"0000", x"FFFF", x"00F0", x"C001");
  constant GRID : grid_t := ((1, 2, 3, 4, 5, 6, 7, 8), (others => 9), (15, 14, 13, 12, 11, 10, 9, 8), (others => 1));
  signal ram : bytes_t(0 to 15) := ramp(16);
  signal cleared : bytes_t(0 to 15) := (others => x"00");
  signal i, j : natural range 0 to 15;
begin
  i <= to_integer(unsigned(a(3 downto 0)));
  j <= to_integer(unsigned(b(3 downto 0)));
  y(7 downto 0) <= LARGE(to_integer(unsigned(a(5 downto 0)) & unsigned(b)));
  y(15 downto 8) <= FALLING(i + 2);
  y(23 downto 16) <= LOADED(i mod 4);
  y(24) <= GLYPH(i mod 8)(j);
  y(28 downto 25) <= std_logic_vector(to_unsigned(GRID(i mod 4, j mod 8 + 1), 4));
  y(36 downto 29) <= ram(3);

  process (clk) begin
    if rising_edge(clk) then
      if a(7) = '1' then ram(i) <= b; end if;
      if a(6 downto 5) = "11" then ram(j)(3 downto 0) <= a(3 downto 0); end if;
      y(44 downto 37) <= ram(j);
    end if;
  end process;

  process (clk, rst) begin
    if rst = '1' then
      cleared <= (others => x"00");
    elsif rising_edge(clk) then
      cleared(i) <= b;
    end if;
  end process;
  y(52 downto 45) <= cleared(j);
  y(57 downto 53) <= GLYPH(j mod 8)(2 to 6);
end;
