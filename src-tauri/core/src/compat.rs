//! The names and calls of release 0.1.0, kept so that programs written for it still work.

#![expect(deprecated, reason = "this module defines them")]

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now};

use crate::{
    CatchUp, ForwardedEvent, LinkId, LinkProfile, OutboundEvent, OutboxEntry, Router, SendQueue,
    Source, Trust, TtlCache, Uid,
    alerts::AlertRecord,
    bridge::{BridgePolicy, UpstreamPolicy},
    profile::{Ack, Addressing},
    route::{Audience, Egress, Policy, Refusal, decide},
};

// An enum is exported again, since `use Alias::Variant` does not work.
#[deprecated = "renamed"]
pub use crate::router::CommandError as Declined;

/// The old name of [`Router`].
#[deprecated = "renamed"]
pub type Hub = Router;

/// The old name of [`OutboundEvent`].
#[deprecated = "renamed"]
pub type Parcel = OutboundEvent;

/// The old name of [`SendQueue`].
#[deprecated = "renamed"]
pub type Outbox = SendQueue;

/// The old name of [`OutboxEntry`].
#[deprecated = "renamed"]
pub type Letter = OutboxEntry;

/// The old name of [`ForwardedEvent`].
#[deprecated = "renamed"]
pub type Passage = ForwardedEvent;

/// The old name of [`TtlCache`].
#[deprecated = "renamed"]
pub type Recent<K, V> = TtlCache<K, V>;

/// The old name of [`AlertRecord`].
#[deprecated = "renamed"]
pub type Standing = AlertRecord;

/// The old name of [`BridgePolicy`].
#[deprecated = "renamed"]
pub type Terms = BridgePolicy;

/// The old name of [`UpstreamPolicy`].
#[deprecated = "renamed"]
pub type UpstreamTerms = UpstreamPolicy;

/// The links that need no declaration to be found again in the log.
pub(crate) const ASSUMED_LINKS: [LinkId; 2] = [LinkId::Mesh, LinkId::Lan];

/// The profile of a link that was not declared.
pub(crate) fn assumed_profile(link: LinkId) -> LinkProfile {
    let new = LinkProfile::new;
    match link {
        LinkId::Mesh => LinkProfile { catch_up: CatchUp::Picture, ..new(Trust::Team) },
        LinkId::Upstream(_) => new(Trust::Upstream),
        LinkId::Lan => new(Trust::Open),
        LinkId::STREAM | LinkId::INGEST => {
            LinkProfile { addressing: Addressing::Broadcast, ack: Ack::None, ..new(Trust::Client) }
        }
        LinkId::Local(_) => new(Trust::Client),
    }
}

/// The name in the log of a link that was not declared.
pub(crate) fn assumed_name(link: LinkId) -> Option<String> {
    match link {
        LinkId::Mesh => Some("mesh".into()),
        LinkId::Upstream(number) => Some(format!("upstream#{number}")),
        LinkId::Lan => Some("lan".into()),
        LinkId::Local(_) => None,
    }
}

/// One link, as a candidate for one event.
#[deprecated = "a `Router` routes by each link's `LinkProfile`"]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    /// The link.
    pub link: LinkId,
    /// Whether the event is for anybody there.
    pub audience: Audience,
    /// The link is an upstream, and the event's origin on the mesh may reach it.
    pub onboarded: bool,
}

/// Whether an event from `source` may go this way.
#[deprecated = "a `Router` routes by each link's `LinkProfile`"]
pub fn route(policy: &Policy, source: &Source, way: Way) -> Result<(), Refusal> {
    let (Way { link, audience, onboarded }, trust) = (way, |link| assumed_profile(link).trust);
    let egress =
        Egress { trust: trust(link), is_ingress: source.link == Some(link), audience, onboarded };
    decide(policy, source.class, source.link.map(trust), egress)
}

impl Router {
    /// The same as [`Self::handle_outcome`], for every link that waits for one.
    #[deprecated = "use `handle_outcome`, which names the link"]
    pub fn handle_sent(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        to: Option<&Uid>,
        outcome: Result<Arc<str>, String>,
    ) {
        self.take_outcome(now, None, event, to, outcome);
    }

    /// The old name of [`Self::bridge_policy`].
    #[deprecated = "renamed"]
    pub fn terms(&self) -> &BridgePolicy {
        self.bridge_policy()
    }
}

/// A frame costs one token for each of these, begun.
const TOKEN_BYTES: usize = 2048;

/// Allows a burst, and after it a steady rate.
#[deprecated = "use `RateLimiter`"]
#[derive(Clone, Copy, Debug)]
pub struct Throttle {
    /// What one token costs in time.
    interval: Duration,
    /// How far into debt the burst may run.
    credit: Duration,
    /// When all that has been taken is paid for.
    paid: Instant,
}

impl Throttle {
    /// One that begins with its whole `burst` to spend.
    pub fn new(now: Instant, per_second: u32, burst: u32) -> Self {
        let interval = Duration::from_secs(1) / per_second;
        Self { interval, credit: interval * burst, paid: now }
    }

    /// Charges for a frame of `bytes`, and says how long to wait before the next.
    pub fn take(&mut self, now: Instant, bytes: usize) -> Duration {
        self.paid = self.paid.max(now) + self.interval * bytes.div_ceil(TOKEN_BYTES).max(1) as u32;
        self.paid.saturating_duration_since(now + self.credit)
    }

    /// Charges for a frame only if it is within the rate.
    pub fn allows(&mut self, now: Instant, bytes: usize) -> bool {
        let mut charged = *self;
        let allowed = charged.take(now, bytes).is_zero();
        if allowed {
            *self = charged;
        }
        allowed
    }
}
