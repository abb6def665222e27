-- Shifts, rotations and indices that are known only at run time.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity shifts is
  port (clk, rst : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        y : out std_logic_vector(153 downto 0));
end;

architecture rtl of shifts is
  signal n : natural range 0 to 15;
  signal wide : std_logic_vector(23 downto 0);
  signal rising : std_logic_vector(1 to 8);
  signal hot : std_logic_vector(7 downto 0);
begin
  n <= to_integer(unsigned(b(3 downto 0)));
  wide <= a & b & a;
  rising <= a;
  process (a, n) begin
    hot <= x"C0";
    hot(n mod 8) <= a(0);
  end process;

  y(7 downto 0) <= std_logic_vector(shift_left(unsigned(a), n));
  y(15 downto 8) <= std_logic_vector(shift_right(unsigned(a), n));
  y(23 downto 16) <= std_logic_vector(shift_right(signed(a), n));
  y(31 downto 24) <= std_logic_vector(rotate_left(unsigned(a), n));
  y(39 downto 32) <= std_logic_vector(rotate_right(unsigned(a), n));
  y(47 downto 40) <= std_logic_vector(unsigned(a) sll (n - 4));
  y(55 downto 48) <= std_logic_vector(unsigned(a) srl 3);
  y(63 downto 56) <= std_logic_vector(unsigned(a) rol 3);
  y(68 downto 64) <= std_logic_vector(rotate_left(unsigned(a(4 downto 0)), n));
  y(140 downto 69) <= std_logic_vector(shift_right(signed(a) & x"0123456789ABCDEF", to_integer(unsigned(b))));
  y(141) <= a(n mod 8);
  y(144 downto 142) <= wide(n + 2 downto n);
  y(145) <= rising(n mod 8 + 1);
  y(153 downto 146) <= hot;
end;
