//! What everything that reaches the network needs: the time, requests to web servers, and words for
//! what goes wrong.

mod clock;
mod problem;
mod web;

pub use clock::Clock;
pub use problem::Problem;
pub use web::{Web, is_loopback, verifier};
