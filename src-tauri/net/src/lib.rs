//! Shared network support: the clock, HTTP requests, and connection errors.

mod clock;
mod compat;
mod error;
mod web;

pub use clock::Clock;
pub use compat::Problem;
pub use error::ConnectError;
pub use web::{Web, is_loopback, verifier};
