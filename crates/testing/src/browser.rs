//! A real Chromium with one tab, driven through its DevTools protocol as a user would drive it.

use base64::prelude::{BASE64_STANDARD, Engine};
use host::tool::Group;
use serde_json::{Value, json};
use signal::Frame;
use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;
use tungstenite::WebSocket;
use tungstenite::stream::MaybeTlsStream;

const INSTALL: &str =
    "this needs Chromium; install it with `scripts/setup --tests`, or name it in CHROMIUM";
const OPTIONS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --disable-dev-shm-usage --remote-debugging-port=0";
/// It only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(200);

pub struct Browser {
    socket: WebSocket<MaybeTlsStream<TcpStream>>,
    session: Value,
    calls: u64,
    /// What the browser has told unasked, such as each request and each error of a script.
    pub events: Vec<Value>,
    _processes: Group,
    _profile: TempDir,
}

impl Browser {
    pub fn start() -> Self {
        let (profile, processes) = (TempDir::new().unwrap(), Group::new().unwrap());
        let mut command = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
        command.args(OPTIONS.split(' '));
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        // It does not start as root with its sandbox.
        command.args((profile.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
        command.stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = processes.spawn(&mut command, None).expect(INSTALL);
        let mut said = BufReader::new(child.stderr.take().unwrap())
            .lines()
            .map_while(Result::ok);
        let url =
            said.find_map(|line| Some(line.strip_prefix("DevTools listening on ")?.to_owned()));
        std::thread::spawn(move || (said.count(), child.wait()));
        let mut browser = Self {
            socket: tungstenite::connect(url.expect(INSTALL)).unwrap().0,
            session: Value::Null,
            calls: 0,
            events: Vec::new(),
            _processes: processes,
            _profile: profile,
        };
        let mut tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        tab["flatten"] = true.into();
        browser.session = browser.call("Target.attachToTarget", tab)["sessionId"].clone();
        for domain in ["Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Page.bringToFront", json!({}));
        browser.call(
            "Emulation.setFocusEmulationEnabled",
            json!({"enabled": true}),
        );
        let laptop = json!({"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", laptop);
        browser
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": parameters});
        if !self.session.is_null() {
            call["sessionId"] = self.session.clone();
        }
        self.socket.send(call.to_string().into()).unwrap();
        loop {
            let mut answer: Value =
                serde_json::from_slice(&self.socket.read().unwrap().into_data()).unwrap();
            if answer["id"] == self.calls {
                assert!(answer["error"].is_null(), "{method}: {answer}");
                return answer["result"].take();
            }
            if !answer["method"]
                .as_str()
                .unwrap_or_default()
                .contains("webSocketFrame")
            {
                self.events.push(answer);
            }
        }
    }

    pub fn go(&mut self, url: &str) {
        self.call("Page.navigate", json!({"url": url}));
        self.until("document.readyState == 'complete'");
    }

    /// The value of some JavaScript, in which `$` finds an element. It is null if that throws.
    pub fn value(&mut self, script: &str) -> Value {
        let script = format!("{{ const $ = (it) => document.querySelector(it); {script} }}");
        let call = json!({"expression": script, "returnByValue": true, "awaitPromise": true});
        self.call("Runtime.evaluate", call)["result"]["value"].take()
    }

    #[track_caller]
    pub fn until(&mut self, condition: &str) {
        let started = Instant::now();
        while self.value(&format!("Boolean({condition})")) != true {
            let page = || self.value("document.body.innerText");
            assert!(
                started.elapsed() < PATIENCE,
                "never `{condition}` in {}",
                { page }()
            );
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Waits until an element shows this text.
    #[track_caller]
    pub fn sees(&mut self, selector: &str, text: &str) {
        let element = format!("$({})", json!(selector));
        self.until(&format!(
            "{element}.checkVisibility() && {element}.innerText.includes({})",
            json!(text)
        ));
    }

    /// The point that lies so far across an element and down it, from 0 to 1.
    #[track_caller]
    pub fn point(&mut self, selector: &str, (across, down): (f64, f64)) -> (f64, f64) {
        let element = format!("$({})", json!(selector));
        self.until(&format!("{element}.checkVisibility()"));
        let script = format!(
            "{element}.scrollIntoView({{block: 'nearest'}}); const box = {element}.getBoundingClientRect();
             [box.x + {across} * box.width, box.y + {down} * box.height]"
        );
        serde_json::from_value(self.value(&script)).unwrap()
    }

    /// `kind` is `Moved`, `Pressed` or `Released`.
    pub fn mouse(&mut self, kind: &str, (x, y): (f64, f64)) {
        let button = if kind == "Moved" { "none" } else { "left" };
        let event = json!({"type": format!("mouse{kind}"), "x": x, "y": y, "button": button, "clickCount": 1});
        self.call("Input.dispatchMouseEvent", event);
    }

    pub fn click_at(&mut self, point: (f64, f64)) {
        for kind in ["Moved", "Pressed", "Released"] {
            self.mouse(kind, point);
        }
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let point = self.point(selector, (0.5, 0.5));
        self.click_at(point);
    }

    /// `code` is such as `KeyW`, `Digit3`, `ArrowUp` or `Shift+Enter`.
    pub fn key(&mut self, code: &str, is_down: bool) {
        let (shift, code) = code
            .strip_prefix("Shift+")
            .map_or((0, code), |code| (8, code));
        let letter = code.strip_prefix("Key").or(code.strip_prefix("Digit"));
        let (key, text, number) = match code {
            "Space" => (" ".to_owned(), " ", 32),
            "Enter" => (code.to_owned(), "\r", 13),
            "Tab" => (code.to_owned(), "", 9),
            _ => (letter.map_or(code.to_owned(), str::to_lowercase), "", 0),
        };
        let kind = if is_down { "keyDown" } else { "keyUp" };
        let event = json!({"type": kind, "code": code, "key": key, "text": text, "windowsVirtualKeyCode": number, "modifiers": shift});
        self.call("Input.dispatchKeyEvent", event);
    }

    pub fn press(&mut self, code: &str) {
        self.key(code, true);
        self.key(code, false);
    }

    /// Replaces a field's text, and presses Enter.
    #[track_caller]
    pub fn enter(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.value("document.activeElement.select()");
        self.call("Input.insertText", json!({"text": text}));
        self.press("Enter");
    }

    /// What the user sees of an element.
    pub fn screenshot(&mut self, selector: &str) -> Frame {
        let ((x, y), (right, bottom)) = (
            self.point(selector, (0.0, 0.0)),
            self.point(selector, (1.0, 1.0)),
        );
        let clip = json!({"x": x.round(), "y": y.round(), "width": right - x, "height": bottom - y, "scale": 1});
        let shot = self.call("Page.captureScreenshot", json!({"clip": clip}));
        png(shot["data"].as_str().unwrap())
    }
}

pub fn png(base64: &str) -> Frame {
    Frame::from_png(&BASE64_STANDARD.decode(base64).unwrap()).unwrap()
}
