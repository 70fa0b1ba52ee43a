//! The settings: one TOML file, which people and the window both edit.
//!
//! A setting is declared by the one line that reads it from a [`Section`]. The check for unknown
//! keys, the environment's overrides and changes from a front end all follow from that.

mod bridge;
mod edit;
mod environment;
mod file;
mod gps;
mod keys;
mod node;
mod reader;
mod upstreams;
mod values;

pub(crate) use edit::Edit;
pub use file::SettingsError;
pub(crate) use file::{Check, Schema, SettingsFile};
pub(crate) use gps::receiver_changes;
pub(crate) use node::{ConsoleSettings, NodeSettings, key_file};
pub use reader::{ParseError, Section};
pub(crate) use upstreams::{MAX_UPSTREAMS, PLAIN_PASSWORD};
pub use upstreams::{Place, UpstreamSettings};
pub(crate) use values::{ValueError, address, any, name, peer, secure_url, url};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::{Settings, set_aside};
pub use crate::links::{GatewaySettings, LanSettings, ListenerSettings, MeshSettings};
