//! A Picket node: settings, storage and links wired to the router, behind one API.
//!
//! A [`Node`] runs the links of a [`link::Registry`]. The window, `picketd` and a browser all reach
//! it through a [`frontend::Session`], in the types of [`api`].

pub mod access;
mod actor;
pub mod api;
mod compat;
pub mod demo;
mod describe;
pub mod doctor;
mod engine;
pub mod frontend;
mod handle;
pub mod library;
pub mod link;
pub mod links;
pub mod logging;
mod names;
mod paths;
mod position;
mod presenter;
mod record;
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
