-- The Synopsys packages, and a name that VHDL-2008 reserves.
library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_unsigned.all;

entity synopsys is
  port (clk, rst : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        y : out std_logic_vector(73 downto 0));
end;

architecture rtl of synopsys is
  constant LIMIT : std_logic_vector(9 downto 0) := "1100100000";
  signal count : std_logic_vector(7 downto 0) := x"F0";
  signal force : std_logic;
begin
  force <= a(0);
  process (clk) begin
    if clk'event and clk = '1' then count <= count + force; end if;
  end process;

  y(7 downto 0) <= a + b;
  y(15 downto 8) <= a - 3;
  y(23 downto 16) <= 7 - a;
  y(39 downto 24) <= a * b;
  y(47 downto 40) <= 5 - signed(a);
  y(55 downto 48) <= count;
  y(65 downto 56) <= conv_std_logic_vector(conv_integer(a) - 300, 10);
  y(66) <= '1' when a < 100 else '0';
  y(67) <= '1' when a < 300 else '0';
  y(68) <= '1' when a = b(3 downto 0) else '0';
  y(69) <= '1' when a(2 downto 0) = 9 else '0';
  y(70) <= '1' when a(2 downto 0) /= 5 else '0';
  y(71) <= '1' when conv_integer(b) + 9 > a else '0';
  y(72) <= '1' when LIMIT > 5 else '0';
  y(73) <= '1' when signed(a) < signed(b) else '0';
end;
