//! What everything that reaches the network needs: the time, requests to web servers, and words for
//! what goes wrong.

mod clock;
mod compat;
mod error;
mod web;

pub use clock::Clock;
pub use compat::Problem;
pub use error::ConnectError;
pub use web::{Web, is_loopback, verifier};
