//! One tab's WebSocket: its requests come in, and what has changed goes out when it is ready for that.

use crate::command::{Action, Command, Request};
use crate::display::{Contents, Display, Sources};
use crate::player::Event;
use axum::extract::ws::{Message, WebSocket};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, TrySendError};
use std::time::Duration;
use text::words::printable;

const LINES_AROUND: usize = 300;
const LONGEST_LINE: usize = 1000;

pub async fn serve(mut socket: WebSocket, display: Display, events: SyncSender<Event>) {
    let (mut contents, mut sent) = (display.watch(), Contents::default());
    let (mut updates_wanted, mut has_raster) = (0u8, false);
    contents.mark_changed();
    tell(&events, Event::Opened).await;
    loop {
        let answer = tokio::select! {
            message = socket.recv() => {
                let Some(Ok(message)) = message else { break };
                let Ok(request) = serde_json::from_slice(&message.into_data()) else { continue };
                match request {
                    Request::Ready => updates_wanted = updates_wanted.saturating_add(1),
                    Request::Raster(is_wanted) => {
                        (has_raster, sent.picture) = (is_wanted, None);
                        contents.mark_changed();
                    }
                    Request::ForThePlayer(command) => tell(&events, Event::Asked(command)).await,
                    Request::Source { file, line, is_of_the_picture } => {
                        let sources = if is_of_the_picture { &sent.sources_of_the_picture } else { &sent.sources_of_the_report };
                        let _ = socket.send(excerpt(sources, &file, line).to_string().into()).await;
                    }
                }
                continue;
            }
            Ok(()) = contents.changed(), if updates_wanted > 0 => contents.borrow_and_update().clone(),
        };
        let message = update(&sent, &answer, has_raster);
        (sent, updates_wanted) = (answer, updates_wanted - 1);
        if socket.send(Message::binary(message)).await.is_err() {
            break;
        }
    }
    tell(&events, Event::Asked(Command::ByHand(Action::LetGo))).await;
}

/// Waits for room without holding up other tabs.
async fn tell(events: &SyncSender<Event>, mut event: Event) {
    while let Err(TrySendError::Full(unsent)) = events.try_send(event) {
        event = unsent;
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

/// The length of some JSON, that JSON with the panels that have changed, and then any new picture's runs.
fn update(old: &Contents, new: &Contents, has_raster: bool) -> Vec<u8> {
    let mut panels = BTreeMap::new();
    for (name, panel) in &new.panels {
        if !old
            .panels
            .get(name)
            .is_some_and(|it| Arc::ptr_eq(it, panel))
        {
            panels.insert(*name, &**panel);
        }
    }
    let mut runs = Vec::new();
    let picture;
    if let Some((shown, timing)) = &new.picture
        && !old
            .picture
            .as_ref()
            .is_some_and(|it| Arc::ptr_eq(&it.0, shown))
    {
        let raster = shown.raster.as_ref().filter(|_| has_raster);
        let frame = raster.unwrap_or(&shown.picture);
        let band = |it: report::Band| json!({"from": it.span.start, "to": it.span.end, "is_pulse": it.is_a_pulse(), "label": it.label});
        let axes = raster
            .into_iter()
            .flat_map(|it| report::blanking(it, &shown.measured, timing));
        let bands =
            Value::from_iter(axes.map(|bands| Value::from_iter(bands.into_iter().map(band))));
        picture = json!({"width": frame.width(), "height": frame.height(), "bands": bands});
        panels.insert("picture", &picture);
        runs = frame.runs();
    }
    let mut text = serde_json::to_vec(&panels).unwrap_or_default();
    // The page reads the runs as words, which must be aligned.
    text.resize(text.len().next_multiple_of(4), b' ');
    [
        &(text.len() as u32).to_le_bytes(),
        &text[..],
        runs.as_flattened(),
    ]
    .concat()
}

/// The lines around one. A file that is not among the sources has none.
fn excerpt(sources: &Sources, file: &str, line: usize) -> Value {
    let before = line.saturating_sub(LINES_AROUND + 1);
    let lines = sources.get(file).map_or("", String::as_str).lines();
    let shown = |text: &str| printable(&String::from_iter(text.chars().take(LONGEST_LINE)));
    let lines = Vec::from_iter(lines.skip(before).take(2 * LINES_AROUND + 1).map(shown));
    json!({"file": file, "line": line, "first": before + 1, "lines": lines})
}
