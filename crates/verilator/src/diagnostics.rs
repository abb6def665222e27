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
    let pattern = regex(r"(?m)^%(Error|Warning)(?:-(\w+))?: (?:(.+?):(\d+):(?:(\d+):)? )?(.*)$");
    let found = pattern.captures_iter(stderr).map(|parts| {
        let part = |number| Some(parts.get(number)?.as_str());
        let suffix = part(2).map(|code| format!(" [{code}]"));
        Diagnostic {
            is_error: &parts[1] == "Error",
            code: part(2).unwrap_or_default().to_owned(),
            place: part(3).map(|file| (file.to_owned(), parts[4].parse().unwrap_or(0))),
            column: part(5).and_then(|column| column.parse().ok()),
            message: parts[6].to_owned() + &suffix.unwrap_or_default(),
        }
    });
    let noise = ["Exiting due to", "Command Failed", "This may be because"];
    Vec::from_iter(found.filter(|it| !noise.iter().any(|start| it.message.starts_with(start))))
}
