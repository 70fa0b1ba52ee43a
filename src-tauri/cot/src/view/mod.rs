//! What events mean: typed views of their detail, and drafts in the shapes that ATAK accepts.

mod address;
mod alert;
mod casevac;
mod chat;
mod color;
mod common;
mod delete;
mod device;
mod endpoint;
mod flow;
mod json;
mod shape;
mod symbol;

pub use address::Addressees;
pub use alert::{Alert, AlertType};
pub use casevac::Casevac;
pub use chat::{Chat, MAX_MEMBERS, Party, Receipt, ReceiptKind, Room, RoomKind};
pub use color::Color;
pub use common::Kind;
pub use delete::Delete;
pub use device::{Presence, ROLES, TEAMS, Team};
pub use endpoint::{Endpoint, Transport};
pub use json::{GatewayEvent, JsonEvent};
pub use shape::{Geometry, Shape, Style, Vertex};
