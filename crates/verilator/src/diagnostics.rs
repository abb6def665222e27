//! Verilator's messages, without its source excerpts and links.

use text::pattern::regex;

pub struct Diagnostic {
    pub is_error: bool,
    /// Such as `IMPLICIT`, or empty.
    pub code: String,
    /// The file and the line.
    pub place: Option<(String, usize)>,
    pub column: Option<usize>,
    pub message: String,
}

pub fn diagnostics(stderr: &str) -> Vec<Diagnostic> {
    let pattern = r"(?m)^%(Error|Warning)(?:-(\w+))?: (?:(.+?):(\d+):(?:(\d+):)? )?(.*)$";
    let pattern = regex(pattern);
    let found = pattern.captures_iter(stderr).map(|parts| Diagnostic {
        is_error: &parts[1] == "Error",
        code: parts.get(2).map_or("", |code| code.as_str()).to_owned(),
        place: (parts.get(3)).map(|file| (file.as_str().to_owned(), parts[4].parse().unwrap_or(0))),
        column: parts.get(5).and_then(|column| column.as_str().parse().ok()),
        message: match parts.get(2) {
            Some(code) => format!("{} [{}]", &parts[6], code.as_str()),
            None => parts[6].to_owned(),
        },
    });
    let noise = ["Exiting due to", "Command Failed", "This may be because"];
    found
        .filter(|d| !noise.iter().any(|start| d.message.starts_with(start)))
        .collect()
}
