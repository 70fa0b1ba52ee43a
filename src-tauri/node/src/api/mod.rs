//! What a front end says to a node and what it hears back.
//!
//! The window's TypeScript types, `ui/src/node/api.ts`, are generated from these.

mod alert;
mod chat;
mod command;
mod entity;
mod mesh;
mod status;

pub use alert::{AlertStatus, EmergencyStatus, Notification, Tone};
pub use chat::{ChatMessage, ChatStatus, Member, PAGE_LENGTH, Page, Progress, RoomSummary};
pub use command::{Command, Failure, FailureCode};
pub use entity::{Changes, Details, EntityKind, Fact, Icon, NineLine, OwnMark, Summary};
pub use mesh::{
    KeyCommand, KeyPlace, KeyStatus, MeshChoices, MeshStatus, Offer, OfferSource, RevealedKey,
};
pub use status::{Choices, CoordinateFormat, Display, Identity, Notice, Status, TeamChoice, Theme};
