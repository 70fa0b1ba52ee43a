//! What a front end says to a node and what it hears back.
//!
//! The page's TypeScript types, `ui/src/node/api.ts`, are generated from these.

mod access;
mod alert;
mod bridge;
mod chat;
mod command;
mod entity;
mod failure;
mod finding;
mod key;
mod layers;
mod link;
mod status;
mod typescript;

pub use access::{
    AccessCommand, CertificateFacts, Entry, GatewayLogin, IssuedDevice, Onboarding, ServerRequest,
    TokenFacts, Upload,
};
pub use alert::{AlertEvidence, AlertStatus, EmergencyStatus, Notification, SirenState, Tone};
pub use bridge::{Blocked, BridgeChoices, BridgePeer, BridgeStatus, FlowStatus, PeerVerdict};
pub use chat::{
    ChatMessage, ChatStatus, Evidence, Member, PAGE_LENGTH, Page, Progress, RoomSummary,
};
pub use command::Command;
pub use entity::{
    Described, Details, EntityKind, EntityReport, Fact, Icon, Located, NineLine, OwnMark,
    SignedVersion, Summary, Via,
};
pub use failure::{Failure, FailureCode};
pub use finding::{Finding, Health, Topic};
pub use key::{KeyCommand, KeyPlace, KeyStatus, Offer, OfferSource, RevealedKey};
pub use layers::{
    AreaStatus, Dropping, Estimate, ExportScope, ImportOutcome, ImportReport, LayerCommand,
    LayerKind, LayerStatus,
};
pub(crate) use link::LinkDetails;
pub use link::{LinkProblem, LinkRow, LinkState, ProblemKind};
pub use picket_formats::{Format, Skipped};
pub use picket_links::gps::serial_ports;
pub use picket_maps::Area;
pub use status::{
    Choices, CoordinateFormat, Display, GpsStatus, Identity, NodeStatus, Notice, TeamChoice, Theme,
};
pub(crate) use typescript::TypeScript;

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::{Changes, Status};
pub use crate::links::{
    GatewayChoices, GatewayStatus, ListenerChoices, ListenerStatus, MeshChoices, MeshStatus,
    UpstreamKind, UpstreamReport, UpstreamStatus,
};
