-- A crate that slides, a cart that a button moves, a bitmap, and a log of where the cart has been.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity top is
  port (clk_25mhz, btn : in std_logic; hsync, vsync : out std_logic; rgb : out std_logic_vector(11 downto 0));
end;

architecture rtl of top is
  type words is array (natural range <>) of unsigned(11 downto 0);
  function painted return words is
    variable all_words : words(0 to 255);
  begin
    for i in all_words'range loop
      all_words(i) := to_unsigned(i * 13 + 5, 12);
    end loop;
    return all_words;
  end;
  constant art : words(0 to 255) := painted;
  signal trail : words(0 to 9) := (others => x"024");
  signal entry : unsigned(3 downto 0) := x"8";
  signal x, y : unsigned(9 downto 0) := (others => '0');
  signal left : signed(10 downto 0) := to_signed(6, 11);
  signal cart : unsigned(9 downto 0) := to_unsigned(300, 10);
  signal word, flat : unsigned(11 downto 0);
  signal tick, in_art, show_art, video_on, hs, vs : boolean;
begin
  tick <= x = 0 and y = 480;
  in_art <= x >= 200 and x < 216 and y >= 100 and y < 116;

  process (clk_25mhz) begin
    if rising_edge(clk_25mhz) then
      x <= x + 1;
      if x = 799 then
        x <= (others => '0');
        y <= y + 1;
        if y = 524 then y <= (others => '0'); end if;
      end if;
      if tick then
        left <= left - 4;
        trail(to_integer(entry)) <= resize(cart, 12);
        entry <= entry + 1;
        if entry = 9 then entry <= x"0"; end if;
      end if;
      word <= art((to_integer(y) - 100) * 16 + to_integer(x) - 200);

      hs <= x >= 656 and x < 752;
      vs <= y >= 490 and y < 492;
      video_on <= x < 640 and y < 480;
      show_art <= in_art;
      if signed('0' & x) >= left and signed('0' & x) < left + 64 and y >= 200 and y < 264 then
        flat <= x"FA0";
      elsif x >= cart and x < cart + 32 and y >= 400 and y < 416 then
        flat <= x"0F0";
      else
        flat <= trail(to_integer(y(8 downto 6)));
      end if;
    end if;
  end process;

  process (clk_25mhz) begin
    if rising_edge(clk_25mhz) then if tick and btn = '1' then cart <= cart - 3; end if; end if;
  end process;

  hsync <= '0' when hs else '1';
  vsync <= '0' when vs else '1';
  rgb <= x"000" when not video_on else std_logic_vector(word) when show_art else std_logic_vector(flat);
end;
