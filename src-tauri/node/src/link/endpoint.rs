//! What a link tells the node about each place that it leads to.

use std::sync::Arc;

use picket_core::{Ignored, LinkId, LinkProfile, OutboundEvent};
use picket_cot::Timestamp;
use picket_links::{LinkTask, Queue};
use picket_trust::Proof;

use crate::api::{LinkProblem, ProblemKind};

/// One place that the router can send to, or receive from.
#[derive(Clone)]
#[non_exhaustive]
pub struct Endpoint {
    /// Its id.
    pub link: LinkId,
    /// What the operator calls it, such as `The LAN link`.
    pub name: String,
    /// What it is.
    pub profile: LinkProfile,
    /// It is turned on.
    pub enabled: bool,
    /// Where its events go.
    pub queue: Option<Queue>,
    /// What keeps it from working.
    pub problems: Vec<LinkProblem>,
    /// Names it in the log of events, if its link has several. It must never change.
    pub log_name: Option<String>,
    /// The id and name of each chat room that it brings. See [`RoomId::is_public`](picket_core::chat::RoomId::is_public).
    pub rooms: Vec<(String, String)>,
    /// The endpoint in whose row of the status its traffic counts. That is usually itself.
    pub(crate) row: LinkId,
    /// It is up, though only its clients are links to the router.
    pub(crate) is_serving: bool,
    pub(crate) sink: Option<Arc<dyn Sink>>,
    pub(crate) upstream: Option<UpstreamInfo>,
    pub(crate) members: Vec<Member>,
}

/// Takes events within the node's turn, in place of a queue, so that a client can read back at once
/// what it has sent.
pub(crate) trait Sink {
    fn send(&self, now: Timestamp, events: Vec<OutboundEvent>);

    /// Forgets the operator's events, on a change to Listen.
    fn recall(&self);

    /// An event that came by this endpoint went no further.
    fn note_ignored(&self, why: Ignored);

    /// The picture has so many live entities.
    fn note_picture(&self, live: usize);
}

/// What the bridge needs to know of an upstream.
#[derive(Clone)]
pub(crate) struct UpstreamInfo {
    /// Names it in commands.
    pub(crate) key: String,
    pub(crate) name: String,
    /// Names it in the log of events.
    pub(crate) address: String,
    pub(crate) admission: picket_mesh::Upstream,
    /// This device's proof of its certificate there, and whether that is within its dates.
    pub(crate) proof: Option<(Proof, bool)>,
    /// How far it has been read.
    pub(crate) cursor: Option<i64>,
    /// For a TAK server whose link runs.
    pub(crate) server: Option<picket_links::tak_server::Server>,
}

/// A device on the team's link.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) uid: String,
    pub(crate) callsign: String,
    pub(crate) has_route: bool,
    pub(crate) is_listening: bool,
    /// It bridges, and reaches every device that this one does.
    pub(crate) covers: bool,
}

impl Endpoint {
    /// One that is turned on, and has no queue yet.
    pub fn new(link: LinkId, name: impl Into<String>, profile: LinkProfile) -> Self {
        Self {
            link,
            name: name.into(),
            profile,
            enabled: true,
            queue: None,
            problems: Vec::new(),
            log_name: None,
            rooms: Vec::new(),
            row: link,
            is_serving: false,
            sink: None,
            upstream: None,
            members: Vec::new(),
        }
    }

    /// Its events go to `task`, and a failure of that is its problem.
    pub fn with_task<C, S>(self, task: &LinkTask<C, S>) -> Self
    where
        C: PartialEq + Send + Sync + 'static,
        S: Default + Send + Sync + 'static,
    {
        Self { queue: Some(task.queue.clone()), ..self }
            .with_problem(ProblemKind::Other, task.error())
    }

    /// Says whether it is turned on.
    pub fn with_enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    /// Adds a problem, if there is one that it does not have yet.
    pub fn with_problem(mut self, kind: ProblemKind, message: Option<String>) -> Self {
        let new = message.filter(|new| self.problems.iter().all(|known| known.message != *new));
        self.problems.extend(new.map(|message| LinkProblem { kind, message }));
        self
    }

    /// Whether it is turned on, and has somewhere to put events.
    pub(crate) fn is_running(&self) -> bool {
        self.enabled && (self.queue.is_some() || self.sink.is_some())
    }
}
