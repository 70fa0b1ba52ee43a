//! The picture, and the rules for where each event goes. Nothing here has a socket or a clock.
//!
//! Every event, whether a link heard it or the operator made it, passes through the [`Hub`].

pub mod alerts;
mod beacon;
pub mod bridge;
pub mod chat;
mod contacts;
pub mod emergency;
pub mod figure;
mod fix;
mod hub;
pub mod mark;
mod operator;
mod outbox;
pub mod picture;
mod place;
mod post;
mod recent;
pub mod route;
mod seen;
mod source;
mod throttle;
mod uid;

pub use beacon::Rate;
pub use fix::{Fix, Quality};
pub use hub::{Declined, Hub, Ignored, Output, Passage, Record};
pub use operator::{Mode, Operator};
pub use outbox::{Outbox, Parcel};
pub use place::{LatLon, RangeBearing, Units};
pub use post::Letter;
pub use recent::Recent;
pub use source::{Class, LinkId, Source};
pub use throttle::Throttle;
pub use uid::Uid;
