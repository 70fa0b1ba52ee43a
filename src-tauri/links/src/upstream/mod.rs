//! What the links to TAK servers and to remote gateways have in common.

mod backoff;
mod dial;
mod status;
mod wiring;

use std::collections::BTreeSet;

use picket_core::{Class, LinkId, Mode, Operator, Source, Uid};
use tokio::{sync::watch, task::JoinHandle};

pub(crate) use backoff::Backoff;
pub(crate) use dial::dial;
pub use status::{PastError, UpstreamLink, UpstreamState};
pub(crate) use wiring::Wiring;

use crate::{Clock, Queue, Reporter};

/// For whom a link speaks.
#[derive(Clone, Debug, PartialEq)]
pub struct Party {
    /// Who is at this node.
    pub operator: Operator,
    /// In Listen a server is told only who that is, and a gateway nothing.
    pub mode: Mode,
    /// The origins whose devices may keep their seats. This node is one, for those that it vouches for.
    pub origins: BTreeSet<Uid>,
}

/// The node's handle on a link. Dropping it stops the link.
#[derive(Debug)]
pub struct Upstream {
    /// What the link is to send.
    pub queue: Queue,
    /// How the link is doing.
    pub status: watch::Receiver<UpstreamLink>,
    party: watch::Sender<Party>,
    task: JoinHandle<()>,
}

impl Upstream {
    pub(crate) fn start<Run: Future<Output = ()> + Send + 'static>(
        link: LinkId,
        label: String,
        party: Party,
        reports: Reporter,
        run: impl Fn(Wiring) -> Run + Send + 'static,
    ) -> Self {
        let (queue, party, status) =
            (Queue::default(), watch::channel(party), watch::channel(UpstreamLink::default()));
        let uid = party.0.borrow().operator.uid.clone();
        let (shared, reporter) = (queue.clone(), reports.clone());
        let source = Source::new(Class::Upstream, Some(link), label.as_str().into());
        let wire = move || Wiring {
            link,
            uid: uid.clone(),
            source: source.clone(),
            party: party.1.clone(),
            queue: shared.clone(),
            reports: reporter.clone(),
            // The counts and the cursor go on from an earlier task's.
            status: UpstreamLink {
                state: UpstreamState::Connecting,
                tag: None,
                ..status.0.borrow().clone()
            },
            clock: Clock::default(),
            publisher: status.0.clone(),
            backoff: Backoff::default(),
            up_since: None,
            was_down: false,
        };
        let task =
            tokio::spawn(
                async move { while reports.fails(&label, Some(link), run(wire())).await {} },
            );
        Self { queue, status: status.1, party: party.0, task }
    }

    /// Applies a change, without a new connection.
    pub fn configure(&self, party: Party) {
        crate::publish(&self.party, party);
    }
}

impl Drop for Upstream {
    fn drop(&mut self) {
        self.task.abort();
    }
}
