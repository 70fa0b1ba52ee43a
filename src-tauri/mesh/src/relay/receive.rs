//! What happens to an envelope that arrives.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{EventId, LinkId, Log, Source, log::NewEvent, signature};
use picket_cot::{
    limits::KEY_BYTES,
    view::{Chat, Kind},
};

use super::{Delivery, LinkKey, Output, Relay};
use crate::{
    Envelope, FrameError, Lane, MAX_HOPS, authority,
    envelope::Digest,
    frame::{Frame, Note},
    item::{Content, Entry, Item, Replica},
    sealing,
};

/// An envelope is still accepted this long after it stops being offered, as it may have queued.
const GRACE: Duration = Duration::from_secs(60);

impl Relay {
    /// Takes a frame that came on one lane of a link.
    pub fn handle_frame(
        &mut self,
        now: Instant,
        key: LinkKey,
        lane: Lane,
        frame: &[u8],
    ) -> Result<(), FrameError> {
        let handled = Frame::decode(frame).and_then(|frame| match frame {
            _ if !self.links.contains_key(&key) => Ok(()),
            Frame::Envelope(envelope, age) => self.handle_envelope(now, key, envelope, age),
            Frame::Step(step, message) => self.handle_step(now, key, lane, (step, message)),
            Frame::Note(note) => {
                self.handle_note(now, key, lane, note);
                Ok(())
            }
        });
        self.counters.refused += u64::from(handled.is_err());
        handled
    }

    /// The `ttl` that our copy of an envelope had left, if we have had one lately.
    pub(super) fn ttl_left(&self, now: Instant, digest: &Digest) -> Option<u8> {
        self.latest.get(digest).map(|held| held.ttl).max(self.seen.get(now, digest).copied())
    }

    /// Whether `origin` speaks for a device that it may not.
    pub(super) fn impersonates(&self, now: Instant, origin: &str, content: &Content) -> bool {
        let Content::Cot { event, entry, .. } = content else { return false };
        // A device that raised an alert and then went silent must keep its last reported state.
        let has_active_alert = |uid| {
            let alert = || self.store.on(now, Content::alert_subject(uid));
            let is_its_own =
                || signature::speaker(event) == Some(uid) && signature::as_signed(event).is_some();
            event.kind() != Kind::Chat
                && alert().is_some_and(|held| held.raises_alert)
                && !is_its_own()
                // Its cancellation may have come by another link.
                && !self.store.log.read(|tx| tx.has_cancelled(uid))
        };
        let is_here = |uid| {
            uid == &**self.device.uid() || self.is_in_reach(now, uid) || has_active_alert(uid)
        };
        authority::spoken_for(event)
            .any(|uid| uid != origin && (*entry == Entry::Operator || is_here(uid)))
    }

    fn handle_envelope(
        &mut self,
        now: Instant,
        from: LinkKey,
        envelope: Envelope<'_>,
        age: Duration,
    ) -> Result<(), FrameError> {
        let digest = envelope.digest()?;
        let (ttl, hop_count) = (envelope.ttl.saturating_sub(1), envelope.hop_count + 1);
        let known = self.ttl_left(now, &digest);
        if known >= Some(ttl) {
            self.take_copy(now, from, digest, hop_count);
            return Ok(());
        }
        let (item, content) = Item::read(&envelope.verify()?, self.config.keyed)?;
        let stored = item.is_logged.then(|| self.store.get(now, digest)).flatten();
        if stored.is_some() && known.is_none() {
            self.seen.insert(now, digest, MAX_HOPS);
            self.take_copy(now, from, digest, hop_count);
            return Ok(());
        }
        self.counters.duplicates += u64::from(known.is_some());
        if self.impersonates(now, &item.origin, &content) {
            return Err(FrameError::Impersonation);
        } else if age > item.lifetime + GRACE {
            // Age is not signed, so this copy must not count against others.
            return Ok(());
        } else if known.is_none() {
            self.charge(now, &item, age)
                .inspect_err(|_| self.retry_later(now, from, item.lane, digest))?;
        }
        self.seen.insert(now, digest, ttl);

        let has_arrived = *item.to == [self.device.uid().clone()];
        let ttl = if has_arrived { 0 } else { ttl };
        let replica = Replica { item: Arc::new(item), ttl, hop_count, arrived: (now, age) };
        let item = &replica.item;
        let taken = match stored {
            _ if !item.is_logged => {
                self.take_report(now, from, &replica, known.is_none().then_some(content));
                Ok(())
            }
            // This copy can go further than our own.
            Some(stored) => {
                self.pass_logged(now, &replica, stored.seq, Some(from));
                Ok(())
            }
            // A later one has replaced it.
            None if known.is_some() => Ok(()),
            None => self.take_logged(now, from, &replica, content),
        };
        self.acknowledge(from, (&item.origin, item.wants_confirming), item.lane, digest);
        taken
    }

