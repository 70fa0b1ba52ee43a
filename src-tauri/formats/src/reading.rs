//! Detects a file's format from its content, and records what was imported or skipped.

use picket_cot::{
    Document, Event, Timestamp, Version, mesh,
    stream::{Decoder, Frame},
    text,
    view::Kind,
};
use serde::Serialize;
use ts_rs::TS;

use crate::{
    error::{GeometryError, ReadError},
    feature::{Label, Outline},
    geojson, gpx, kml,
};

/// Maximum size of a file of markers and shapes.
pub const MAX_BYTES: usize = Document::MAX_BYTES;

/// Maximum markers and shapes in one import.
const MAX_EVENTS: usize = 50_000;

/// Maximum number of different skip reasons that are kept.
const MAX_REASONS: usize = 50;

/// Things that were left out, for one reason.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Skipped {
    /// The first of them. Text from the file.
    pub what: String,
    /// Why.
    pub why: String,
    /// How many.
    pub count: usize,
}

/// What has been read so far from the files of one import.
#[derive(Debug)]
pub struct Reading {
    /// The markers and shapes.
    pub events: Vec<Event>,
    /// What was left out.
    pub skipped: Vec<Skipped>,
    /// The names of the files that came in the same zip, to which a KML file may link.
    pub neighbours: Vec<String>,
    /// The prefix of generated uids.
    prefix: String,
    now: Timestamp,
}

impl Reading {
    /// An empty import. `prefix` must differ from every other import's.
    pub fn new(prefix: &str, now: Timestamp) -> Self {
        Self {
            events: Vec::new(),
            skipped: Vec::new(),
            neighbours: Vec::new(),
            prefix: prefix.into(),
            now,
        }
    }

    /// Reads CoT, KML, GPX or GeoJSON, and says whether it was one of those.
    pub fn read(&mut self, bytes: &[u8]) -> Result<bool, String> {
        self.read_any_format(bytes).map_err(|error| error.to_string())
    }

    fn read_any_format(&mut self, bytes: &[u8]) -> Result<bool, ReadError> {
        if mesh::is_frame(bytes) {
            let mut streamed = Decoder::new(Version::Protobuf);
            match mesh::decode(bytes) {
                Ok(message) => message.event.into_iter().for_each(|event| self.add_event(event)),
                Err(_) => self.read_stream(&mut streamed, bytes),
            }
            return Ok(true);
        }
        let text = text::decode_file(bytes);
        match Document::root_name(&text).map(str::to_ascii_lowercase).as_deref() {
            Some(_) if bytes.len() > MAX_BYTES => return Err(ReadError::TooLarge),
            Some("event") => self.read_stream(&mut Decoder::new(Version::Xml), text.as_bytes()),
            Some(root @ ("kml" | "gpx" | "events")) => {
                let document = Document::from_text(&text)?;
                match root {
                    "kml" => kml::read(&document, self),
                    "gpx" => gpx::read(&document, self),
                    _ => document
                        .all("event")
                        .for_each(|event| self.add_cot(Event::from_xml(event.outer_xml()))),
                }
            }
            _ if text.trim_start().starts_with('{') => return geojson::read(&text, self),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Notes that `what` was left out.
    pub fn skip(&mut self, what: &str, why: impl ToString) {
        let why = if self.skipped.len() < MAX_REASONS {
            why.to_string()
        } else {
            "there were further problems".into()
        };
        match self.skipped.iter_mut().find(|skipped| skipped.why == why) {
            Some(alike) => alike.count += 1,
            None => self.skipped.push(Skipped {
                what: what.trim().chars().take(100).collect(),
                why,
                count: 1,
            }),
        }
    }

    pub(crate) fn add(&mut self, label: &Label, outline: Result<Outline, GeometryError>) {
        let what =
            if label.name.trim().is_empty() { "A feature with no name" } else { &label.name };
        let pieces = outline.and_then(Outline::pieces).unwrap_or_else(|why| {
            self.skip(what, why);
            Vec::new()
        });
        for piece in pieces {
            match piece.to_event(&format!("{}-{}", self.prefix, self.events.len()), label, self.now)
            {
                Ok(event) => self.add_event(event),
                Err(cause) => self.skip(what, cause),
            }
        }
    }

    /// An area's outer ring, then its holes. CoT has no holes, so each becomes an outline.
    pub(crate) fn add_rings(
        &mut self,
        label: &Label,
        rings: impl Iterator<Item = Result<Vec<picket_cot::Point>, GeometryError>>,
    ) {
        let hole = Label {
            name: format!("{} (hole)", label.name),
            fill: Some(picket_cot::view::Color(0)),
            ..label.clone()
        };
        rings.enumerate().for_each(|(index, ring)| {
            self.add(if index == 0 { label } else { &hole }, ring.map(Outline::area))
        });
    }

    fn read_stream(&mut self, decoder: &mut Decoder, bytes: &[u8]) {
        for piece in bytes.chunks(64 * 1024) {
            decoder.push(piece);
            while let Some(frame) = decoder.poll() {
                match frame {
                    Ok(Frame::Event(event)) => self.add_event(event),
                    Ok(Frame::Auth(_)) => {}
                    Err(cause) => self.skip("An event", cause),
                }
            }
        }
        std::mem::replace(decoder, Decoder::new(Version::Xml))
            .finish()
            .into_iter()
            .for_each(|rest| self.add_cot(rest));
    }

    fn add_cot(&mut self, event: Result<Event, picket_cot::Error>) {
        match event {
            Ok(event) => self.add_event(event),
            Err(cause) => self.skip("An event", cause),
        }
    }

    fn add_event(&mut self, event: Event) {
        let what = event.callsign().unwrap_or(event.uid());
        match event.kind() {
            Kind::Entity if self.events.len() < MAX_EVENTS => self.events.push(event),
            Kind::Entity => self.skip(
                what,
                format_args!("an import holds at most {MAX_EVENTS} markers and shapes"),
            ),
            Kind::Alert => self.skip(what, "an alert from a file is not raised"),
            Kind::Chat | Kind::Delete | Kind::LinkControl | Kind::Other => {
                self.skip(what, "it is a message, not something for the map")
            }
        }
    }
}
