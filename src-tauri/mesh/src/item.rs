//! A verified and parsed envelope: its content, its urgency and what it replaces.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{
    Class, EventId, Log, SEALED_TYPE, Uid,
    log::{MAX_AGE, Worth},
};
use picket_cot::{
    Event, Timestamp,
    view::{Alert, Delete, Kind},
};
use serde::{Deserialize, Serialize};

use crate::{FrameError, Lane, Signed, Verified, discovery::Discovery, envelope::Digest};

/// How long a discovery is valid.
pub(crate) const DISCOVERY_LIFETIME: Duration = Duration::from_secs(100);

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

impl Entry {
    /// Its class at another node. A mesh with no key vouches for nobody.
    pub(crate) fn class(self, keyed: bool) -> Class {
        match self {
            _ if !keyed => Class::Open,
            Self::Operator | Self::Vouched => Class::Peer,
            Self::Upstream => Class::Upstream,
            Self::Open => Class::Open,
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
    /// The long-lived part of a discovery. It is logged, so it reaches nodes that never meet its
    /// origin.
    Profile(Discovery),
    Acknowledgement(Acknowledgement),
    /// A type from a later version. It is relayed, and otherwise left alone.
    Unknown,
}

/// Chat that an upstream has, and that no bridge need send there again.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Acknowledgement {
    /// The upstream's tag.
    pub(crate) upstream: String,
    pub(crate) events: Vec<Digest>,
}

/// An envelope, and what relaying needs to know of its content.
#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) digest: Digest,
    /// A later item with the same subject replaces this one. No two origins share a subject.
    pub(crate) subject: Digest,
    pub(crate) origin: Uid,
    pub(crate) timestamp: Timestamp,
    /// Its event's place in the order of its subject. Version 1 gives none.
    pub(crate) stamp: Option<Timestamp>,
    /// The devices that it is for. None means everyone.
    pub(crate) to: Box<[Uid]>,
    pub(crate) signed: Signed,
    pub(crate) lane: Lane,
    /// How long it is worth catching up on.
    pub(crate) lifetime: Duration,
    /// It goes into the log. The rest stay in memory.
    pub(crate) is_logged: bool,
    pub(crate) worth: Worth,
    /// Its origin's operator made its event.
    pub(crate) is_operators: bool,
    /// Its origin wants a confirmation. That is true for the operator's events except position
    /// reports, and for chat from the origin's clients.
    pub(crate) wants_confirming: bool,
    pub(crate) is_sealed: bool,
    pub(crate) raises_alert: bool,
    /// The event, if this node's operator made it and awaits a confirmation that the log cannot match.
    pub(crate) original: Option<Arc<Event>>,
}

/// The signed fields that every envelope has.
#[derive(Debug)]
pub(crate) struct Heading {
    pub(crate) digest: Digest,
    pub(crate) origin: Uid,
    pub(crate) timestamp: Timestamp,
    pub(crate) stamp: Option<Timestamp>,
}

impl Acknowledgement {
    pub(crate) const MAX_EVENTS: usize = 256;
    const MAX_TAG_BYTES: usize = 2048;

    pub(crate) fn ids(&self) -> impl Iterator<Item = EventId> {
        self.events.iter().map(|id| id.bytes().into())
    }

    fn checked(self) -> Result<Self, FrameError> {
        let fits =
            self.events.len() <= Self::MAX_EVENTS && self.upstream.len() <= Self::MAX_TAG_BYTES;
        fits.then_some(self).ok_or(FrameError::Malformed("payload"))
    }
}