    /// Its origin sends an envelope again when our confirmation was lost.
    fn take_copy(&mut self, now: Instant, from: LinkKey, digest: Digest, hop_count: u8) {
        self.counters.duplicates += 1;
        if hop_count != 1 {
            return;
        }
        if let Some(item) = self.latest.get(&digest).map(|held| held.item.clone()) {
            self.acknowledge(from, (&item.origin, item.wants_confirming), item.lane, digest);
        } else if let Some(stored) = self.store.get(now, digest) {
            self.acknowledge(from, (&stored.origin, stored.is_operators), stored.lane, digest);
        }
    }

    /// Takes what stays in memory. Without `content` it is a copy that can go further than our own.
    fn take_report(
        &mut self,
        now: Instant,
        from: LinkKey,
        replica: &Replica,
        content: Option<Content>,
    ) {
        let item = &replica.item;
        let held = self.latest.on(&item.subject).filter(|held| held.item.digest != item.digest);
        let is_replaced = held
            .is_some_and(|held| content.is_none() || replica.place(now).is_before(held.place(now)));
        if is_replaced || item.origin == *self.device.uid() {
            return;
        }
        content.into_iter().for_each(|content| self.deliver(now, replica, content));
        self.flood(replica, Some(from));
        self.latest.insert(replica.clone());
    }

    /// Stores an envelope, with the event in it, before anybody is told of either.
    fn take_logged(
        &mut self,
        now: Instant,
        from: LinkKey,
        replica: &Replica,
        content: Content,
    ) -> Result<(), FrameError> {
        let item = &replica.item;
        let held = self.store.on(now, item.subject);
        if held.is_some_and(|held| replica.place(now).is_before(held.place)) {
            return Ok(());
        }
        // What cannot be opened here is still carried, for its other addressees.
        let (content, outcome) = match self.unseal(now, item, content) {
            Ok(content) => (content, Ok(())),
            Err(error) => (Content::Unknown, Err(error)),
        };
        // An event that this node forwarded for others, and then lost, is handled as new.
        let is_passed_on =
            matches!(&content, Content::Cot { entry, .. } if *entry != Entry::Operator);
        let (is_own, keyed) =
            (item.origin == *self.device.uid() && !is_passed_on, self.config.keyed);
        let (born, source) =
            (self.store.clock.born(now, replica.age(now)), self.source_of(item, &content));
        let new = match &content {
            Content::Cot { event, to, entry } if Log::keeps(event) => {
                let mut new = NewEvent::from_mesh(event, &source, born);
                // What a bridge seals has come to it in the clear.
                let is_end_to_end = item.is_sealed && *entry == Entry::Operator;
                (new.stamp, new.to, new.sealed) = (item.stamp, to, is_end_to_end);
                Some(new)
            }
            _ => None,
        };
        let id: Option<EventId> = new.as_ref().map(|new| new.id);
        let is_for_router = self.shares_log && !is_own;
        let seq = self.store.insert(now, replica, id, |tx| match (&new, &content) {
            (Some(new), _) if is_for_router => tx.add_event(new),
            (_, Content::Acknowledgement(ack)) if keyed => {
                ack.ids().try_for_each(|id| tx.acknowledge(id, &ack.upstream, born, true))
            }
            _ => Ok(()),
        });
        if let Some(seq) = seq {
            self.pass_logged(now, replica, seq, Some(from));
            if !is_own {
                self.deliver(now, replica, content);
            }
        }
        outcome
    }

