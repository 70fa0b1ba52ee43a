//! What makes a setting's value valid.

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

/// Why a value is not valid.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ValueError {
    #[error("a {0} has 1 to {NAME_CHARACTERS} characters")]
    NameLength(&'static str),
    #[error("a {0} is one line, without control characters")]
    NameLines(&'static str),
    #[error("{word:?} is not a choice; did you mean {meant:?}?")]
    Misspelt { word: String, meant: String },
    #[error("{word:?} is not a choice; use one of {choices}")]
    NoChoice { word: String, choices: String },
    #[error(transparent)]
    Point(#[from] picket_cot::Error),
    #[error("to TAK devices 0, 0 means no position; leave the position out")]
    NullPosition,
    /// The text, and what it should be.
    #[error("{0:?} is not {1}")]
    Form(String, &'static str),
    #[error("a URL begins with https:// or http://, as in \"https://gateway.example\"")]
    UrlScheme,
    #[error("give the URL without an account, a query or a #")]
    UrlExtras,
    #[error("this must be https, unless it is on this computer")]
    PlainUrl,
    #[error("this is the key itself, and settings hold no secret; name a file that holds it")]
    KeyInSettings,
}

/// A setting that is one of a few words.
pub(crate) trait Named: Copy + 'static {
    const NAMES: &[(&str, Self)];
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

/// Takes text as it is.
pub(crate) fn any(text: &str) -> Result<String, ValueError> {
    Ok(text.into())
}

/// A standard role gets ATAK's spelling, because role chat matches it exactly.
pub(super) fn role(text: &str) -> Result<String, ValueError> {
    name(ROLES.into_iter().find(|role| role.eq_ignore_ascii_case(text)).unwrap_or(text), "role")
}

pub(super) fn team(text: &str) -> Result<Team, ValueError> {
    Team::named(text).ok_or_else(|| not_among(text, &TEAMS.map(|team| team.name)))
}

pub(super) fn position(position: LatLon) -> Result<LatLon, ValueError> {
    LatLon::of(Point::from(position).checked()?).ok_or(ValueError::NullPosition)
}

pub(crate) fn name(text: &str, what: &'static str) -> Result<String, ValueError> {
    let text = text.trim();
    if !(1..=NAME_CHARACTERS).contains(&text.chars().count()) {
        Err(ValueError::NameLength(what))
    } else if text.contains(char::is_control) {
        Err(ValueError::NameLines(what))
    } else {
        Ok(text.into())
    }
}

pub(crate) fn address(text: &str) -> Result<SocketAddr, ValueError> {
    let form = r#"an address and port, such as "127.0.0.1:8480""#;
    text.parse().map_err(|_| ValueError::Form(text.into(), form))
}

/// A web address. The text is not repeated in an error, since it may hold a token.
pub(crate) fn url(text: &str) -> Result<Url, ValueError> {
    let url = Url::parse(text.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
    let url = url.ok_or(ValueError::UrlScheme)?;
    let is_bare = url.username().is_empty()
        && url.password().is_none()
        && url.query().is_none()
        && url.fragment().is_none();
    is_bare.then_some(url).ok_or(ValueError::UrlExtras)
}

/// For where passwords go, or keys come from.
pub(crate) fn secure_url(text: &str) -> Result<Url, ValueError> {
    let url = url(text)?;
    (url.scheme() == "https" || picket_links::is_loopback(&url))
        .then_some(url)
        .ok_or(ValueError::PlainUrl)
}

pub(crate) fn peer(text: &str) -> Result<String, ValueError> {
    let legible = |host: &str| {
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:[]".contains(c))
    };
    match text.rsplit_once(':') {
        Some((host, port)) if legible(host) && port.parse::<NonZeroU16>().is_ok() => {
            Ok(text.into())
        }
        _ => Err(ValueError::Form(text.into(), r#"a host and port, such as "192.0.2.7:4700""#)),
    }
}

/// Says that `word` is none of `choices`, and which was probably meant.
pub(super) fn not_among(word: &str, choices: &[&str]) -> ValueError {
    match nearest(word, choices) {
        Some(meant) => ValueError::Misspelt { word: word.into(), meant: meant.into() },
        None => ValueError::NoChoice { word: word.into(), choices: choices.join(", ") },
    }
}

/// The choice that `word` looks like a typing error for.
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
