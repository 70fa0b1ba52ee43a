//! Events from links to their node.

use std::{sync::Arc, time::Duration};

use picket_core::{Class, Ignored, LinkId, OutboundEvent, Source, Uid};
use picket_cot::{Event, Timestamp};
use picket_mesh::Profile;
use tokio::sync::{mpsc, oneshot};

use crate::Queue;

/// Channel capacity for each urgency. When the channel is full, links stop reading.
const CAPACITY: usize = 4096;

/// What a link tells its node.
#[derive(Debug)]
pub enum LinkEvent {
    /// The link has come up, or reaches somewhere new.
    Up(LinkId),
    /// The link reaches nobody.
    Down(LinkId),
    /// The upstream itself has been down, so its other clients may not be back yet. It precedes `Up`.
    Restarted(LinkId),
    /// The link of this name had an internal error, and is started again.
    Failed(String),
    /// The link has no copy of the picture, and asks for one.
    Empty(LinkId),
    /// A client has connected, and is a link with this queue until it is reported down.
    Joined(LinkId, Queue),
    /// Every client of the TAK listener has gone.
    Deserted,
    /// An upstream has received this event, or the mesh has logged it, or the link will never
    /// accept it.
    Confirmed(LinkId, Arc<Event>),
    /// A mesh device has said who it is.
    Present {
        /// The device.
        uid: Uid,
        /// Its profile.
        profile: Profile,
        /// How long the profile is valid. Zero if the device is known only from the log.
        lifetime: Duration,
        /// The device was not known before.
        new: bool,
    },
    /// An event arrived.
    Received(Arc<Event>, Source),
    /// An event arrived, and its sender waits for the result.
    Offered(Arc<Event>, Source, oneshot::Sender<Result<(), Ignored>>),
    /// A local client asks for the picture: each event, and when it was heard.
    Asked(oneshot::Sender<Vec<(Arc<Event>, Timestamp)>>),
    /// An event was sent, or could not be sent.
    Sent {
        /// What was to be sent.
        event: Arc<Event>,
        /// The device that it was for, unless it was for everyone.
        to: Option<Uid>,
        /// The label of the link that sent it, such as `LAN (wlan0)`, or the error.
        outcome: Result<Arc<str>, String>,
    },
}

/// An event, and the link that sent it if that is known.
pub type Tagged = (Option<LinkId>, LinkEvent);

/// The links' end of the channel to the node.
#[derive(Clone, Debug)]
pub struct LinkEventSender {
    link: Option<LinkId>,
    urgent: mpsc::Sender<Tagged>,
    routine: mpsc::Sender<Tagged>,
}

/// The node's end. Alerts and chat overtake a backlog of positions.
#[derive(Debug)]
pub struct LinkEventReceiver {
    urgent: mpsc::Receiver<Tagged>,
    routine: mpsc::Receiver<Tagged>,
}

/// Makes the channel from a node's links to the node.
pub fn channel() -> (LinkEventSender, LinkEventReceiver) {
    let (urgent, routine) = (mpsc::channel(CAPACITY), mpsc::channel(CAPACITY));
    (
        LinkEventSender { link: None, urgent: urgent.0, routine: routine.0 },
        LinkEventReceiver { urgent: urgent.1, routine: routine.1 },
    )
}

impl LinkEvent {
    /// The send result of `event`: one for each device in `to`, or one for a broadcast.
    pub(crate) fn sent(
        event: Arc<Event>,
        to: Vec<Uid>,
        outcome: Result<Arc<str>, String>,
    ) -> impl Iterator<Item = Self> {
        let everyone = to.is_empty().then_some(None);
        to.into_iter().map(Some).chain(everyone).map(move |to| Self::Sent {
            event: event.clone(),
            to,
            outcome: outcome.clone(),
        })
    }
}

impl LinkEventSender {
    /// A sender whose events are known to come from `link`.
    pub fn for_link(&self, link: LinkId) -> Self {
        Self { link: Some(link), ..self.clone() }
    }

    /// Reports the link label or the error for `outbound`, if the node tracks its result.
    pub async fn sent(&self, outbound: OutboundEvent, outcome: Result<Arc<str>, String>) {
        if is_tracked(&outbound) {
            for event in LinkEvent::sent(outbound.event, outbound.to, outcome) {
                self.send(event).await;
            }
        }
    }

    /// Gives the node an event, and waits until it is routed. `None` if the node has stopped.
    pub async fn offer(&self, event: Arc<Event>, source: Source) -> Option<Result<(), Ignored>> {
        let (reply, outcome) = oneshot::channel();
        self.send(LinkEvent::Offered(event, source, reply)).await;
        outcome.await.ok()
    }

    /// The picture that local clients may see. `None` if the node has stopped.
    pub async fn picture(&self) -> Option<Vec<(Arc<Event>, Timestamp)>> {
        let (reply, picture) = oneshot::channel();
        self.send(LinkEvent::Asked(reply)).await;
        picture.await.ok()
    }

    /// Waits while the node is too busy to take more.
    pub async fn send(&self, event: LinkEvent) {
        let is_routine = match &event {
            LinkEvent::Received(cot, _) | LinkEvent::Offered(cot, ..) => !cot.is_urgent(),
            LinkEvent::Asked(_) => true,
            _ => false,
        };
        // This fails only when the node is stopping, which stops its links too.
        let _ =
            if is_routine { &self.routine } else { &self.urgent }.send((self.link, event)).await;
    }
}

/// Whether the node tracks the send result. It does for the operator's events and addressed events.
pub(crate) fn is_tracked(outbound: &OutboundEvent) -> bool {
    outbound.class == Class::Operator || !outbound.to.is_empty()
}

impl LinkEventReceiver {
    /// Waits for events, and appends up to `limit` of each urgency. It takes fewer routine events
    /// while an urgent one is waiting. Cancelling the wait loses nothing.
    pub async fn receive_tagged(&mut self, events: &mut Vec<Tagged>, limit: usize) {
        let limit_behind = if self.urgent.is_empty() { limit } else { limit / 16 };
        tokio::select! {
            biased;
            Some(event) = self.urgent.recv() => events.push(event),
            Some(event) = self.routine.recv() => events.push(event),
            else => std::future::pending().await,
        }
        for (queue, limit) in [(&mut self.urgent, limit), (&mut self.routine, limit_behind)] {
            events.extend(std::iter::from_fn(|| queue.try_recv().ok()).take(limit));
        }
    }
}