    /// The event in a wrapper, if it is for this device. Other content stays as it is.
    fn unseal(&self, now: Instant, item: &Item, content: Content) -> Result<Content, FrameError> {
        let (Content::Cot { event, entry, to }, true) = (&content, item.is_sealed) else {
            return Ok(content);
        };
        let Some(opened) = sealing::open(&self.device, event, &item.origin, to) else {
            return Ok(Content::Unknown);
        };
        let opened = Content::Cot { event: Arc::new(opened?), entry: *entry, to: to.clone() };
        if self.impersonates(now, &item.origin, &opened) {
            Err(FrameError::Impersonation)
        } else {
            Ok(opened)
        }
    }

    /// The router replaces the label with a better one, unless this node stops first.
    fn source_of(&self, item: &Item, content: &Content) -> Source {
        let entry = if let Content::Cot { entry, .. } = content { *entry } else { Entry::Open };
        let source = Source::new(entry.class(self.config.keyed), Some(LinkId::Mesh), "Mesh".into());
        Source { origin: Some(item.origin.clone()), ..source }
    }

    fn charge(&mut self, now: Instant, item: &Item, age: Duration) -> Result<(), FrameError> {
        let sent = now.checked_sub(age).unwrap_or(now);
        let latest = self.heard.get(now, &item.origin).map_or(sent, |heard| sent.max(*heard));
        self.heard.insert(now, item.origin.clone(), latest);
        if self.allowances.allow(now, item, age) { Ok(()) } else { Err(FrameError::Throttled) }
    }

    /// An operator is told that a link carried something only when a neighbour really has it.
    fn acknowledge(
        &mut self,
        from: LinkKey,
        (origin, is_wanted): (&str, bool),
        lane: Lane,
        envelope: Digest,
    ) {
        if is_wanted && self.links.get(&from).is_some_and(|link| *link.neighbour.uid == *origin) {
            self.tell(from, lane, &Note::Have { envelope, carries: self.config.profile.relay });
        }
    }

    fn deliver(&mut self, now: Instant, replica: &Replica, content: Content) {
        let (origin, age) = (replica.item.origin.clone(), replica.age(now));
        self.counters.received += 1;
        match content {
            Content::Cot { event, entry, .. } => {
                let writer =
                    (event.cot_type() == Chat::TYPE).then(|| Chat::sender(&event)).flatten();
                let device = event.is_device().then(|| event.uid()).or(writer);
                if let Some(device) =
                    device.filter(|uid| *uid != &*origin && uid.len() <= KEY_BYTES)
                {
                    self.gateways.insert(now, device.into(), origin.clone());
                }
                let class = entry.class(self.config.keyed);
                let delivery = Delivery { event, origin, class, hops: replica.hop_count, age };
                self.outputs.push_back(Output::Deliver(delivery));
            }
            Content::Discovery(discovery) => {
                let (new, lifetime) = (
                    self.peers.get(now, &origin).is_none(),
                    replica.item.lifetime.saturating_sub(age),
                );
                let profile = discovery.profile.clone();
                self.store.set_sealing_key(&origin, discovery.seal);
                self.peers.insert(now, origin.clone(), (discovery, replica.clone()));
                self.outputs.push_back(Output::Present { uid: origin, profile, lifetime, new });
            }
            Content::Profile(lasting) if self.profile(now, &origin).is_none() => {
                self.store.set_sealing_key(&origin, lasting.seal);
                self.present_member(now, origin, lasting.profile);
            }
            Content::Profile(_) | Content::Acknowledgement(_) | Content::Unknown => {}
        }
    }
}
