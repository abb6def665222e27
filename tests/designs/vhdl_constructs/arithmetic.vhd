-- Signed and unsigned numbers and integers, with comparisons beyond a vector's range.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity arithmetic is
  port (clk, rst : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        y : out std_logic_vector(215 downto 0));
end;

architecture rtl of arithmetic is
  constant LIMIT : unsigned(3 downto 0) := "0011";
  signal sa, sb, divisor : signed(7 downto 0) := x"01";
  signal ua, ub : unsigned(7 downto 0);
  signal i, j : integer range -128 to 127;
begin
  sa <= signed(a);
  sb <= signed(b);
  divisor <= signed(b or x"01");
  ua <= unsigned(a);
  ub <= unsigned(b);
  i <= to_integer(sa);
  j <= to_integer(sb);

  y(7 downto 0) <= std_logic_vector(sa + sb);
  y(15 downto 8) <= std_logic_vector(5 - sa);
  y(23 downto 16) <= std_logic_vector(sa - 100);
  y(31 downto 24) <= std_logic_vector(-sa);
  y(39 downto 32) <= std_logic_vector(abs sa);
  y(47 downto 40) <= std_logic_vector(sa / divisor);
  y(55 downto 48) <= std_logic_vector(sa mod divisor);
  y(63 downto 56) <= std_logic_vector(sa rem divisor);
  y(71 downto 64) <= std_logic_vector(ua / (ub or x"01"));
  y(79 downto 72) <= std_logic_vector(ua mod 7);
  y(87 downto 80) <= std_logic_vector(200 - ua);
  y(103 downto 88) <= std_logic_vector(sa * sb);
  y(119 downto 104) <= std_logic_vector(ua * ub);
  y(123 downto 120) <= std_logic_vector(resize(sa, 4));
  y(135 downto 124) <= std_logic_vector(resize(sa, 12));
  y(145 downto 136) <= std_logic_vector(to_signed(abs (i - j), 10));
  y(155 downto 146) <= std_logic_vector(to_signed(i / 7, 10));
  y(165 downto 156) <= std_logic_vector(to_signed(i mod 10, 10));
  y(175 downto 166) <= std_logic_vector(to_signed(i mod (-10), 10));
  y(185 downto 176) <= std_logic_vector(to_signed(i rem 10, 10));
  y(195 downto 186) <= std_logic_vector(to_signed(i mod 8, 10));
  y(205 downto 196) <= std_logic_vector(to_signed(i / 4, 10));
  y(206) <= '1' when sa < sb else '0';
  y(207) <= '1' when ua >= ub else '0';
  y(208) <= '1' when ua < 256 else '0';
  y(209) <= '1' when ua > 300 else '0';
  y(210) <= '1' when ua = 256 + to_integer(ub(1 downto 0)) * 0 else '0';
  y(211) <= '1' when ua < to_integer(ub) + 100 else '0';
  y(212) <= '1' when sa > -200 else '0';
  y(213) <= '1' when j * 3 <= sa else '0';
  y(214) <= '1' when i < j else '0';
  y(215) <= '1' when LIMIT < 5 else '0';
end;
