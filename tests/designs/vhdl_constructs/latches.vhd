-- Latches on signals, on part of one, on a variable and on a port.
library ieee;
use ieee.std_logic_1164.all;

entity latches is
  port (clk, rst : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        y : out std_logic_vector(20 downto 0));
end;

architecture rtl of latches is
  signal whole, part, chosen : std_logic_vector(3 downto 0) := "1001";
  signal nested : std_logic_vector(3 downto 0);
begin
  whole <= b(3 downto 0) when a(0) = '1';

  process (a, b) begin
    part(1 downto 0) <= b(1 downto 0);
    if a(1) = '1' then part(3 downto 2) <= b(7 downto 6); end if;
    case a(3 downto 2) is
      when "00" => chosen <= b(7 downto 4);
      when "11" => chosen <= x"3";
      when others => null;
    end case;
    if a(4) = '1' then
      if a(5) = '0' then nested <= b(5 downto 2); end if;
    end if;
  end process;

  process (a, b)
    variable held : std_logic_vector(3 downto 0) := "0110";
  begin
    if a(6) = '1' then held := b(4 downto 1); end if;
    y(19 downto 16) <= held;
  end process;

  y(20) <= b(0) when a(7) = '1';
  y(15 downto 0) <= whole & part & chosen & nested;
end;
