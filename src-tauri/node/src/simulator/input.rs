//! What a laptop's links tell it.

use std::sync::Arc;

use picket_core::{Class, LinkId, Uid};
use picket_cot::Event;
use picket_links::LinkEvent;

use super::model::ActId;

/// A link's report, with the act that it brings into Picket.
pub(super) struct Input {
    pub(super) from: LinkId,
    pub(super) report: LinkEvent,
    pub(super) act: Option<ActId>,
}

/// What a link says when it has sent an event.
pub(super) fn carried(
    event: &Arc<Event>,
    class: Class,
    to: Vec<Uid>,
) -> impl Iterator<Item = LinkEvent> {
    let everyone = (to.is_empty() && class == Class::Operator).then_some(None);
    let sent = |to| LinkEvent::Sent { event: event.clone(), to, outcome: Ok("A link".into()) };
    to.into_iter().map(Some).chain(everyone).map(sent)
}
