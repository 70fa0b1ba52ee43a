//! The log, the picture, and the rules for where each event goes. Nothing here has a socket or a
//! clock, or opens a file.
//!
//! Every event, whether a link heard it or the operator made it, passes through the [`Hub`].

pub mod alerts;
mod beacon;
pub mod bridge;
pub mod chat;
mod contacts;
mod egress;
pub mod emergency;
pub mod figure;
mod fix;
mod hub;
mod identity;
pub mod log;
pub mod mark;
mod operator;
mod order;
mod outbox;
pub mod picture;
mod place;
mod recent;
pub mod route;
mod seen;
mod source;
mod throttle;
mod uid;

pub use beacon::Rate;
pub use fix::{Fix, Quality};
pub use hub::{Declined, Hub, Ignored, Letter, Output, Passage, Record, SEALED_TYPE};
pub use identity::EventId;
pub use log::Log;
pub use operator::{Mode, Operator};
pub use outbox::{Outbox, Parcel};
pub use place::{LatLon, RangeBearing, Units};
pub use recent::Recent;
pub use source::{Class, LinkId, Source};
pub use throttle::Throttle;
pub use uid::Uid;
