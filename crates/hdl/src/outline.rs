//! What choosing a top needs to know of a module or an entity, in either language.

use ports::Direction;

/// A module, entity, package or interface.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unit {
    pub name: String,
    /// Counted from 1.
    pub line: usize,
    pub is_package: bool,
    /// False for a bare declaration, such as a vendor tool's `_stub` file.
    pub has_body: bool,
    /// A VHDL package's body, whose declaration is in another file.
    pub is_only_a_body: bool,
    pub ports: Vec<(String, Direction)>,
    pub instances: Vec<Instance>,
    /// Names that may be packages which it needs.
    pub imports: Vec<String>,
}

/// A use of another unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instance {
    pub of: String,
    /// In Verilog, the offset of that name in the text.
    pub start: usize,
    pub line: usize,
    /// The ports that it connects by name.
    pub ports: Vec<String>,
    /// How many it connects by position.
    pub positional: usize,
    /// It connects the rest with `.*`.
    pub has_wildcard: bool,
    /// In Verilog, the name and the value of each that it sets. One by position has no name.
    pub parameters: Vec<(String, String)>,
}

/// A name without what lets it be a keyword: Verilog's `\do` or VHDL's `\in\`.
pub fn unescaped(name: &str) -> &str {
    name.trim_matches('\\')
}
