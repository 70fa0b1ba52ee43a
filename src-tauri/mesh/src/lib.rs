//! Picket's mesh protocol, which `docs/reference/mesh-protocol.md` specifies. Nothing here has a socket or
//! a clock, or knows what carries its frames.
//!
//! A transport connects two devices and runs a [`Handshake`]. It then gives the link to the
//! [`Relay`], passes it every frame that arrives, and sends what it has for each [`Lane`].

mod admission;
mod advert;
mod authority;
pub mod ble;
mod compat;
mod device;
mod discovery;
mod envelope;
mod frame;
mod handshake;
mod item;
mod key;
mod lanes;
mod latest;
mod rates;
mod relay;
mod sealing;
mod store;
mod topology;

pub use admission::{AdmissionControl, Upstream, Verdict};
pub use advert::{Advert, Instance, Stranger};
#[expect(deprecated, reason = "released programs use them")]
pub use compat::{Fault, Gate};
pub use device::{DeviceKey, is_device_uid};
pub use discovery::{Connection, Profile};
pub use envelope::{Envelope, Signed, Verified};
pub use frame::{FrameError, MAX_FRAME_BYTES};
pub use handshake::{Credentials, Handshake, Neighbour, Rejection, Role};
pub use key::{BadKey, MissionKey};
pub use lanes::Lane;
pub use relay::{Config, Counters, Delivery, LinkKey, Output, Peer, Relay, Route, Transport};

/// The most links that an envelope may cross.
pub const MAX_HOPS: u8 = 5;
