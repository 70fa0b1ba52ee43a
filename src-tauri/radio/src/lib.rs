//! Meshtastic radios: their client protocol, TAK over it, and the budget of airtime.
//!
//! It does no I/O and reads no clock. Start at [`Client`]. `docs/reference/radio.md` has the rules.

mod airtime;
mod budget;
mod client;
pub mod frame;
mod nodes;
mod outbox;
mod payload;
mod setup;
#[cfg(test)]
mod simulation;
mod status;
mod wire;

pub use client::{Client, Options, Output};
pub use payload::{Dictionaries, DictionaryError};
pub use setup::{Change, ChangeError, MISSION_CHANNEL};
pub use status::{Airtime, RadioState, Unreadable, Waiting};
