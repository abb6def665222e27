-- What the edits in this folder, and our versions of the standard packages, call on.
library ieee;
use ieee.std_logic_1164.all, ieee.numeric_std.all;

package vgabench_helpers is
  function same(v : std_logic_vector) return std_logic_vector;
  -- Whether two vectors are alike from one index to another.
  function agree(a, b : std_logic_vector; low, high : integer) return boolean;
  -- Cut or extended to n bits.
  function fit(v : std_logic_vector; n : natural) return std_logic_vector;
  function fit(v : unsigned; n : natural) return unsigned;
  function fit(v : signed; n : natural) return signed;
  -- A vector with these bounds, all of one bit.
  function fill(left, right : integer; b : std_logic) return std_logic_vector;
  function fill(left, right : integer; b : std_logic) return unsigned;
  function fill(left, right : integer; b : std_logic) return signed;
  -- With that bit from one index to another.
  function put(v : std_logic_vector; low, high : integer; b : std_logic) return std_logic_vector;
  function put(v : unsigned; low, high : integer; b : std_logic) return unsigned;
  function put(v : signed; low, high : integer; b : std_logic) return signed;
  -- The n bits from an index upwards.
  function part(v : std_logic_vector; low, n : integer) return std_logic_vector;
  function part(v : unsigned; low, n : integer) return unsigned;
  function part(v : signed; low, n : integer) return signed;
  -- v itself, where zero is a signal.
  function unfolded(v : std_logic_vector; zero : integer) return std_logic_vector;
  function unfolded(v : unsigned; zero : integer) return unsigned;
  function unfolded(v : signed; zero : integer) return signed;
  -- From the left, and from 0.
  function nth(n : natural; v : std_logic_vector) return std_logic;
  function one_if(b : boolean) return natural;
  function larger(a, b : integer) return integer;
  -- The least power of two that is more than n.
  function power_above(n : natural) return natural;
  -- a when c else b
  function choose(a : std_logic_vector; c : boolean; b : std_logic_vector) return std_logic_vector;
  function choose(a : unsigned; c : boolean; b : unsigned) return unsigned;
  function choose(a : signed; c : boolean; b : signed) return signed;
  function choose(a : std_logic; c : boolean; b : std_logic) return std_logic;
  function choose(a : integer; c : boolean; b : integer) return integer;
  -- The low n bits.
  function cut(i : integer; n : natural) return unsigned;
  function cut(i : integer; n : natural) return signed;
  -- The same, as a signed number.
  function wrapped(i : integer; n : natural) return integer;
  function number(b : std_ulogic; n : natural) return unsigned;
  function level(b : boolean) return std_ulogic;
  -- Through a variable, since GHDL 5 leaves a converted signal the type of its old elements.
  function to_logic(v : bit_vector) return std_logic_vector;
  function to_bits(v : std_logic_vector) return bit_vector;
  -- Cut or extended to n bits, of which the first stays the sign.
  function with_sign(v : signed; n : natural) return signed;
  -- These are as long as they need to be.
  function quotient(l, r : unsigned) return unsigned;
  function quotient(l, r : signed) return signed;
  function remainder(l, r : unsigned) return unsigned;
  function remainder(l, r : signed) return signed;
  function modulus(l, r : unsigned) return unsigned;
  function modulus(l, r : signed) return signed;
  -- With l as short as it can be, where numeric_std lets the least number divided by -1 overflow.
  function least_quotient(l : integer; r : signed) return signed;
  -- To the right, if the count is negative.
  function shifted(v : unsigned; left : integer) return unsigned;
  function shifted(v : signed; left : integer) return signed;
  function rotated(v : std_logic_vector; left : integer) return std_logic_vector;
  -- Shifted, with copies of the bit at the end that is left.
  function dragged(v : bit_vector; left : integer) return bit_vector;
  function has_unknowns(v : std_logic_vector) return boolean;
  -- v, or all of the other bit if it has unknown ones.
  function only_bits(v : std_logic_vector; other : std_ulogic) return std_logic_vector;
  -- An unknown bit of a constant matches anything.
  function matches(l, r : std_ulogic) return boolean;
  function matches(l, r : std_logic_vector) return boolean;
  -- Less than, equal to or more than 0, as l stands to r in a dictionary.
  function order(l, r : std_logic_vector) return integer;
  function or_of_all(v : std_logic_vector) return std_ulogic;
  function nor_of_all(v : std_logic_vector) return std_ulogic;
  function and_of_all(v : std_logic_vector) return std_ulogic;
  function nand_of_all(v : std_logic_vector) return std_ulogic;
  function xnor_of_all(v : std_logic_vector) return std_ulogic;
  function xor_of_all(v : std_logic_vector) return std_ulogic;
  -- A file's name that leads nowhere but into the working folder.
  function local_name(drops_folders : boolean; name : string) return string;
end;

