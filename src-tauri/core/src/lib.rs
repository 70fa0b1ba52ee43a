//! The log, the picture, and the rules for where each event goes. Nothing here has a socket or a
//! clock, or opens a file.
//!
//! Every event, whether a link heard it or the operator made it, passes through the [`Router`].

pub mod alerts;
mod beacon;
pub mod bridge;
pub mod chat;
mod compat;
mod contacts;
mod dedup;
pub mod emergency;
pub mod figure;
mod fix;
mod identity;
mod link_state;
pub mod log;
pub mod mark;
mod operator;
mod order;
mod pacing;
pub mod picture;
mod place;
mod profile;
pub mod route;
mod router;
mod send_queue;
pub mod signature;
mod source;
mod ttl_cache;
mod uid;

pub use beacon::Rate;
#[expect(deprecated, reason = "released programs use them")]
pub use compat::{Declined, Hub, Letter, Outbox, Parcel, Passage, Recent, Throttle};
pub use contacts::Device;
pub use fix::{Fix, Quality};
pub use identity::EventId;
pub use log::Log;
pub use operator::{Mode, Operator};
pub use pacing::{Backoff, Budget, RateLimiter};
pub use place::{LatLon, RangeBearing, Units};
pub use profile::{Ack, Addressing, CatchUp, LinkProfile, Trust};
pub use router::{
    CommandError, ForwardedEvent, Ignored, MessageSource, OutboxEntry, Output, Record, Router,
    SEALED_TYPE, SignedVersion,
};
pub use send_queue::{OutboundEvent, SendQueue};
pub use source::{Class, LinkId, Source};
pub use ttl_cache::TtlCache;
pub use uid::Uid;
