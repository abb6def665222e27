//! The libraries that are not the user's own.

const LIBRARIES: [&str; 8] = [
    "unisim",
    "unimacro",
    "xpm",
    "xilinxcorelib",
    "altera",
    "altera_mf",
    "altera_lnsim",
    "lpm",
];

pub fn is_standard(library: &str) -> bool {
    ["ieee", "std"].contains(&library)
}

pub fn is_vendor(library: &str) -> bool {
    LIBRARIES.contains(&library)
}

/// Whether a library's packages come from somewhere other than the user's files.
pub fn is_supplied(library: &str) -> bool {
    is_standard(library) || is_vendor(library)
}
