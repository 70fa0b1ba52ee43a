//! A verified envelope, understood: what it holds, how urgent it is and what it replaces.

use std::{
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use picket_core::{Class, Uid};
use picket_cot::{
    Event, Timestamp,
    view::{Alert, Delete, Kind},
};
use serde::{Deserialize, Serialize};

use crate::{Fault, Lane, Signed, Verified, discovery::Discovery, envelope::Digest};

const HOUR: Duration = Duration::from_secs(60 * 60);

// How long each kind is offered to late joiners.
pub(crate) const DISCOVERY_LIFETIME: Duration = Duration::from_secs(100);
const ALERT_LIFETIME: Duration = HOUR.saturating_mul(24);
const CHAT_LIFETIME: Duration = HOUR.saturating_mul(6);
const MARKER_LIFETIME: Duration = HOUR.saturating_mul(7 * 24);

/// Roughly what an item takes beside its envelope, with its entries in the tables that hold it.
const BOOKKEEPING_BYTES: usize = 512;

/// How an event entered Picket at its origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Entry {
    #[default]
    Operator,
    Vouched,
    Upstream,
    /// A class that Picket does not know is trusted least.
    #[serde(other)]
    Open,
}

impl From<Class> for Entry {
    fn from(class: Class) -> Self {
        match class {
            Class::Operator => Self::Operator,
            Class::Vouched | Class::Peer => Self::Vouched,
            Class::Upstream => Self::Upstream,
            Class::Open | Class::Imported(_) => Self::Open,
        }
    }
}

/// What an envelope holds.
#[derive(Debug)]
pub(crate) enum Content {
    Cot {
        event: Arc<Event>,
        entry: Entry,
        to: Vec<Uid>,
    },
    Discovery(Discovery),
    /// A type from a later version. It is relayed, and otherwise left alone.
    Unknown,
}

/// The event from which this node made an item.
#[derive(Debug)]
pub(crate) enum Original {
    /// The operator's, who is told of each confirmation.
    Operators(Arc<Event>),
    /// Another's, which only needs to be known if it is published again.
    Passed(Weak<Event>),
    /// The item came over a link, or holds no event.
    None,
}

impl Original {
    pub(crate) fn of(content: &Content) -> Self {
        match content {
            Content::Cot { event, entry: Entry::Operator, .. } => Self::Operators(event.clone()),
            Content::Cot { event, .. } => Self::Passed(Arc::downgrade(event)),
            Content::Discovery(_) | Content::Unknown => Self::None,
        }
    }

    pub(crate) fn is(&self, event: &Arc<Event>) -> bool {
        match self {
            Self::Operators(original) => Arc::ptr_eq(original, event),
            Self::Passed(original) => original.as_ptr() == Arc::as_ptr(event),
            Self::None => false,
        }
    }
}

/// An envelope, and what relaying needs to know of its content. That itself is not kept, since it
/// would more than double the memory of what is held for hours.
#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) digest: Digest,
    /// A later item with the same subject replaces this one. No two origins share a subject.
    pub(crate) subject: Digest,
    pub(crate) origin: Uid,
    pub(crate) timestamp: Timestamp,
    /// The devices that it is for. None means everyone.
    pub(crate) to: Box<[Uid]>,
    pub(crate) signed: Signed,
    pub(crate) lane: Lane,
    /// How long it is worth catching up on.
    pub(crate) lifetime: Duration,
    pub(crate) is_discovery: bool,
    /// Its origin's operator made it, and it is no position report.
    pub(crate) wants_confirming: bool,
    /// It raises an alert.
    pub(crate) calls_for_help: bool,
    pub(crate) original: Original,
}

impl Item {
    pub(crate) fn read(envelope: &Verified<'_>) -> Result<(Self, Content), Fault> {
        let origin = envelope.origin().clone();
        let content = match &*envelope.get::<String>("type")? {
            "cot" => Content::Cot {
                event: Arc::new(Event::from_xml(&envelope.get::<String>("payload")?)?),
                entry: envelope.get::<Option<_>>("source")?.unwrap_or_default(),
                to: envelope
                    .get::<Option<Vec<String>>>("to")?
                    .iter()
                    .flatten()
                    .map(|uid| Uid::from(&**uid))
                    .collect(),
            },
            "discovery" => {
                Content::Discovery(envelope.get::<Discovery>("payload")?.checked(&origin)?)
            }
            _ => Content::Unknown,
        };
        let timestamp = Timestamp::parse(&envelope.get::<String>("timestamp")?)
            .ok_or(Fault::Malformed("timestamp"))?;
        Ok((Self::new(envelope.digest()?, origin, timestamp, &content, envelope.signed()), content))
    }

