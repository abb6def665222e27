//! `view` in a real window, under Xvfb.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Command, Stdio};
use testing::project::Project;
use vgabench::{Colour, Frame};

const INSTALL: &str = "this needs Xvfb and xdotool; install them with `scripts/setup --tests`";

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// `view` on a display of its own. It is closed before the display is.
struct Window {
    view: Running,
    said: Lines<BufReader<ChildStderr>>,
    display: String,
    project: Project,
    _server: Running,
}

impl Window {
    fn open(project: Project, options: &str) -> Self {
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -nolisten tcp -screen 0 1280x1024x24".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Running(server.expect(INSTALL));
        let number = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next();
        let display = format!(":{}", number.unwrap().unwrap());
        let mut command = project.command();
        command
            .arg("view")
            .args(options.split(' '))
            .env("DISPLAY", &display);
        let mut view = Running(command.stderr(Stdio::piped()).spawn().unwrap());
        let said = BufReader::new(view.0.stderr.take().unwrap()).lines();
        let window = Self {
            view,
            said,
            display,
            project,
            _server: server,
        };
        window.xdotool("search --sync --onlyvisible --name ^vgabench windowfocus --sync");
        window
    }

    fn xdotool(&self, words: &str) {
        let status = Command::new("timeout")
            .args(["120", "xdotool"])
            .args(words.split(' '))
            .env("DISPLAY", &self.display)
            .status();
        assert!(status.unwrap().success(), "xdotool {words}: {INSTALL}");
    }

    fn screenshot(&mut self) -> Frame {
        self.xdotool("key F12");
        let saved = self
            .said
            .find_map(|line| Some(line.unwrap().strip_prefix("saved ")?.to_owned()));
        Frame::open(self.project.path(&saved.unwrap())).unwrap()
    }

    /// A screenshot may be of a frame from before the last key.
    fn comes_to_show(&mut self, is_it: impl Fn(&Frame) -> bool) -> bool {
        (0..50).any(|_| is_it(&self.screenshot()))
    }

    fn quit(mut self) {
        self.xdotool("key Escape");
        assert!(self.view.0.wait().unwrap().success());
    }
}

#[test]
fn an_arrow_key_moves_the_shape() {
    let mut window = Window::open(Project::empty(), "--lab shapes");
    let left_edge = |frame: &Frame| (0..640).find(|&x| frame.pixel(x, 240) == Colour::RED);
    assert_eq!(left_edge(&window.screenshot()), Some(271));
    window.xdotool("key Right");
    assert!(window.comes_to_show(|frame| left_edge(frame) == Some(276)));
    window.quit();
}

#[test]
fn a_design_with_a_keyboard_gets_the_real_one() {
    let mut window = Window::open(Project::of("typewriter"), "design");
    for (key, [a, b, c]) in [
        ("w", [0x1D, 0xF0, 0x1D]),
        ("Up", [0xE0, 0xF0, 0x75]),
        ("Escape", [0x76, 0xF0, 0x76]),
    ] {
        window.xdotool(&format!("key {key}"));
        assert!(
            window.comes_to_show(|frame| frame.pixel(0, 0) == Colour::rgb(a, b, c)),
            "{key}"
        );
    }
    window.xdotool("key F8");
    window.quit();
}
