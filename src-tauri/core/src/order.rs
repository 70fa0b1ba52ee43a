//! Which event wins on an alert or a marker. `docs/contributing/architecture.md` has the six rules.
//!
//! Each event gets a *stamp* where it enters Picket: its date, or if that is not later than the
//! event that it replaces, one millisecond after that event's stamp. This is a hybrid logical clock
//! for each subject, so a wrong clock affects only what its owner changes. The mesh signs the stamp,
//! and the highest one wins on every node.

use std::time::Duration;

use picket_cot::{
    Event, Timestamp,
    view::{Alert, Delete, Kind},
};

use crate::{
    Class, EventId,
    picture::{CLOCK_TOLERANCE, is_superseded, is_timely},
};

/// A client hands over its events at once. So one that is dated this long before the event that is
/// held is from a wrong clock, such as one in the wrong time zone.
const WRONG_ZONE: Duration = Duration::from_mins(55);

/// A clock that has started in 1970 is less wrong than this.
const FURTHEST_CLOCK: Duration = Duration::from_hours(100 * 366 * 24);

/// Clocks that differ by no more than this leave the order to the dates alone.
const CLOSE_CLOCKS: Duration = Duration::from_secs(1);

const TICK: Duration = Duration::from_millis(1);

/// The flow tag in which an event takes its stamp through a server. It names the event, so that it
/// means nothing if a client leaves it in a later one.
pub(crate) fn stamp_tag(id: EventId) -> String {
    let [a, b, c, d, ..] = id.bytes();
    format!("picket-stamp-{:08x}", u32::from_be_bytes([a, b, c, d]))
}

/// What an event does to its subject. Of two with the same stamp the greater wins, so an alert stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    Deletes,
    /// It turns its target stale, as when a server loses a client.
    Expires,
    Changes,
    Raises,
}

impl Effect {
    pub(crate) const ALL: [Self; 4] = [Self::Deletes, Self::Expires, Self::Changes, Self::Raises];

    pub(crate) fn of(event: &Event) -> Self {
        match (Delete::read(event), Alert::read(event)) {
            (Some(Delete { forced: true, .. }), _) => Self::Deletes,
            (Some(_), _) => Self::Expires,
            (_, Some(Alert::Raised { .. })) => Self::Raises,
            _ => Self::Changes,
        }
    }
}

/// An alert or an entity, by its uid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject<'a> {
    Alert(&'a str),
    Entity(&'a str),
}

impl<'a> Subject<'a> {
    /// What `event` changes. Chat changes nothing, and a cancellation may name several alerts.
    pub(crate) fn all_of(event: &'a Event) -> Vec<Self> {
        match (event.kind(), Alert::read(event), Delete::read(event)) {
            (_, Some(Alert::Cancelled { uids }), _) => uids.into_iter().map(Self::Alert).collect(),
            (_, Some(Alert::Raised { .. }), _) => vec![Self::Alert(event.uid())],
            (_, _, Some(delete)) => vec![Self::Entity(delete.target)],
            (Kind::Entity, ..) => vec![Self::Entity(event.uid())],
            _ => Vec::new(),
        }
    }

    pub(crate) fn uid(self) -> &'a str {
        let (Self::Alert(uid) | Self::Entity(uid)) = self;
        uid
    }

    pub(crate) fn key(self) -> String {
        match self {
            Self::Alert(uid) => format!("alert:{uid}"),
            Self::Entity(uid) => format!("entity:{uid}"),
        }
    }
}

/// One event, as far as its order goes.
#[derive(Clone, Debug)]
pub(crate) struct Version {
    pub(crate) id: EventId,
    pub(crate) stamp: Timestamp,
    /// By its sender's clock.
    pub(crate) date: Timestamp,
    /// When it entered Picket, by our clock.
    pub(crate) sent: Timestamp,
    pub(crate) effect: Effect,
    /// Nobody authenticated its sender.
    pub(crate) open: bool,
    /// The link that brought it.
    pub(crate) link: String,
}

