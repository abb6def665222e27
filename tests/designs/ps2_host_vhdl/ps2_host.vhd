-- Enables a PS/2 mouse. The colour is the last three bytes that came back.
library ieee;
use ieee.std_logic_1164.all;

entity enabler is
  port (clk : in std_logic; ps2c, ps2d : inout std_logic; bytes : out std_logic_vector(23 downto 0));
end;

architecture rtl of enabler is
  signal pause : integer range 0 to 5000;
  signal samples : std_logic_vector(1 downto 0) := "11";
  -- The stop bit, the parity, F4 and the start bit.
  signal command : std_logic_vector(10 downto 0) := "10111101000";
  signal word : std_logic_vector(9 downto 0);
  signal bits : integer range 0 to 10;
  signal last : std_logic_vector(23 downto 0) := x"000001";
begin
  ps2d <= '0' when pause > 4000 and command(0) = '0' else 'Z';
  bytes <= last;
  process (clk) begin
    if rising_edge(clk) then
      ps2c <= 'Z';
      samples <= samples(0) & ps2c;
      if pause < 5000 then
        pause <= pause + 1;
        ps2c <= '0';
      elsif samples = "10" then
        command <= '1' & command(10 downto 1);
        word <= ps2d & word(9 downto 1);
        if bits = 10 then
          bits <= 0;
          last <= last(15 downto 0) & word(8 downto 1);
        else
          bits <= bits + 1;
        end if;
      end if;
    end if;
  end process;
end;

library ieee;
use ieee.std_logic_1164.all;

entity ps2_host is
  port (clk_25mhz : in std_logic; PS2_CLK, PS2_DAT : inout std_logic;
        hsync, vsync : out std_logic; red, green, blue : out std_logic_vector(7 downto 0));
end;

architecture rtl of ps2_host is
  signal x, y : integer range 0 to 799;
  signal bytes, colour : std_logic_vector(23 downto 0);
begin
  mouse : entity work.enabler port map (clk_25mhz, PS2_CLK, PS2_DAT, bytes);
  process (clk_25mhz) begin
    if rising_edge(clk_25mhz) then
      if x < 799 then
        x <= x + 1;
      else
        x <= 0;
        if y < 524 then y <= y + 1; else y <= 0; end if;
      end if;
    end if;
  end process;
  hsync <= '0' when x >= 656 and x < 752 else '1';
  vsync <= '0' when y >= 490 and y < 492 else '1';
  colour <= bytes when x < 640 and y < 480 else x"000000";
  red <= colour(23 downto 16);
  green <= colour(15 downto 8);
  blue <= colour(7 downto 0);
end;
