//! Serves programs that store a router's records themselves.
//!
//! A router from [`Router::new`] has its log in memory. It describes what waits as [`OutboxEntry`]s and
//! [`ForwardedEvent`]s, and takes them back after a restart. A node migrates its old tables the same way.

use std::sync::Arc;

use picket_cot::{
    Event, Now, Timestamp,
    view::{Alert, Chat, Delete, Kind, Receipt},
};

use super::{Record, Router, owing::Outbound};
use crate::{
    Class, EventId, LinkId, OutboundEvent, Source, Trust, Uid,
    alerts::AlertRecord,
    log::{Header, MAX_AGE, NewDelivery, NewEvent, Rank, Stage, State},
    order::{Subject, Version},
};

/// One of the operator's events, for one device or for everyone, that waits for a link.
#[derive(Clone, Debug)]
pub struct OutboxEntry {
    /// A message id or a marker's uid. A later entry with the same subject and device replaces this
    /// one.
    pub subject: Uid,
    /// `None` is everyone.
    pub to: Option<Uid>,
    /// What is sent.
    pub event: Arc<Event>,
}

/// Somebody else's alert, or message for everyone, that has passed through this node.
#[derive(Clone, Debug)]
pub struct ForwardedEvent {
    /// The event, and how it entered Picket.
    pub parcel: OutboundEvent,
    /// When it came.
    pub heard: Timestamp,
    /// This node brought it into the mesh.
    pub for_mesh: bool,
    /// An upstream has yet to confirm it.
    pub for_upstream: bool,
}

impl Router {
    /// Puts an outbox entry that was stored, and that may have been `carried` already, into the log.
    pub fn restore_letter(
        &mut self,
        now: Now,
        OutboxEntry { to, event, .. }: OutboxEntry,
        carried: bool,
    ) {
        let id = EventId::of(&event);
        let source = Source { delay: now.utc.since(event.time()), ..Source::operator() };
        // Each outbox entry names one recipient of its event.
        let mut all = self.log.read(|tx| tx.header(id)).map(|known| known.to).unwrap_or_default();
        all.extend(to.clone().filter(|to| !all.contains(to)));
        let mut new = self.new_event(now, id, &event, &source);
        (new.to, new.stage) = (&all, Stage::Saved);
        let placing = self.place_own(now, id, &event);
        self.record(now, new, Some(&placing), Outbound { awaited: true, ..Outbound::default() });
        if carried {
            self.log.write(|tx| {
                for (link, _) in tx.open_deliveries(id)?.iter().filter(|(_, other)| *other == to) {
                    tx.cancel((id, link, &to))?;
                }
                tx.count_send(id, &to)
            });
        }
    }

    /// Puts a forwarded event that was stored into the log.
    pub fn restore_passage(&mut self, now: Now, forwarded: ForwardedEvent) {
        let ForwardedEvent {
            parcel: OutboundEvent { event, class, origin, .. },
            heard,
            for_mesh,
            for_upstream,
        } = forwarded;
        let link = origin.is_some().then_some(self.team);
        let source =
            Source { origin, delay: now.utc.since(heard), ..Source::new(class, link, "".into()) };
        let has_ended = matches!(Alert::read(&event), Some(Alert::Raised { .. }))
            && !self.alerts.get(event.uid()).is_some_and(AlertRecord::is_live);
        if has_ended || source.delay > MAX_AGE {
            return;
        }
        let (id, offset) = (EventId::of(&event), self.clock_offset(now));
        let version = Version::new(id, &event, class, heard);
        let mut new = self.new_event(now, id, &event, &source);
        new.stage = Stage::Saved;
        let header = self.log.write(|tx| {
            if let Some(known) = tx.header(id)? {
                return Ok(Some(known));
            }
            for subject in Subject::all_of(&event) {
                if tx.version(subject, offset)?.is_none() {
                    tx.set_version(subject, &version, offset)?;
                }
            }
            tx.put_event(&new, None)
        });
        let Some(header) = header else { return };
        if for_mesh {
            self.owe_restored(&header, self.team);
        }
        self.restored.push((header, for_upstream));
        self.assign_restored();
    }

