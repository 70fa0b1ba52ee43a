//! The one API that every front end uses, and the ways to reach it.
//!
//! A [`Host`] runs the node. Each front end has a [`Session`] with it, and makes calls by name:
//! the window through Tauri, `picketd` through a [`Client`], and a browser through the console.

mod bindings;
mod calls;
mod console;
mod host;
mod local;
mod message;
mod servers;
mod session;
mod tickets;
mod uploads;

pub use bindings::bindings;
pub use calls::Reply;
pub use console::PageSource;
pub use host::Host;
pub use local::Client;
pub use servers::Servers;
pub use session::Session;
