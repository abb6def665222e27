//! Who can reach the server, what it gives out, and what a tab cannot do to it.

use super::{BACKGROUND, BOX, SOURCE, console, open};
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use testing::project::Project;
use testing::workbench::Server;

/// The server's address, and its token.
fn parts(url: &str) -> (&str, &str) {
    url.trim_start_matches("http://")
        .trim_end_matches('/')
        .split_once('/')
        .unwrap()
}

/// The whole answer, to a path just as it is written.
fn request(url: &str, method: &str, path: &str) -> String {
    let (mut stream, mut answer) = (TcpStream::connect(parts(url).0).unwrap(), String::new());
    write!(stream, "{method} {path} HTTP/1.0\r\n\r\n").unwrap();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

fn socket_of(url: &str) -> String {
    url.replace("http", "ws") + "socket"
}

#[test]
fn every_request_needs_the_token_and_gets_only_the_page() {
    let project = Project::of("console");
    let start = || Server::start(project.command().args(["view", "design", "--no-open"]));
    let (server, other) = (start(), start());
    let (url, (address, token)) = (&server.url, parts(&server.url));
    assert!(address.starts_with("127.0.0.1:") && token.len() == 32);
    let status = |method, path: &str| request(url, method, path)[9..12].to_owned();
    for wrong in ["", &token[1..], &token.to_uppercase(), parts(&other.url).1] {
        for name in ["", "index.html", "main.js", "socket"] {
            assert_eq!(
                status("GET", &format!("/{wrong}/{name}")),
                "403",
                "{wrong}/{name}"
            );
        }
        assert!(tungstenite::connect(socket_of(&url.replace(token, wrong))).is_err());
    }
    assert!(!request(url, "GET", "/").contains(token));
    assert_eq!(status("GET", &format!("/{token}/")), "200");
    assert_eq!(status("PUT", &format!("/{token}/index.html")), "405");
    let source = project.source(SOURCE).display().to_string();
    for name in [
        "design/console.v",
        "../design/console.v",
        "%2e%2e/main.js",
        "protocol.d.ts",
        &source,
    ] {
        assert_eq!(status("GET", &format!("/{token}/{name}")), "404", "{name}");
    }

    let port = address.split_once(':').unwrap().1;
    project
        .run(&format!("view design --port {port}"))
        .refuses("give another --port");
    #[cfg(target_os = "linux")]
    {
        let listening = format!(":{:04X} 00000000:0000 0A", port.parse::<u16>().unwrap());
        let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
        assert!(sockets.contains(&format!("0100007F{listening}")));
    }
}

#[test]
fn the_browser_is_given_an_address_that_works_only_once() {
    let script = "#!/bin/sh\necho \"$1\" > opened.part && mv opened.part opened\n";
    let project = Project::of("console");
    std::fs::write(project.path("browser"), script).unwrap();
    std::fs::set_permissions(project.path("browser"), PermissionsExt::from_mode(0o755)).unwrap();
    let server = Server::start(
        project
            .command()
            .args(["view", "design"])
            .env("BROWSER", project.path("browser")),
    );
    let opened = (0..6000).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        std::fs::read_to_string(project.path("opened")).ok()
    });
    let (opened, token) = (opened.unwrap(), parts(&server.url).1);
    let path = format!("/{}/", parts(opened.trim()).1);
    assert!(!opened.contains(token));
    assert!(request(&server.url, "GET", &path).contains(&format!("location: /{token}/")));
    assert!(request(&server.url, "GET", &path).contains("403"));
}

