//! What the router says to its owner.

use std::sync::Arc;

use picket_cot::Event;

use crate::{
    ForwardedEvent, LinkId, OutboundEvent, OutboxEntry, Uid,
    alerts::AlertRecord,
    chat::{Delivery, Message},
    emergency::Call,
    mark::Sharing,
    route::Refusal,
};

/// What the router asks of its owner.
#[derive(Debug)]
pub enum Output {
    /// Store this, before anything that follows it is sent or shown.
    Store(Record),
    /// Queue this on a link.
    Transmit(LinkId, OutboundEvent),
    /// An event was kept from a link.
    Refused(LinkId, Arc<Event>, Refusal),
    /// Somebody has raised an alert, or changed its type. Repeats are not announced.
    AlertRaised(AlertRecord),
    /// Somebody has cancelled this alert.
    AlertCancelled(AlertRecord),
}

/// Something that must outlast a restart.
#[derive(Clone, Debug)]
pub enum Record {
    /// A chat message. It may be stored already, if it came twice.
    Message(Box<Message>),
    /// One of the operator's messages, by id, has got this far.
    Delivery(Uid, Delivery),
    /// The same, from a device's receipt. It counts only if the message was to that device alone.
    Receipt(Uid, Delivery, Uid),
    /// An outbox entry waits. This and the next four come only from a router whose log is in memory.
    Posted(OutboxEntry),
    /// A link has carried an outbox entry, which stays until a receipt comes.
    Carried(OutboxEntry),
    /// An outbox entry waits no longer.
    Unposted(OutboxEntry),
    /// Somebody else's alert or message has been routed.
    Passed(Box<ForwardedEvent>),
    /// No upstream waits for it any longer.
    Crossed(Arc<Event>),
    /// The operator's alert, or that there is none.
    Emergency(Option<Call>),
    /// Who gets one of the operator's marks, or that it is gone.
    Sharing(Uid, Option<Sharing>),
}

/// How a received message came. A later copy may be verified where the first was not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MessageSource {
    /// The message, as that copy has it.
    pub message: Message,
    /// The label of its link.
    pub link: Arc<str>,
    /// Anybody could have sent it.
    pub unverified: bool,
}

/// Why an event that parsed went no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Ignored {
    #[error("it has already come")]
    Duplicate,
    #[error("a newer report is known")]
    Outdated,
    #[error("it was deleted after it was sent")]
    Deleted,
    #[error("it speaks for this device")]
    Echo,
    #[error("it concerns only the link that it came by")]
    LinkControl,
    #[error("it is a chat message that names no room or no sender")]
    NoRoom,
    #[error("it speaks for a mesh device, but did not come from it")]
    Unproven,
    #[error("it is far larger than any real alert")]
    AlertTooLarge,
    #[error("too many alerts are active")]
    AlertsFull,
    #[error("the picture is full")]
    PictureFull,
}

/// Why the router did not do what the operator asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum CommandError {
    #[error("nothing is sent in Listen; go Active to send it")]
    Listening,
    #[error("nobody in this room has been heard in the last hour")]
    EmptyRoom,
    #[error("too many messages are waiting for a link")]
    PostFull,
    #[error("{0}")]
    Invalid(String),
}

impl From<picket_cot::Error> for CommandError {
    fn from(cause: picket_cot::Error) -> Self {
        Self::Invalid(cause.to_string())
    }
}
