//! vhdl
