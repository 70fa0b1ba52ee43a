//! What makes a setting's value valid, whether it comes from the file or from the window.

use std::{net::SocketAddr, num::NonZeroU16};

use picket_core::{LatLon, Mode, Units};
use picket_cot::{
    Point,
    view::{ROLES, TEAMS, Team},
};

use picket_mesh::ble::Power;
use url::Url;

use crate::api::{CoordinateFormat, Theme};

/// Long enough for any name, and short enough for a label on the map.
const NAME_CHARACTERS: usize = 64;

/// A setting that is one of a few words.
pub(crate) trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }
}

impl Named for Mode {
    const NAMES: &[(&str, Self)] = &[("listen", Self::Listen), ("active", Self::Active)];
}

impl Named for Power {
    const NAMES: &[(&str, Self)] =
        &[("full", Self::Full), ("balanced", Self::Balanced), ("low", Self::Low)];
}

impl Named for Units {
    const NAMES: &[(&str, Self)] =
        &[("metric", Self::Metric), ("imperial", Self::Imperial), ("nautical", Self::Nautical)];
}

impl Named for Theme {
    const NAMES: &[(&str, Self)] =
        &[("dark", Self::Dark), ("daylight", Self::Daylight), ("night", Self::Night)];
}

impl Named for CoordinateFormat {
    const NAMES: &[(&str, Self)] =
        &[("decimal", Self::Decimal), ("dms", Self::Dms), ("mgrs", Self::Mgrs)];
}

pub(crate) fn callsign(text: &str) -> Result<String, String> {
    name(text, "callsign")
}

/// A standard role gets ATAK's spelling, because role chat matches it exactly.
pub(crate) fn role(text: &str) -> Result<String, String> {
    name(
        ROLES.into_iter().find(|role| role.eq_ignore_ascii_case(text.trim())).unwrap_or(text),
        "role",
    )
}

pub(crate) fn team(text: &str) -> Result<Team, String> {
    Team::named(text).ok_or_else(|| not_among(text, &TEAMS.map(|team| team.name)))
}

pub(crate) fn position(position: LatLon) -> Result<LatLon, String> {
    let point = Point::from(position).checked().map_err(|cause| cause.to_string())?;
    LatLon::of(point)
        .ok_or_else(|| "to TAK devices 0, 0 means no position; leave the position out".into())
}

pub(crate) fn name(text: &str, what: &str) -> Result<String, String> {
    let text = text.trim();
    if !(1..=NAME_CHARACTERS).contains(&text.chars().count()) {
        Err(format!("a {what} has 1 to {NAME_CHARACTERS} characters"))
    } else if text.contains(char::is_control) {
        Err(format!("a {what} is one line, without control characters"))
    } else {
        Ok(text.into())
    }
}

pub(crate) fn address(text: &str) -> Result<SocketAddr, String> {
    text.parse()
        .map_err(|_| format!("{text:?} is not an address and port, such as \"127.0.0.1:8480\""))
}

/// A web address. The text is not repeated in an error, since it may hold a token.
pub(crate) fn url(text: &str) -> Result<Url, String> {
    let url = Url::parse(text.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
    let url =
        url.ok_or("a URL begins with https:// or http://, as in \"https://gateway.example\"")?;
    let is_bare = url.username().is_empty()
        && url.password().is_none()
        && url.query().is_none()
        && url.fragment().is_none();
    is_bare.then_some(url).ok_or_else(|| "give the URL without an account, a query or a #".into())
}

/// For where passwords go, or keys come from.
pub(super) fn secure_url(text: &str) -> Result<Url, String> {
    let url = url(text)?;
    (url.scheme() == "https" || picket_links::is_loopback(&url))
        .then_some(url)
        .ok_or_else(|| "this must be https, unless it is on this computer".into())
}

pub(crate) fn peer(text: &str) -> Result<String, String> {
    let text = text.trim();
    let legible = |host: &str| {
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:[]".contains(c))
    };
    match text.rsplit_once(':') {
        Some((host, port)) if legible(host) && port.parse::<NonZeroU16>().is_ok() => {
            Ok(text.into())
        }
        _ => Err(format!("{text:?} is not a host and port, such as \"192.0.2.7:4700\"")),
    }
}

/// Says that `word` is none of `choices`, and which was probably meant.
pub(super) fn not_among(word: &str, choices: &[&str]) -> String {
    match nearest(word, choices) {
        Some(meant) => format!("{word:?} is not a choice; did you mean {meant:?}?"),
        None => format!("{word:?} is not a choice; use one of {}", choices.join(", ")),
    }
}

/// The choice that `word` looks like a slip for.
pub(super) fn nearest<'a>(word: &str, choices: &[&'a str]) -> Option<&'a str> {
    const ALIKE: f64 = 0.8;
    let likeness =
        |choice: &str| strsim::jaro_winkler(&word.to_lowercase(), &choice.to_lowercase());
    let alike = choices
        .iter()
        .map(|choice| (likeness(choice), *choice))
        .filter(|(score, _)| *score > ALIKE);
    alike.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}
