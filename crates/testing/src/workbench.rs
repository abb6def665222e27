//! `vgabench view`, and its page in a browser.

use crate::browser::{Browser, png};
use host::tool::Group;
use signal::Frame;
use std::io::{BufRead, BufReader};
use std::ops::{Deref, DerefMut};
use std::process::{Child, Command, Stdio};

pub struct Server {
    pub process: Child,
    pub url: String,
    /// Ends it, even if the test is killed.
    group: Group,
}

impl Server {
    /// `view` is the whole command.
    pub fn start(view: &mut Command) -> Self {
        let group = Group::new().unwrap();
        let mut process = group.spawn(view.stdout(Stdio::piped()), None).unwrap();
        let first = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next();
        let url = first.expect("it prints its address").unwrap();
        Self {
            process,
            url,
            group,
        }
    }

    /// Of the program itself, as Linux counts it.
    pub fn resident_kilobytes(&self) -> u64 {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let (_, rest) = status.split_once("VmRSS:").unwrap();
        rest.split_whitespace().next().unwrap().parse().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.group.kill();
        let _ = self.process.wait();
    }
}

pub struct Workbench {
    browser: Browser,
    pub server: Server,
}

impl Workbench {
    pub fn open(view: &mut Command) -> Self {
        let (server, mut browser) = (Server::start(view.arg("--no-open")), Browser::start());
        browser.go(&server.url);
        Self { browser, server }
    }

    /// The number of the frame on the screen.
    pub fn frame(&mut self) -> u64 {
        self.value("Number($('#frame').dataset.shown)")
            .as_u64()
            .unwrap_or(0)
    }

    #[track_caller]
    pub fn shows_frame(&mut self, number: u64) {
        self.until(&format!(
            "$('#frame').dataset.shown == {number} && !$('#scan').hidden"
        ));
    }

    #[track_caller]
    pub fn plays_on(&mut self, frames: u64) {
        let end = self.frame() + frames;
        self.until(&format!("$('#frame').dataset.shown >= {end}"));
    }

    /// Gives the frame at which it came to rest.
    pub fn pause(&mut self) -> u64 {
        self.sees("#play", "Pause");
        self.click("#play");
        self.sees("#rate", "paused");
        self.frame()
    }

    #[track_caller]
    pub fn go_to(&mut self, number: u64) -> Frame {
        self.enter("#frame", &number.to_string());
        self.sees("#rate", "paused");
        self.shows_frame(number);
        self.picture()
    }

    /// The canvas's own pixels.
    pub fn picture(&mut self) -> Frame {
        let url = self.value("$('#screen').toDataURL()");
        png(url.as_str().unwrap().split_once(',').unwrap().1)
    }

    /// Waits until a pixel of the canvas has a colour that is not black.
    #[track_caller]
    pub fn shows(&mut self, (x, y): (u32, u32), rgb: u32) {
        let [_, red, green, blue] = rgb.to_be_bytes();
        let pixel = format!("$('#screen').getContext('2d').getImageData({x}, {y}, 1, 1).data");
        self.until(&format!("{pixel}.join() == '{red},{green},{blue},255'"));
    }

    /// Fails if a script threw, the page's policy was broken, or anything was fetched from elsewhere.
    #[track_caller]
    pub fn has_behaved(&mut self) {
        self.value("0");
        for event in &self.browser.events {
            let (kind, facts) = (&event["method"], &event["params"]);
            assert!(
                kind != "Runtime.exceptionThrown" && facts["entry"]["level"] != "error",
                "{event}"
            );
            if let Some(url) = facts["request"]["url"].as_str() {
                assert!(
                    url.starts_with(&self.server.url) || url.starts_with("data:"),
                    "{url}"
                );
            }
        }
    }
}

impl Deref for Workbench {
    type Target = Browser;

    fn deref(&self) -> &Browser {
        &self.browser
    }
}

impl DerefMut for Workbench {
    fn deref_mut(&mut self) -> &mut Browser {
        &mut self.browser
    }
}
