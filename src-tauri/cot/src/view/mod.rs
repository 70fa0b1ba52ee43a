//! What events mean: typed views of their detail, and drafts in the shapes that ATAK accepts.

mod address;
mod alert;
mod attached;
mod casevac;
mod chat;
mod color;
mod delete;
mod detail;
mod device;
mod endpoint;
mod flow;
mod json;
mod kind;
mod shape;
mod symbol;

pub use address::Addressees;
pub use alert::{Alert, AlertType};
pub use attached::FieldOfView;
pub use casevac::Casevac;
pub use chat::{Chat, MAX_MEMBERS, Party, Receipt, ReceiptKind, Room, RoomKind};
pub use color::Color;
pub use delete::Delete;
pub use device::{Presence, ROLES, TEAMS, Team};
pub use endpoint::{Endpoint, Transport};
pub use json::{GatewayEvent, JsonEvent};
pub use kind::Kind;
pub use shape::{Geometry, Shape, Style, Vertex};