package body vgabench_helpers is
  function local_name(drops_folders : boolean; name : string) return string is
    constant whole : string(1 to name'length) := name;
  begin
    for i in whole'reverse_range loop
      if whole(i) = '/' or whole(i) = '\' then
        if drops_folders then
          return whole(i + 1 to whole'length);
        end if;
        return "(several files have this name; write its path as one string)/" & whole;
      end if;
    end loop;
    return whole;
  end;

  function same(v : std_logic_vector) return std_logic_vector is begin return v; end;

  function agree(a, b : std_logic_vector; low, high : integer) return boolean is
    variable alike : boolean := true;
  begin
    for i in a'range loop
      if i >= b'low and i <= b'high then
        alike := alike and (i < low or i > high or a(i) = b(i));
      end if;
    end loop;
    return alike;
  end;

  function fit(v : std_logic_vector; n : natural) return std_logic_vector is
  begin return std_logic_vector(resize(unsigned(v), n)); end;
  function fit(v : unsigned; n : natural) return unsigned is begin return resize(v, n); end;
  function fit(v : signed; n : natural) return signed is
  begin if n >= v'length then return resize(v, n); else return signed(resize(unsigned(v), n)); end if; end;

  function fill(left, right : integer; b : std_logic) return std_logic_vector is
    variable rising : std_logic_vector(left to right);
    variable falling : std_logic_vector(left downto right);
  begin
    if left < right then
      rising := (others => b);
      return rising;
    end if;
    falling := (others => b);
    return falling;
  end;
  function fill(left, right : integer; b : std_logic) return unsigned is
  begin return unsigned(std_logic_vector'(fill(left, right, b))); end;
  function fill(left, right : integer; b : std_logic) return signed is
  begin return signed(std_logic_vector'(fill(left, right, b))); end;

  function put(v : std_logic_vector; low, high : integer; b : std_logic) return std_logic_vector is
    variable result : std_logic_vector(v'range);
  begin
    for i in v'range loop
      if i >= low and i <= high then result(i) := b; else result(i) := v(i); end if;
    end loop;
    return result;
  end;
  function put(v : unsigned; low, high : integer; b : std_logic) return unsigned is
  begin return unsigned(put(std_logic_vector(v), low, high, b)); end;
  function put(v : signed; low, high : integer; b : std_logic) return signed is
  begin return signed(put(std_logic_vector(v), low, high, b)); end;

  function part(v : std_logic_vector; low, n : integer) return std_logic_vector is
    variable result : std_logic_vector(n - 1 downto 0);
  begin
    for i in 0 to n - 1 loop
      if v'left < v'right then result(n - 1 - i) := v(low + i); else result(i) := v(low + i); end if;
    end loop;
    return result;
  end;
  function part(v : unsigned; low, n : integer) return unsigned is
  begin return unsigned(part(std_logic_vector(v), low, n)); end;
  function part(v : signed; low, n : integer) return signed is
  begin return signed(part(std_logic_vector(v), low, n)); end;

  function unfolded(v : std_logic_vector; zero : integer) return std_logic_vector is
  begin if zero = 0 then return v; else return not v; end if; end;
  function unfolded(v : unsigned; zero : integer) return unsigned is
  begin if zero = 0 then return v; else return not v; end if; end;
  function unfolded(v : signed; zero : integer) return signed is
  begin if zero = 0 then return v; else return not v; end if; end;

  function nth(n : natural; v : std_logic_vector) return std_logic is
  begin if v'left < v'right then return v(v'left + n); else return v(v'left - n); end if; end;

  function one_if(b : boolean) return natural is
  begin if b then return 1; else return 0; end if; end;

  function larger(a, b : integer) return integer is begin return choose(a, a > b, b); end;
  function power_above(n : natural) return natural is
    variable power : natural := 1;
  begin
    while power <= n loop power := 2 * power; end loop;
    return power;
  end;

  function choose(a : std_logic_vector; c : boolean; b : std_logic_vector) return std_logic_vector is
  begin if c then return a; else return b; end if; end;
  function choose(a : unsigned; c : boolean; b : unsigned) return unsigned is
  begin if c then return a; else return b; end if; end;
  function choose(a : signed; c : boolean; b : signed) return signed is
  begin if c then return a; else return b; end if; end;
  function choose(a : std_logic; c : boolean; b : std_logic) return std_logic is
  begin if c then return a; else return b; end if; end;
  function choose(a : integer; c : boolean; b : integer) return integer is
  begin if c then return a; else return b; end if; end;

  function cut(i : integer; n : natural) return unsigned is begin return unsigned(to_signed(i, n)); end;
  function cut(i : integer; n : natural) return signed is begin return to_signed(i, n); end;

  function wrapped(i : integer; n : natural) return integer is
  begin if n < 32 then return to_integer(to_signed(i, n)); else return i; end if; end;

  function number(b : std_ulogic; n : natural) return unsigned is
  begin return resize(unsigned'(0 => b), n); end;

  function level(b : boolean) return std_ulogic is begin return choose('1', b, '0'); end;

  function to_logic(v : bit_vector) return std_logic_vector is
    variable result : std_logic_vector(v'length - 1 downto 0);
  begin result := to_stdlogicvector(v); return result; end;
  function to_bits(v : std_logic_vector) return bit_vector is
    variable result : bit_vector(v'length - 1 downto 0);
  begin result := to_bitvector(v); return result; end;

  function with_sign(v : signed; n : natural) return signed is
    variable narrow : signed(n - 1 downto 0);
  begin
    narrow := fit(v, n);
    if n > 0 and n < v'length then narrow(n - 1) := v(v'left); end if;
    return narrow;
  end;

  function quotient(l, r : unsigned) return unsigned is
    constant n : natural := larger(l'length, r'length);
  begin return fit(l, n) / fit(r, n); end;

  function quotient(l, r : signed) return signed is
    constant n : natural := larger(l'length + 1, r'length);
  begin return fit(l, n) / fit(r, n); end;

  function remainder(l, r : unsigned) return unsigned is
    constant n : natural := larger(l'length, r'length);
  begin
    if n < 32 then return to_unsigned(to_integer(l) mod to_integer(r), n); end if;
    return fit(l, n) - fit(quotient(l, r) * r, n);
  end;

  function remainder(l, r : signed) return signed is
    constant n : natural := larger(l'length + 1, r'length);
  begin return fit(l, n) - fit(quotient(l, r) * r, n); end;

  function modulus(l, r : unsigned) return unsigned is begin return remainder(l, r); end;

  function modulus(l, r : signed) return signed is
    variable rest : signed(r'length - 1 downto 0);
  begin
    rest := fit(remainder(l, r), r'length);
    if rest = 0 or rest(rest'left) = r(r'left) then return rest; else return rest + r; end if;
  end;

  function least_quotient(l : integer; r : signed) return signed is
    variable overflows : boolean := false;
  begin
    for n in r'length to 31 loop overflows := overflows or l = -2 ** (n - 1); end loop;
    if overflows and r = to_signed(-1, r'length) then
      return to_signed(l, larger(33, r'length));
    end if;
    return quotient(to_signed(l, 32), r);
  end;

  function shifted(v : unsigned; left : integer) return unsigned is
  begin if left >= 0 then return shift_left(v, left); else return shift_right(v, -left); end if; end;
  function shifted(v : signed; left : integer) return signed is
  begin if left >= 0 then return shift_left(v, left); else return shift_right(v, -left); end if; end;

  function rotated(v : std_logic_vector; left : integer) return std_logic_vector is
    variable places : natural;
  begin
    places := left mod v'length;
    return std_logic_vector(shift_left(unsigned(v), places) or shift_right(unsigned(v), v'length - places));
  end;

  function dragged(v : bit_vector; left : integer) return bit_vector is
    variable bits : signed(v'length - 1 downto 0);
  begin
    bits := signed(to_stdlogicvector(v));
    if left > 0 and bits(0) = '1' then bits := not shifted(not bits, left); else bits := shifted(bits, left); end if;
    return to_bitvector(std_logic_vector(bits));
  end;

  -- No signal is, once it is synthesised.
  function is_unknown(b : std_ulogic) return boolean is begin return to_bit(b, '0') /= to_bit(b, '1'); end;

  function has_unknowns(v : std_logic_vector) return boolean is
    variable found : boolean := false;
  begin for i in v'range loop found := found or is_unknown(v(i)); end loop; return found; end;

  function only_bits(v : std_logic_vector; other : std_ulogic) return std_logic_vector is
  begin return choose(fill(v'length - 1, 0, other), has_unknowns(v), fit(v, v'length)); end;

  function matches(l, r : std_ulogic) return boolean is
  begin return to_bit(l) = to_bit(r) or is_unknown(l) or is_unknown(r); end;

  function matches(l, r : std_logic_vector) return boolean is
    variable alike : boolean := true;
  begin
    if l'length /= r'length then return false; end if;
    for i in 0 to l'length - 1 loop alike := alike and matches(nth(i, l), nth(i, r)); end loop;
    return alike;
  end;

  function order(l, r : std_logic_vector) return integer is
    variable a, b : unsigned(l'length + r'length - 1 downto 0);
  begin
    a := shift_left(resize(unsigned(l), a'length), r'length);
    b := shift_left(resize(unsigned(r), b'length), l'length);
    if a < b then return -1; elsif a > b then return 1; else return l'length - r'length; end if;
  end;


  function or_of_all(v : std_logic_vector) return std_ulogic is begin return not nor_of_all(v); end;
  function nor_of_all(v : std_logic_vector) return std_ulogic is begin return level(unsigned(v) = 0); end;
  function and_of_all(v : std_logic_vector) return std_ulogic is begin return nor_of_all(not v); end;
  function nand_of_all(v : std_logic_vector) return std_ulogic is begin return not and_of_all(v); end;
  function xnor_of_all(v : std_logic_vector) return std_ulogic is begin return not xor_of_all(v); end;
  function xor_of_all(v : std_logic_vector) return std_ulogic is
    variable odd : std_ulogic := '0';
  begin for i in v'range loop odd := odd xor v(i); end loop; return odd; end;
end;
