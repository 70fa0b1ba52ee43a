//! A Picket node: settings, storage and links wired to the router, behind one API.
//!
//! The window and `picketd` both start a [`Node`] and speak to it in the types of [`api`].

pub mod access;
mod actor;
pub mod api;
pub mod demo;
mod describe;
pub mod doctor;
mod engine;
mod feed;
mod handle;
pub mod library;
pub mod logging;
mod names;
mod notices;
mod paths;
mod record;
mod replace;
pub mod secrets;
pub mod settings;
#[cfg(test)]
mod simulator;
mod store;
mod wipe;
mod words;

pub use handle::Node;
pub use paths::{PathOptions, Paths, create_private_folder};
pub use wipe::wipe;