#[test]
fn only_the_designs_own_sources_are_given_out_and_none_is_written() {
    let project = Project::of("console").with_file("notes.txt", "private");
    let (secret, files) = (project.path("secret.v"), project.files(""));
    std::fs::write(&secret, "private").unwrap();
    let mut page = open(&project, "design");
    page.shows((0, 0), BACKGROUND);
    let (mut socket, _) = tungstenite::connect(socket_of(&page.server.url)).unwrap();
    socket.send("\"ready\"".into()).unwrap();
    socket.read().unwrap();
    let mut lines_of = |file: &str| {
        let request = json!({"source": {"file": file, "line": 1, "is_of_the_picture": true}});
        socket.send(request.to_string().into()).unwrap();
        let answer: Value = serde_json::from_slice(&socket.read().unwrap().into_data()).unwrap();
        answer["lines"].as_array().unwrap().len()
    };
    assert!(lines_of("design/console.v") > 30);
    for other in [
        "design/notes.txt",
        "secret.v",
        "design/../secret.v",
        secret.to_str().unwrap(),
    ] {
        assert_eq!(lines_of(other), 0, "{other}");
    }
    page.press("F12");
    page.sees("#notice", "Saved");
    assert!(project.files("") == files);

    // Nor does a source get another file shown by claiming to be it.
    let claim = format!("`line 1 \"{}\" 0\nwire wire box =", secret.display());
    let _project = project.edit(SOURCE, "wire box =", &claim);
    page.sees("#findings", "syntax error");
    page.click("#findings button.place");
    page.sees("#place", "is not one of the design's own sources");
    page.until("!document.body.innerText.includes('private')");
}

#[test]
fn users_text_stays_text() {
    let markup = "<img src=x onerror=alert(1)>";
    let project = Project::of("console").in_folder(markup);
    let project = project.edit(SOURCE, "x < 752);", &format!("x <= 752); // {markup}"));
    let project = project.edit(SOURCE, "12'hF80;", &format!("12'hF80; // </li>{markup}"));
    let mut page = testing::workbench::Workbench::open(project.command().args(["view", markup]));
    page.sees("#name", markup);
    page.sees("#findings .excerpt", markup);
    page.click("#findings button.place");
    page.sees("#lines", markup);
    page.shows((100, 220), BOX);
    let pixel = page.point("#screen", (0.19, 0.46));
    page.click_at(pixel);
    page.sees("#answer", markup);
    page.click("#signals-tab");
    page.enter("#signal", markup);
    page.sees("#notice", markup);
    assert_eq!(
        page.value("document.querySelectorAll('img:not([src^=data])').length"),
        1
    );
    page.has_behaved();
}

#[test]
fn tabs_that_never_read_or_talk_nonsense_hold_up_nothing_and_a_closed_one_lets_go() {
    let (_project, mut page) = console();
    let connect = || tungstenite::connect(socket_of(&page.server.url)).unwrap().0;
    let (mut deaf, mut closed) = (connect(), connect());
    for nonsense in [
        "{",
        "\"fly\"",
        r#"{"go_to": -1}"#,
        r#"{"toggle": "nothing"}"#,
        r#"{"key": {"code": "", "is_down": true}}"#,
    ] {
        deaf.send(nonsense.into()).unwrap();
    }
    // These answers are more than the sockets between them hold.
    let source =
        json!({"source": {"file": "design/console.v", "line": 1, "is_of_the_picture": true}});
    for request in [
        r#"{"raster": true}"#.to_owned(),
        "\"ready\"".to_owned(),
        source.to_string(),
    ]
    .iter()
    .cycle()
    .take(1500)
    {
        deaf.send(request.as_str().into()).unwrap();
    }
    closed
        .send(r#"{"button": {"name": "btnR", "is_down": true}}"#.into())
        .unwrap();
    page.shows((102, 220), BACKGROUND);
    drop(closed);
    page.until("$('[aria-label=btnR]').ariaPressed == 'false'");
    page.sees("#verdict", "PASS");
    page.plays_on(30);
    #[cfg(target_os = "linux")]
    {
        // Each of these frames is three megabytes.
        let before = page.server.resident_kilobytes();
        page.plays_on(300);
        assert!(page.server.resident_kilobytes() < before + 30_000);
    }
}