impl Item {
    pub(crate) fn read(
        envelope: &Verified<'_>,
        keyed: bool,
    ) -> Result<(Self, Content), FrameError> {
        let origin = envelope.origin().clone();
        let discovery = || envelope.get::<Discovery>("payload")?.checked(&origin);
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
            "discovery" => Content::Discovery(discovery()?),
            "profile" => Content::Profile(discovery()?),
            "acknowledgement" => {
                Content::Acknowledgement(envelope.get::<Acknowledgement>("payload")?.checked()?)
            }
            _ => Content::Unknown,
        };
        let timestamp = Timestamp::parse(&envelope.get::<String>("timestamp")?)
            .ok_or(FrameError::Malformed("timestamp"))?;
        let stamp = envelope.get::<Option<i64>>("stamp")?.map(Timestamp::from_millis);
        let heading = Heading { digest: envelope.digest()?, origin, timestamp, stamp };
        Ok((Self::new(heading, &content, envelope.signed(), keyed), content))
    }

    pub(crate) fn new(heading: Heading, content: &Content, signed: Signed, keyed: bool) -> Self {
        let Heading { digest, origin, timestamp, stamp } = heading;
        let lane = content.lane();
        let (lifetime, is_logged) = match content {
            Content::Cot { event, .. } if Log::keeps(event) => (MAX_AGE, true),
            Content::Cot { event, .. } if event.kind() == Kind::Entity => {
                (event.lifetime().min(MAX_AGE), false)
            }
            Content::Profile(_) | Content::Acknowledgement(_) => (MAX_AGE, true),
            Content::Discovery(_) => (DISCOVERY_LIFETIME, false),
            Content::Cot { .. } | Content::Unknown => (Duration::ZERO, false),
        };
        let (event, entry, to) = match content {
            Content::Cot { event, entry, to } => (Some(event), *entry, to.as_slice()),
            _ => (None, Entry::Vouched, &[][..]),
        };
        let is_operators = entry == Entry::Operator;
        Self {
            digest,
            subject: content.subject(&origin).unwrap_or(digest),
            origin,
            timestamp,
            stamp,
            to: to.into(),
            signed,
            lane,
            lifetime,
            is_logged,
            worth: Worth::of(lane == Lane::Alert, entry.class(keyed)),
            is_operators,
            wants_confirming: event.is_some_and(|event| match entry {
                Entry::Operator => !event.is_device(),
                Entry::Vouched => lane == Lane::Chat,
                Entry::Upstream | Entry::Open => false,
            }),
            is_sealed: event.is_some_and(|event| event.cot_type() == SEALED_TYPE),
            raises_alert: event
                .is_some_and(|event| matches!(Alert::read(event), Some(Alert::Raised { .. }))),
            original: None,
        }
    }

    /// Roughly the memory that holding it takes.
    pub(crate) fn weight(&self) -> usize {
        BOOKKEEPING_BYTES
            + self.signed.len()
            + self.original.as_ref().map_or(0, |event| event.weight())
    }
}

impl Content {
    /// The subject of the alert that the device `uid` raises for everyone.
    pub(crate) fn alert_subject(uid: &str) -> Digest {
        Digest::of([uid, "alert", &Alert::uid_of(uid)])
    }

    pub(crate) fn profile_subject(uid: &str) -> Digest {
        Digest::of([uid, "profile"])
    }

    /// `None` if nothing replaces it.
    pub(crate) fn subject(&self, origin: &str) -> Option<Digest> {
        let (event, to) = match self {
            Self::Cot { event, to, .. } => (event, to),
            Self::Discovery(_) => return Some(Digest::of([origin, "discovery"])),
            Self::Profile(_) => return Some(Self::profile_subject(origin)),
            Self::Acknowledgement(_) | Self::Unknown => return None,
        };
        let (sort, about) = match event.kind() {
            Kind::Entity => ("entity", event.uid()),
            Kind::Delete => ("entity", Delete::read(event)?.target),
            Kind::Alert => ("alert", event.uid()),
            Kind::Chat if event.cot_type() == SEALED_TYPE => (SEALED_TYPE, event.uid()),
            Kind::Chat | Kind::LinkControl | Kind::Other => return None,
        };
        Some(Digest::of([origin, sort, about].into_iter().chain(to.iter().map(|uid| &**uid))))
    }

    fn lane(&self) -> Lane {
        match self {
            Self::Cot { event, .. } if event.kind() == Kind::Alert => Lane::Alert,
            Self::Cot { event, .. } if event.kind() == Kind::Chat => Lane::Chat,
            // A bridge needs it before it can carry that device's alert.
            Self::Profile(_) => Lane::Alert,
            Self::Discovery(_) | Self::Acknowledgement(_) => Lane::Chat,
            Self::Cot { .. } | Self::Unknown => Lane::Bulk,
        }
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

/// What orders one origin's envelopes on one subject.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) stamp: Option<Timestamp>,
    pub(crate) timestamp: Timestamp,
    pub(crate) age: Duration,
}

impl Replica {
    pub(crate) fn age(&self, now: Instant) -> Duration {
        self.arrived.1 + now.saturating_duration_since(self.arrived.0)
    }

    pub(crate) fn place(&self, now: Instant) -> Place {
        Place { stamp: self.item.stamp, timestamp: self.item.timestamp, age: self.age(now) }
    }
}

impl Place {
    /// Whether `other` was made later.
    pub(crate) fn is_before(self, other: Self) -> bool {
        // Age leaves out time in flight, so when ages are close the origin's clock knows better.
        const IN_FLIGHT: Duration = Duration::from_secs(30);
        match self.stamp.zip(other.stamp) {
            Some((own, theirs)) if own != theirs => own < theirs,
            _ if self.age.abs_diff(other.age) > IN_FLIGHT => self.age > other.age,
            _ => self.timestamp < other.timestamp,
        }
    }
}
