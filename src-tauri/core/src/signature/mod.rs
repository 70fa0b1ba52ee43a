//! The signature inside an event, by which a Picket's word is its own on any link.
//! `docs/reference/signatures.md` specifies it.

mod key;

use base64::{Engine, engine::general_purpose::STANDARD};
use picket_cot::{
    Draft, Element, Error, Event, Point, Tag, Timestamp,
    view::{Alert, Chat, Kind, Receipt, Room, RoomKind},
};

pub(crate) use key::is_picket;
pub use key::{SigningKey, UID_BYTES, UID_PREFIX, signer};

use crate::Uid;

const DETAIL: &str = "__signature";
const VERSION: &str = "1";
const LABEL: &str = "picket-event/1";

/// The details that are signed whole, in the order in which they are signed.
const SIGNED_DETAILS: [&str; 6] =
    ["__chat", "__chatreceipt", "__group", "emergency", "link", "remarks"];

/// What a signature says of its event. Servers round the point, and repeat an alert with new times.
struct Claims {
    time: Timestamp,
    stale: Timestamp,
    point: String,
    /// When the alert began that the event raises or cancels.
    raised: Option<Timestamp>,
}

/// The parts of a signature that its event does not give, for a link that cannot carry XML.
#[derive(Clone, Debug)]
pub struct Signature {
    /// When the alert began that the event raises or cancels.
    pub raised: Option<Timestamp>,
    /// The signer's public key.
    pub key: Vec<u8>,
    /// The signature itself.
    pub value: Vec<u8>,
}

impl Signature {
    /// That of `event`, whether or not it is good.
    pub fn read(event: &Event) -> Option<Self> {
        let bytes = |name| STANDARD.decode(event.detail(DETAIL)?.value(name)?).ok();
        Some(Self { raised: raised(event), key: bytes("key")?, value: bytes("value")? })
    }

    /// The uid of the device whose key it names.
    pub fn claimed_signer(&self) -> Option<Uid> {
        key::uid_of(&self.key)
    }

    /// `event` with this signature. [`as_signed`] says whether that is good.
    pub fn attach(&self, event: &Event) -> Result<Event, Error> {
        let [key, value] = [&self.key, &self.value].map(|bytes| STANDARD.encode(bytes));
        Draft::from(event).with(Claims::of(event, self.raised).detail(&key, &value)).finish()
    }
}

/// The device in whose name `event` reports, chats, calls for help or cancels that.
pub fn speaker(event: &Event) -> Option<&str> {
    match event.kind() {
        Kind::Entity => Some(event.uid()),
        Kind::Chat if event.cot_type() == Chat::TYPE => Chat::sender(event),
        Kind::Chat => Receipt::sender(event),
        Kind::Alert => Alert::device_of(event.uid()),
        Kind::Delete | Kind::LinkControl | Kind::Other => None,
    }
}

/// If its [`speaker`] has signed `event`: the event with the times and point that were signed.
pub fn as_signed(event: &Event) -> Option<Event> {
    let found = event.detail(DETAIL).filter(|found| found.value("version") == Some(VERSION))?;
    let (claims, key, value) = (Claims::read(found)?, found.value("key")?, found.value("value")?);
    let signer = signer(key, &claims.message(event), value)?;
    (speaker(event) == Some(&signer)).then_some(())?;
    // Anybody could add an addressee to hide an event from others, or make a person a marker.
    let is_addressed = event.kind() == Kind::Chat
        && Room::read(event).is_some_and(|room| room.kind != RoomKind::All);
    let is_dropped = |name: &str| {
        [DETAIL, "archive"].contains(&name)
            || (!is_addressed && ["marti", "__dest"].contains(&name))
    };
    Draft::without(event, |child| is_dropped(child.name()))
        .times(claims.time, claims.time, claims.stale)
        .at(claims.point()?)
        .with(claims.detail(key, value))
        .finish()
        .ok()
}

/// `event` with a signature. An alert or a cancellation says when its alert was `raised`.
pub(crate) fn sign(
    event: &Event,
    key: &SigningKey,
    raised: Option<Timestamp>,
) -> Result<Event, Error> {
    let claims = Claims::of(event, raised);
    let value = key.sign(&claims.message(event));
    Draft::from(event).with(claims.detail(&key.public(), &value)).finish()
}

/// When the alert began that a signed `event` raises or cancels.
pub(crate) fn raised(event: &Event) -> Option<Timestamp> {
    Claims::read(event.detail(DETAIL)?)?.raised
}

impl Claims {
    fn of(event: &Event, raised: Option<Timestamp>) -> Self {
        let Point { lat, lon, hae, ce, le } = event.point();
        let point = format!("{lat},{lon},{hae},{ce},{le}");
        Self { time: event.time(), stale: event.stale(), point, raised }
    }

    fn read(signature: Element<'_>) -> Option<Self> {
        let time = |name| signature.parse(name).map(Timestamp::from_millis);
        let point = signature.value("point")?.into();
        Some(Self { time: time("time")?, stale: time("stale")?, point, raised: time("raised") })
    }

    fn detail(&self, key: &str, value: &str) -> Tag {
        Tag::new(DETAIL)
            .set("version", VERSION)
            .set("time", self.time.millis())
            .set("stale", self.stale.millis())
            .set("point", &self.point)
            .set_or_remove("raised", self.raised.map(Timestamp::millis))
            .set("key", key)
            .set("value", value)
    }

    fn point(&self) -> Option<Point> {
        let numbers: Option<Vec<f64>> = self.point.split(',').map(|it| it.parse().ok()).collect();
        let [lat, lon, hae, ce, le] = numbers?.try_into().ok()?;
        Some(Point { lat, lon, hae, ce, le })
    }

    /// The bytes that are signed.
    fn message(&self, event: &Event) -> Vec<u8> {
        let [time, stale, raised] = [Some(self.time), Some(self.stale), self.raised]
            .map(|time| time.map(|time| time.millis().to_string()).unwrap_or_default());
        let callsign = event.detail("contact").and_then(|contact| contact.value("callsign"));
        let (uid, cot_type, callsign) =
            (event.uid(), event.cot_type(), callsign.unwrap_or_default());
        let mut message = Vec::new();
        for text in [LABEL, uid, cot_type, &time, &stale, &self.point, &raised, callsign] {
            put_text(&mut message, text);
        }
        for detail in SIGNED_DETAILS.into_iter().flat_map(|name| event.details_named(name)) {
            put_element(&mut message, detail);
        }
        message
    }
}

/// Recursion is as deep as the event, which the parser limits.
fn put_element(message: &mut Vec<u8>, element: Element<'_>) {
    let mut attributes: Vec<_> = element.attributes().collect();
    attributes.sort_unstable();
    put_text(message, element.name());
    put_count(message, attributes.len());
    attributes.into_iter().flat_map(<[_; 2]>::from).for_each(|text| put_text(message, text));
    put_text(message, element.text().trim());
    put_count(message, element.children().count());
    element.children().for_each(|child| put_element(message, child));
}

fn put_text(message: &mut Vec<u8>, text: &str) {
    put_count(message, text.len());
    message.extend(text.as_bytes());
}

fn put_count(message: &mut Vec<u8>, count: usize) {
    message.extend((count as u32).to_be_bytes());
}
