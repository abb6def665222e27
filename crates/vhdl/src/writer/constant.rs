//! The values of constant cells. `X`, `U` and `Z` become 0, as Verilator would have them.

use crate::netlist::Cell;

/// Half of the widest literal that Verilator accepts.
pub const MAX_LITERAL_BITS: usize = 1 << 15;

/// A constant's bits, the least significant first.
pub fn bits(cell: &Cell) -> Option<Vec<bool>> {
    let defined = |pair: usize| cell.parameter(2 * pair) & !cell.parameter(2 * pair + 1);
    let word: &dyn Fn(usize) -> u32 = match cell.kind.as_str() {
        "$const_X" | "$const_Z" => &|_| 0,
        "$const_UB32" | "$const_bit" => &|index| cell.parameter(index),
        "$const_UL32" | "$const_log" => &defined,
        "$const_SB32" => &|index| (cell.parameter(0) as i32 >> (31 * index.min(1))) as u32,
        _ => return None,
    };
    let width = cell.outputs.first()?.width as usize;
    let bit = |bit: usize| word(bit / 32) >> (bit % 32) & 1 == 1;
    Some((0..width).map(bit).collect())
}

pub fn has_a_metavalue(cell: &Cell) -> bool {
    let mut unknown = cell.parameters.iter().skip(1).step_by(2);
    cell.is(&["$const_X", "$const_Z"])
        || cell.is(&["$const_UL32", "$const_log"]) && unknown.any(|&word| word != 0)
}

pub fn number(bits: &[bool]) -> usize {
    bits.iter().rfold(0, |n, &bit| n << 1 | usize::from(bit))
}

pub fn literal(bits: &[bool]) -> String {
    if bits.len() > MAX_LITERAL_BITS {
        let parts: Vec<_> = bits.chunks(MAX_LITERAL_BITS).rev().map(literal).collect();
        return format!("{{{}}}", parts.join(", "));
    }
    let digit = |nibble| char::from(b"0123456789abcdef"[number(nibble)]);
    let digits: String = bits.chunks(4).rev().map(digit).collect();
    format!("{}'h{digits}", bits.len())
}

pub fn or_zero(bits: Option<&[bool]>) -> String {
    bits.map_or("'0".into(), literal)
}
