//! XML to an event: by Picket, by a bare pass of quick-xml, and by the `cot-proto` crate.

use std::{fs, hint::black_box, path::PathBuf, time::Instant};

use anyhow::{Result, ensure};
use picket_cot::{Event, text};
use quick_xml::{Reader, events::Event as Token};
use serde_json::{Value, json};

use crate::{quantile, samples::Sample};

/// The readers take turns, so that whatever else the computer does falls on all alike.
const ROUNDS: usize = 200;
const EVENTS_PER_ROUND: usize = 500;

const READERS: [fn(&str) -> bool; 3] = [
    |xml| black_box(Event::from_xml(xml)).is_ok(),
    |xml| bare_pass(xml).is_some(),
    |xml| black_box(cot_proto::detail::parse(xml)).is_ok(),
];

/// Gives nanoseconds an event, over those that all three accept.
pub(crate) fn run(files: &[PathBuf]) -> Result<Value> {
    let mut events = Vec::new();
    for file in files {
        events.push(text::decode_file(&fs::read(file)?).into_owned());
    }
    if files.is_empty() {
        events.extend((0..100).map(|subject| Sample::Position.write(subject, "HERON")));
    }
    events.retain(|xml| READERS.iter().all(|read| read(xml)));
    ensure!(!events.is_empty(), "no event is accepted by all three");

    let round: Vec<_> =
        events.iter().cycle().take(EVENTS_PER_ROUND.next_multiple_of(events.len())).collect();
    let mut times = READERS.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (read, times) in READERS.iter().zip(&mut times) {
            let start = Instant::now();
            round.iter().for_each(|xml| _ = read(black_box(xml)));
            times.push(start.elapsed().as_secs_f64() * 1e9 / round.len() as f64);
        }
    }
    let [picket, bare, cot_proto] = times.map(|mut times| quantile(&mut times, 0.5));
    Ok(json!({ "events": events.len(), "picket": picket, "bare": bare, "cot_proto": cot_proto }))
}

/// Visits every token and attribute with quick-xml's defaults, and keeps nothing.
fn bare_pass(xml: &str) -> Option<()> {
    let mut reader = Reader::from_str(xml);
    loop {
        match reader.read_event().ok()? {
            Token::Start(tag) | Token::Empty(tag) => {
                for attribute in tag.attributes() {
                    black_box(attribute.ok()?);
                }
            }
            Token::Eof => return Some(()),
            other => drop(black_box(other)),
        }
    }
}
