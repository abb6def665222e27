-- Case statements, selected assignments, enumerations and records.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity choices is
  port (clk, rst : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        y : out std_logic_vector(37 downto 0));
end;

architecture rtl of choices is
  type state_t is (idle, run, pause, done);
  type pair_t is record
    count : integer range -4 to 3;
    flags : std_logic_vector(0 to 2);
  end record;
  signal state : state_t;
  signal pair : pair_t := (-2, "100");
begin
  with a(2 downto 0) select
    y(7 downto 0) <= x"12" when "000", b when "011" | "110", not b when others;

  process (a, b) begin
    case to_integer(unsigned(a(4 downto 0))) is
      when 0 to 3 => y(15 downto 8) <= x"A5";
      when 7 | 20 => y(15 downto 8) <= b;
      when others => y(15 downto 8) <= a xor b after 1 ns;
    end case;
  end process;

  process begin
    wait until rising_edge(clk);
    case state is
      when idle => if a(0) = '1' then state <= run; end if;
      when run => state <= pause; pair.count <= to_integer(signed(b(2 downto 0)));
      when pause => if a(1) = '1' then state <= done; pair.flags(1) <= b(7); end if;
      when others => state <= idle;
    end case;
  end process;
  y(17 downto 16) <= std_logic_vector(to_unsigned(state_t'pos(state), 2));
  y(25 downto 18) <= std_logic_vector(to_signed(pair.count, 5)) & pair.flags;

  -- A constant, then part of it overwritten.
  process (a)
    variable v : std_logic_vector(3 downto 0);
    function marked(mark : std_logic) return std_logic_vector is
      variable r : std_logic_vector(3 downto 0) := "1000";
    begin
      if mark = '1' then r(1) := '1'; end if;
      return r;
    end;
  begin
    v := "0011";
    if a(2) = '1' then v(3) := '1'; end if;
    y(33 downto 26) <= v & marked(a(3));
  end process;

  overwritten : block
    signal s : std_logic_vector(3 downto 0);
  begin
    process (a) begin
      s <= "0001";
      if a(0) = '0' then s <= "0111"; elsif a(1) = '1' then s(3) <= '1'; end if;
    end process;
    y(37 downto 34) <= s;
  end block;
end;
