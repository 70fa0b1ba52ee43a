//! What sort of event it is.

use crate::Event;

/// What an event is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Something for the map: a device, a track, a marker or a shape.
    Entity,
    /// Takes an entity off the map.
    Delete,
    /// A chat message or a receipt for one.
    Chat,
    /// An emergency, or its cancellation.
    Alert,
    /// Control messages between the two ends of one link: pings, negotiation, and what hides or
    /// filters a connection. It is never passed on.
    LinkControl,
    /// Anything else, such as a file offer or a mission change. It is passed on, not shown.
    Other,
}

impl Event {
    /// What the event is for.
    pub fn kind(&self) -> Kind {
        let under = |branches: &[&str]| branches.iter().any(|branch| self.is_a(branch));
        if self.is_a("a") {
            Kind::Entity
        } else if self.cot_type() == "t-x-d-d" {
            Kind::Delete
        } else if self.is_a("b-t-f") {
            Kind::Chat
        } else if self.is_a("b-a-o") || (self.is_a("b-a") && self.detail("emergency").is_some()) {
            Kind::Alert
        } else if under(&["t-x-c", "t-x-g-c", "t-x-takp"]) {
            Kind::LinkControl
        } else if under(&["t", "y", "c", "r", "b-f-t"]) {
            Kind::Other
        } else {
            Kind::Entity
        }
    }

    /// Whether it is chat or an alert, which go first and are never dropped in silence.
    pub fn is_urgent(&self) -> bool {
        matches!(self.kind(), Kind::Alert | Kind::Chat)
    }
}