    /// A forwarded event does not name its upstream, so it is for those that are configured first.
    pub(super) fn assign_restored(&mut self) {
        let upstreams: Vec<_> = self.bridge.upstreams().collect();
        if upstreams.is_empty() {
            return self.restored.retain(|(_, is_owed)| *is_owed);
        }
        for (header, is_owed) in std::mem::take(&mut self.restored) {
            for link in &upstreams {
                if is_owed {
                    self.owe_restored(&header, *link);
                } else if Rank::of(header.priority, false) == Rank::Alert {
                    let name = self.name_of(*link);
                    self.log.write(|tx| tx.note_had(header.id, &name));
                }
            }
        }
    }

    /// An upstream is known only by its number, which another may get.
    pub(super) fn forget_unnamed(&mut self, link: LinkId) {
        if self.is_standalone {
            let name = self.name_of(link);
            self.log
                .write(|tx| tx.cancel_links(&name, &name))
                .into_iter()
                .for_each(|id| self.report_crossed(id));
        }
    }

    pub(super) fn report_recorded(
        &mut self,
        now: Now,
        new: &NewEvent<'_>,
        awaited: &[Option<Uid>],
    ) {
        let NewEvent { id, event, source, to, .. } = *new;
        if !self.is_standalone {
        } else if source.class == Class::Operator {
            awaited.iter().for_each(|to| self.store(Record::Posted(entry(event, to))));
        } else if to.is_empty() && (event.kind() == Kind::Alert || event.cot_type() == Chat::TYPE) {
            let open = self.log.read(|tx| tx.open_deliveries(id));
            self.store(Record::Passed(Box::new(ForwardedEvent {
                parcel: super::sending::outbound(event, source, Vec::new()),
                heard: now.utc - source.delay,
                for_mesh: open.iter().any(|(link, _)| link == NewDelivery::MESH),
                for_upstream: source.class != Class::Upstream && self.is_owed_upstream(id),
            })));
        }
    }

    pub(super) fn report_entry(
        &mut self,
        header: &Header,
        to: &Option<Uid>,
        record: fn(OutboxEntry) -> Record,
    ) {
        if self.is_standalone
            && header.class == Class::Operator
            && let Some(event) = self.log.read(|tx| tx.event(header.id))
        {
            self.store(record(entry(&event, to)));
        }
    }

    pub(super) fn report_crossed(&mut self, id: EventId) {
        if self.is_standalone
            && !self.is_owed_upstream(id)
            && let Some(event) = self.log.read(|tx| tx.event(id)).filter(|event| event.is_urgent())
        {
            self.store(Record::Crossed(event));
        }
    }

    fn is_owed_upstream(&self, id: EventId) -> bool {
        let open = self.log.read(|tx| tx.open_deliveries(id));
        open.iter().any(|(name, _)| {
            self.link_named(name).is_some_and(|link| self.trust(link) == Trust::Upstream)
        })
    }

    fn owe_restored(&mut self, header: &Header, link: LinkId) {
        let rank = Rank::of(header.priority, self.is_paced(header.class, link));
        let new = NewDelivery {
            link: self.name_of(link),
            recipient: None,
            state: State::Owed,
            rank,
            due: 0,
        };
        self.log.write(|tx| tx.owe(header, &new));
        self.wake(link);
    }
}

fn entry(event: &Arc<Event>, to: &Option<Uid>) -> OutboxEntry {
    let message_id =
        Chat::read(event).map(|chat| chat.id).or_else(|| Some(Receipt::read(event)?.message_id));
    let target = Delete::read(event).map_or(event.uid(), |delete| delete.target);
    OutboxEntry {
        subject: message_id.as_deref().unwrap_or(target).into(),
        to: to.clone(),
        event: event.clone(),
    }
}
