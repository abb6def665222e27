//! The HTTP server. It has the page's files and one WebSocket, all behind a random token.

use crate::display::Display;
use crate::player::Event;
use crate::tab;
use anyhow::{Context, Result, anyhow};
use axum::Router;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::{State, WebSocketUpgrade};
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use host::cache::digest;
use include_dir::{Dir, include_dir};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Mutex};

static PAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/page");
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
                      connect-src 'self'; base-uri 'none'; form-action 'none'";
/// Far more than any command.
const LONGEST_MESSAGE: usize = 64 << 10;

pub struct Server {
    listener: TcpListener,
    token: String,
    /// Leads to the token, once. Other users of a machine can read the browser's command line.
    ticket: Option<String>,
}

struct Shared {
    token: String,
    ticket: Mutex<Option<String>>,
    display: Display,
    events: SyncSender<Event>,
}

fn secret() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| anyhow!("cannot make a random token: {error}"))?;
    Ok(host::files::hex(&bytes))
}

/// By their digests, so that the time taken tells nothing.
fn is_same(secret: &str, given: &str) -> bool {
    digest(&secret) == digest(&given)
}

impl Server {
    /// Port 0 is any that is free.
    pub fn bind(port: u16) -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let refused = format!("cannot listen on port {port}; give another --port, or none");
        Ok(Self {
            listener: listener.context(refused)?,
            token: secret()?,
            ticket: None,
        })
    }

    fn url_with(&self, secret: &str) -> Result<String> {
        Ok(format!("http://{}/{secret}/", self.listener.local_addr()?))
    }

    pub fn url(&self) -> Result<String> {
        self.url_with(&self.token)
    }

    pub fn open_a_browser(&mut self) -> Result<()> {
        let ticket = secret()?;
        let url = self.url_with(&ticket)?;
        self.ticket = Some(ticket);
        match std::env::var("BROWSER") {
            Ok(browser) if !browser.is_empty() => open::with_detached(url, browser)?,
            _ => open::that_detached(url)?,
        }
        Ok(())
    }

    pub(crate) fn start(self, display: Display, events: SyncSender<Event>) -> Result<()> {
        let shared = Shared {
            token: self.token,
            ticket: Mutex::new(self.ticket),
            display,
            events,
        };
        let routes = Router::new().fallback(get(answer));
        let routes = routes.with_state(Arc::new(shared));
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_all().build()?;
        self.listener.set_nonblocking(true)?;
        let listener =
            runtime.block_on(async { tokio::net::TcpListener::from_std(self.listener) })?;
        let listener =
            axum::serve::ListenerExt::tap_io(listener, |stream| _ = stream.set_nodelay(true));
        let serve = async { axum::serve(listener, routes).await };
        std::thread::Builder::new().spawn(move || runtime.block_on(serve))?;
        Ok(())
    }
}

async fn answer(
    State(shared): State<Arc<Shared>>,
    uri: Uri,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Response {
    let path = uri.path().trim_start_matches('/');
    let (given, name) = path.split_once('/').unwrap_or((path, ""));
    let take_the_ticket = || shared.ticket.lock().ok()?.take_if(|it| is_same(it, given));
    let has_token = is_same(&shared.token, given);
    if has_token && path == given || take_the_ticket().is_some() {
        return Redirect::to(&format!("/{}/", shared.token)).into_response();
    }
    if !has_token {
        let advice = "Open the whole address that `vgabench view` printed. It is new each time.\n";
        return (StatusCode::FORBIDDEN, advice).into_response();
    }
    if let ("socket", Ok(upgrade)) = (name, upgrade) {
        let (display, events) = (shared.display.clone(), shared.events.clone());
        let upgrade = upgrade.max_message_size(LONGEST_MESSAGE);
        let upgrade = upgrade.max_frame_size(LONGEST_MESSAGE);
        return upgrade.on_upgrade(|socket| tab::serve(socket, display, events));
    }
    file(if name.is_empty() { "index.html" } else { name })
        .unwrap_or(StatusCode::NOT_FOUND.into_response())
}

fn file(name: &str) -> Option<Response> {
    let kind = match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    Some((headers, PAGE.get_file(name)?.contents()).into_response())
}
