//! What a front end says to a node and what it hears back.
//!
//! The window's TypeScript types, `ui/src/node/api.ts`, are generated from these.

mod alert;
mod bridge;
mod chat;
mod command;
mod entity;
mod failure;
mod finding;
mod gateway;
mod layers;
mod listener;
mod mesh;
mod status;
mod upstream;

pub use alert::{AlertStatus, EmergencyStatus, Notification, Tone};
pub use bridge::{Blocked, BridgeChoices, BridgePeer, BridgeStatus, FlowStatus, PeerVerdict};
pub use chat::{
    ChatMessage, ChatStatus, Evidence, Member, PAGE_LENGTH, Page, Progress, RoomSummary,
};
pub use command::Command;
pub use entity::{Changes, Details, EntityKind, Fact, Icon, NineLine, OwnMark, Summary, Via};
pub use failure::{Failure, FailureCode};
pub use finding::{Finding, Health, Topic};
pub use gateway::{GatewayChoices, GatewayLogin, GatewayStatus, TokenFacts};
pub use layers::{
    AreaStatus, Dropping, Estimate, ExportScope, ImportOutcome, ImportReport, LayerCommand,
    LayerKind, LayerStatus,
};
pub use listener::{IssuedDevice, ListenerChoices, ListenerStatus};
pub use mesh::{
    KeyCommand, KeyPlace, KeyStatus, MeshChoices, MeshStatus, Offer, OfferSource, RevealedKey,
};
pub use picket_formats::{Format, Skipped};
pub use picket_links::gps::serial_ports;
pub use picket_maps::Area;
pub use status::{
    Choices, CoordinateFormat, Display, GpsStatus, Identity, Notice, Status, TeamChoice, Theme,
};
pub use upstream::{
    AccessCommand, CertificateFacts, Entry, Onboarding, ServerRequest, Upload, UpstreamKind,
    UpstreamStatus,
};