/// What is known of the sender of an event that has no stamp.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sender {
    /// How far its clock is ahead of ours, in milliseconds, if it has reported lately.
    pub(crate) skew: Option<i64>,
    /// Nothing on the way stores events to send them later.
    pub(crate) immediate: bool,
}

impl Version {
    /// With the stamp that the event has if it replaces nothing. Nothing is made after it is sent,
    /// so a date far ahead cannot shut out later events.
    pub(crate) fn new(id: EventId, event: &Event, class: Class, sent: Timestamp) -> Self {
        let (date, open) = (event.time(), class == Class::Open);
        let latest = if open { sent } else { sent + CLOCK_TOLERANCE };
        let stamp = if date > latest { sent } else { date };
        Self { id, stamp, date, sent, effect: Effect::of(event), open, link: String::new() }
    }

    /// For an event that the log may not keep. A device's report is fresh when it is sent, so it is
    /// dated by that if its clock is wrong.
    pub(crate) fn of_report(event: &Event, class: Class, sent: Timestamp) -> Self {
        let version = Self::new(EventId::default(), event, class, sent);
        let is_misdated = event.is_device() && !is_timely(sent, version.date);
        if is_misdated { Self { stamp: sent, date: sent, ..version } } else { version }
    }

    /// The stamp of a change that is made after seeing this one, and would otherwise have `stamp`.
    pub(crate) fn followed_by(&self, stamp: Timestamp) -> Timestamp {
        // Another bridge, whose clock is not as slow, may have given this one its date as its stamp.
        let dated = if self.open { self.stamp } else { self.date.min(self.stamp + FURTHEST_CLOCK) };
        stamp.max(self.stamp.max(dated) + TICK)
    }

    /// Whether this event, which has its stamp, replaces `held`.
    pub(crate) fn outranks(&self, held: &Self) -> bool {
        let is_higher = (self.stamp, self.effect, self.id) > (held.stamp, held.effect, held.id);
        // A member never holds what others say of its own alert, so its stamps do not follow those.
        // Anybody could use that to shut out a member whose clock is slow.
        let overrules = |member: &Self, open: &Self| {
            let is_about_alert = member.effect.max(open.effect) == Effect::Raises;
            is_about_alert && open.open && !member.open && member.sent >= open.sent
        };
        self.id == held.id || overrules(self, held) || (is_higher && !overrules(held, self))
    }

    /// Whether this event, which has only its date, was made after `held`.
    pub(crate) fn follows(&self, held: &Self, sender: Sender) -> bool {
        let on_its_clock =
            |ours: Timestamp| Timestamp::from_millis(ours.millis() + sender.skew.unwrap_or(0));
        let (sent, held_date) = (on_its_clock(self.sent), held.date.max(held.stamp));
        // Anybody could have dated it ahead, to shut out the real sender of an alert.
        let is_about_alert = self.effect.max(held.effect) == Effect::Raises;
        let is_suspect = is_about_alert && held.open && !self.open && held.date > held.sent;
        let order_is_unknown = sender.immediate
            && held_date.since(self.date) > WRONG_ZONE
            && (sender.skew.is_none() || is_timely(sent, self.date))
            && self.sent >= held.sent;
        // `held` was here before its own date. What was made after it came is later, whatever that date.
        let (held_sent, is_delete) = (on_its_clock(held.sent), self.effect <= Effect::Expires);
        let slack = if is_delete { 2 * CLOSE_CLOCKS } else { Duration::ZERO };
        let follows_fast_clock = held_date.since(held_sent) > CLOSE_CLOCKS
            && self.sent >= held.sent
            && held_sent.since(self.date) <= slack
            && (self.date.since(sent) <= CLOSE_CLOCKS || (is_delete && sender.immediate))
            && !is_about_alert;
        if self.date == held_date {
            self.link == held.link || (self.effect, self.id) > (held.effect, held.id)
        } else {
            (is_suspect && self.sent >= held.sent)
                || follows_fast_clock
                || !is_superseded((self.date, sent), (held_date, held_sent))
                || (order_is_unknown && self.effect != Effect::Changes)
        }
    }
}