    pub(crate) fn new(
        digest: Digest,
        origin: Uid,
        timestamp: Timestamp,
        content: &Content,
        signed: Signed,
    ) -> Self {
        let (lane, lifetime) = match content {
            Content::Cot { event, .. } => match event.kind() {
                Kind::Alert => (Lane::Alert, ALERT_LIFETIME),
                Kind::Chat => (Lane::Chat, CHAT_LIFETIME),
                Kind::Delete => (Lane::Bulk, MARKER_LIFETIME),
                Kind::Entity if event.is_archived() => (Lane::Bulk, MARKER_LIFETIME),
                Kind::Entity => (Lane::Bulk, event.lifetime().min(MARKER_LIFETIME)),
                Kind::LinkControl | Kind::Other => (Lane::Bulk, Duration::ZERO),
            },
            Content::Discovery(_) => (Lane::Chat, DISCOVERY_LIFETIME),
            Content::Unknown => (Lane::Bulk, Duration::ZERO),
        };
        let subject = content.subject(&origin).unwrap_or(digest);
        let (to, wants_confirming, calls_for_help) = match content {
            Content::Cot { event, entry, to } => (
                to.as_slice().into(),
                *entry == Entry::Operator && !event.is_device(),
                matches!(Alert::read(event), Some(Alert::Raised { .. })),
            ),
            Content::Discovery(_) | Content::Unknown => Default::default(),
        };
        Self {
            digest,
            subject,
            origin,
            timestamp,
            to,
            signed,
            lane,
            lifetime,
            is_discovery: matches!(content, Content::Discovery(_)),
            wants_confirming,
            calls_for_help,
            original: Original::None,
        }
    }

    /// Whether it is an event that this node's operator made.
    pub(crate) fn is_operators(&self) -> bool {
        matches!(self.original, Original::Operators(_))
    }

    /// Roughly the memory that holding it takes.
    pub(crate) fn weight(&self) -> usize {
        let event = match &self.original {
            Original::Operators(event) => event.weight(),
            // A weak pointer keeps the event's own place, though not its text.
            Original::Passed(_) => size_of::<Event>(),
            Original::None => 0,
        };
        BOOKKEEPING_BYTES + self.signed.len() + event
    }
}

impl Content {
    /// The subject of the alert that the device `uid` raises for everyone.
    pub(crate) fn alert_subject(uid: &str) -> Digest {
        Digest::of([uid, "alert", &Alert::uid_of(uid)])
    }

    pub(crate) fn subject(&self, origin: &str) -> Option<Digest> {
        let (event, to) = match self {
            Self::Cot { event, to, .. } => (event, to),
            Self::Discovery(_) => return Some(Digest::of([origin, "discovery"])),
            Self::Unknown => return None,
        };
        let (sort, about) = match event.kind() {
            Kind::Entity => ("entity", event.uid()),
            Kind::Delete => ("entity", Delete::read(event)?.target),
            Kind::Alert => ("alert", event.uid()),
            Kind::Chat => (event.cot_type(), event.uid()),
            Kind::LinkControl | Kind::Other => return None,
        };
        Some(Digest::of([origin, sort, about].into_iter().chain(to.iter().map(|uid| &**uid))))
    }
}

/// An item as this node would pass it on.
#[derive(Clone, Debug)]
pub(crate) struct Replica {
    pub(crate) item: Arc<Item>,
    /// The `ttl` to send it with. At 0 it goes no further.
    pub(crate) ttl: u8,
    pub(crate) hop_count: u8,
    /// When it got here, and how old it was then. Age needs no agreement between clocks.
    pub(crate) arrived: (Instant, Duration),
}

impl Replica {
    pub(crate) fn age(&self, now: Instant) -> Duration {
        self.arrived.1 + now.saturating_duration_since(self.arrived.0)
    }

    /// Whether `other`, on the same subject, was made later.
    pub(crate) fn is_older_than(&self, now: Instant, other: &Self) -> bool {
        // Age leaves out time in flight, so when ages are close the origin's clock knows better.
        const IN_FLIGHT: Duration = Duration::from_secs(30);
        let (own, theirs) = (self.age(now), other.age(now));
        if own.abs_diff(theirs) > IN_FLIGHT {
            own > theirs
        } else {
            self.item.timestamp < other.item.timestamp
        }
    }
}
