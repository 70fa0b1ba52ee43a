//! What happens to an envelope that arrives.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::Class;
use picket_cot::{
    limits::KEY_BYTES,
    view::{Chat, Kind},
};

use super::{Delivery, LinkKey, Output, Relay};
use crate::{
    Envelope, Fault, Lane, authority,
    envelope::Digest,
    frame::{Frame, Note},
    item::{Content, Entry, Item, Replica},
};

/// An envelope is still taken this long after it stops being offered, as it may have queued.
const GRACE: Duration = Duration::from_secs(60);

impl Relay {
    /// Takes a frame that came on one lane of a link.
    pub fn handle_frame(
        &mut self,
        now: Instant,
        key: LinkKey,
        lane: Lane,
        frame: &[u8],
    ) -> Result<(), Fault> {
        let handled = Frame::decode(frame).and_then(|frame| match frame {
            _ if !self.links.contains_key(&key) => Ok(()),
            Frame::Envelope(envelope, age) => self.handle_envelope(now, key, envelope, age),
            Frame::Note(note) => {
                self.handle_note(now, key, lane, note);
                Ok(())
            }
        });
        self.counters.refused += u64::from(handled.is_err());
        handled
    }

    /// The `ttl` that our copy of an envelope had left, if we have had one.
    pub(super) fn ttl_left(&self, now: Instant, digest: &Digest) -> Option<u8> {
        self.held.get(digest).map(|held| held.ttl).max(self.seen.get(now, digest).copied())
    }

    fn handle_envelope(
        &mut self,
        now: Instant,
        from: LinkKey,
        envelope: Envelope<'_>,
        age: Duration,
    ) -> Result<(), Fault> {
        let digest = envelope.digest()?;
        let (ttl, hop_count) = (envelope.ttl.saturating_sub(1), envelope.hop_count + 1);
        let known = self.ttl_left(now, &digest);
        self.counters.duplicates += u64::from(known.is_some());
        if known >= Some(ttl) {
            // Its origin sends it again when our word that we have it was lost.
            if let Some(held) = self.held.get(&digest).filter(|_| hop_count == 1).cloned() {
                self.acknowledge(from, &held.item);
            }
            return Ok(());
        }
        let (item, content) = Item::read(&envelope.verify()?)?;
        let item = Arc::new(item);
        if self.oversteps(now, &item.origin, &content) {
            return Err(Fault::Impersonation);
        } else if age > item.lifetime + GRACE {
            // Age is not signed, so this copy must not count against others.
            return Ok(());
        }
        if known.is_none() {
            self.charge(now, &item, age)
                .inspect_err(|_| self.retry_later(now, from, item.lane, digest))?;
        }
        self.seen.insert(now, digest, ttl);
        self.acknowledge(from, &item);

        let replica = Replica { item: item.clone(), ttl, hop_count, arrived: (now, age) };
        let held = self.held.on(&item.subject).filter(|held| held.item.digest != digest);
        // A copy that can go further than our own is passed on, unless a newer word has replaced it.
        let replaced = held.is_some_and(|held| known.is_some() || replica.is_older_than(now, held));
        if replaced || item.origin == *self.device.uid() {
            return Ok(());
        }
        if known.is_none() {
            self.counters.received += 1;
            self.deliver(now, &replica, content);
        }
        let arrived = *item.to == [self.device.uid().clone()];
        let replica = Replica { ttl: if arrived { 0 } else { ttl }, ..replica };
        self.flood(&replica, Some(from));
        self.held.insert(replica);
        Ok(())
    }

    /// Whether `origin` speaks for a device that it may not.
    pub(super) fn oversteps(&self, now: Instant, origin: &str, content: &Content) -> bool {
        let Content::Cot { event, entry, .. } = content else { return false };
        // Somebody who has called for help and then fallen silent must stay as they were last heard.
        let in_distress = |uid| {
            let alert = self.held.on(&Content::alert_subject(uid));
            alert.is_some_and(|held| held.item.calls_for_help) && event.kind() != Kind::Chat
        };
        let is_here =
            |uid| uid == &**self.device.uid() || self.is_in_reach(now, uid) || in_distress(uid);
        authority::spoken_for(event)
            .any(|uid| uid != origin && (*entry == Entry::Operator || is_here(uid)))
    }

    fn charge(&mut self, now: Instant, item: &Item, age: Duration) -> Result<(), Fault> {
        let sent = now.checked_sub(age).unwrap_or(now);
        let latest = self.heard.get(now, &item.origin).map_or(sent, |heard| sent.max(*heard));
        self.heard.insert(now, item.origin.clone(), latest);
        if self.allowances.allow(now, item, age) { Ok(()) } else { Err(Fault::Throttled) }
    }

    /// An operator is told that a link carried something only when a neighbour really has it.
    fn acknowledge(&mut self, from: LinkKey, item: &Item) {
        let direct = self.links.get(&from).is_some_and(|link| link.neighbour.uid == item.origin);
        if direct && item.wants_confirming {
            self.tell(from, item.lane, &Note::Have { envelope: item.digest });
        }
    }

    fn deliver(&mut self, now: Instant, replica: &Replica, content: Content) {
        let (origin, age) = (replica.item.origin.clone(), replica.age(now));
        match content {
            Content::Cot { event, entry, .. } => {
                let class = match entry {
                    _ if !self.config.keyed => Class::Open,
                    Entry::Operator | Entry::Vouched => Class::Peer,
                    Entry::Upstream => Class::Upstream,
                    Entry::Open => Class::Open,
                };
                let writer =
                    (event.cot_type() == Chat::TYPE).then(|| Chat::sender(&event)).flatten();
                let device = event.is_device().then(|| event.uid()).or(writer);
                if let Some(device) =
                    device.filter(|uid| *uid != &*origin && uid.len() <= KEY_BYTES)
                {
                    self.carriers.insert(now, device.into(), origin.clone());
                }
                let delivery = Delivery { event, origin, class, hops: replica.hop_count, age };
                self.outputs.push_back(Output::Deliver(delivery));
            }
            Content::Discovery(discovery) => {
                let (new, lifetime) = (
                    self.peers.get(now, &origin).is_none(),
                    replica.item.lifetime.saturating_sub(age),
                );
                let profile = discovery.profile.clone();
                self.peers.insert(now, origin.clone(), (discovery, replica.clone()));
                self.outputs.push_back(Output::Present { uid: origin, profile, lifetime, new });
            }
            Content::Unknown => {}
        }
    }
}
