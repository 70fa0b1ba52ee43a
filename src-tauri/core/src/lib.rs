//! The picture, and the rules for where each event goes. Nothing here has a socket or a clock.
//!
//! Every event, whether a link heard it or the operator made it, passes through the [`Hub`].

mod beacon;
pub mod figure;
mod hub;
mod operator;
mod outbox;
pub mod picture;
mod place;
mod recent;
pub mod route;
mod seen;
mod source;
mod uid;

pub use beacon::Rate;
pub use hub::{Hub, Ignored, Output};
pub use operator::{Mode, Operator};
pub use outbox::{Outbox, Parcel};
pub use place::LatLon;
pub use recent::Recent;
pub use source::{Class, LinkId, Source};
pub use uid::Uid;
