-- Functions of math_real, in terms of those that every GHDL computes rightly.
library ieee;

package vgabench_reals is
  function arctan(y : real) return real;
  function arctan(y, x : real) return real;
  function cbrt(x : real) return real;
  function exp(x : real) return real;
  function log(x : real) return real;
  function log(x, base : real) return real;
  function log10(x : real) return real;
  function realmax(x, y : real) return real;
  function realmin(x, y : real) return real;
  function sign(x : real) return real;
  function sqrt(x : real) return real;
  function tan(x : real) return real;
  function trunc(x : real) return real;
end;

package body vgabench_reals is
  use ieee.math_real.math_e, ieee.math_real.math_pi, ieee.math_real.floor, ieee.math_real.log2, ieee.math_real."**";

  -- A result that should be whole is made so, since it is often rounded up or down next.
  function snapped(x : real) return real is
    constant whole : real := floor(x + 0.5);
  begin
    if x - whole < 1.0e-12 and whole - x < 1.0e-12 then return whole; end if;
    return x;
  end;

  function arctan(y : real) return real is begin return ieee.math_real.arctan(y); end;

  function arctan(y, x : real) return real is
  begin
    if x > 0.0 then return arctan(y / x); end if;
    if x = 0.0 then return sign(y) * math_pi / 2.0; end if;
    if y < 0.0 then return arctan(y / x) - math_pi; end if;
    return arctan(y / x) + math_pi;
  end;

  function cbrt(x : real) return real is begin return sign(x) * snapped((sign(x) * x) ** (1.0 / 3.0)); end;
  function exp(x : real) return real is begin return math_e ** x; end;
  function log(x : real) return real is begin return log(x, math_e); end;
  function log(x, base : real) return real is begin return snapped(log2(x) / log2(base)); end;
  function log10(x : real) return real is begin return log(x, 10.0); end;
  function realmax(x, y : real) return real is begin if x > y then return x; else return y; end if; end;
  function realmin(x, y : real) return real is begin if x < y then return x; else return y; end if; end;

  function sign(x : real) return real is
  begin if x > 0.0 then return 1.0; elsif x < 0.0 then return -1.0; else return 0.0; end if; end;

  function sqrt(x : real) return real is begin return snapped(realmax(x, 0.0) ** 0.5); end;
  function tan(x : real) return real is begin return ieee.math_real.sin(x) / ieee.math_real.cos(x); end;
  function trunc(x : real) return real is begin return sign(x) * floor(sign(x) * x); end;
end;
