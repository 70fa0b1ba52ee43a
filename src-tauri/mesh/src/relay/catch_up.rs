//! Offers and wants: how a neighbour gets what it has missed.
//!
//! Position reports and discoveries are offered by name. Logged envelopes are reconciled, or offered
//! to a neighbour that speaks only version 1.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use super::{LinkKey, Relay};
use crate::{
    Lane,
    envelope::Digest,
    frame::Note,
    lanes::Turn,
    store::{Location, Seq},
    topology::MAX_LINKS,
};

/// Envelopes named in one offer, so that it does not hold up its lane.
const OFFER_LENGTH: usize = 256;

/// For each lane, the age beyond which version 1 drops a logged envelope.
const VERSION_1_LIFETIMES: [Duration; 3] =
    [Duration::from_hours(24), Duration::from_hours(6), Duration::from_hours(7 * 24)];

/// Logged envelopes that version 1 is offered on each lane: more than it can hold.
const VERSION_1_OFFER: u32 = 20_000;

/// The wait is random, so that it does not synchronise with an alert's repeats.
const ALERT_RETRY_MILLISECONDS: Range<u64> = 1000..4000;

impl Relay {
    /// Tells a neighbour what it could have from us on one lane.
    pub(super) fn offer(&mut self, now: Instant, key: LinkKey, lane: Lane) {
        let Some(neighbour) = self.links.get(&key).map(|link| &link.neighbour) else { return };
        let latest = self.latest.current(now, lane).into_iter();
        let latest =
            latest.filter(|replica| self.passes(replica) && replica.item.origin != neighbour.uid);
        let mut offered: Vec<_> =
            latest.map(|replica| (replica.item.digest, replica.ttl)).collect();
        if neighbour.version < 2 {
            let limits = (VERSION_1_LIFETIMES[lane as usize], VERSION_1_OFFER);
            let logged = self.store.newest(now, self.sender(), (lane, &neighbour.uid), limits);
            offered.extend(logged.into_iter().map(|digest| (digest, self.fresh_ttl())));
        }
        for envelopes in offered.chunks(OFFER_LENGTH) {
            self.tell(key, lane, &Note::Offer { envelopes: envelopes.into() });
        }
    }

    /// Sends the operator's envelopes that no neighbour has confirmed. One that has them says so.
    pub(super) fn seek_confirmation(&mut self, key: LinkKey) {
        for (lane, seq) in self.store.unconfirmed(self.device.uid()) {
            self.queue_logged(key, (lane, Turn::Backlog), seq);
        }
    }

    pub(super) fn handle_note(&mut self, now: Instant, key: LinkKey, lane: Lane, note: Note) {
        match note {
            Note::Reach { mut instances } => {
                instances.truncate(2 * MAX_LINKS);
                self.links.entry(key).and_modify(|link| link.reach = instances);
            }
            Note::Offer { envelopes } => {
                // An envelope that we already have is still wanted if this copy has a higher `ttl`.
                let lacked = envelopes
                    .into_iter()
                    .filter(|(digest, ttl)| self.ttl_left(now, digest) < ttl.checked_sub(1));
                let lacked: Vec<_> = lacked.map(|(digest, _)| digest).collect();
                let logged = self.store.locate(&lacked);
                let unlogged =
                    lacked.into_iter().zip(logged).filter(|(_, logged)| logged.is_none());
                let envelopes: Vec<_> = unlogged.map(|(digest, _)| digest).collect();
                if !envelopes.is_empty() {
                    self.tell(key, lane, &Note::Want { envelopes });
                }
            }
            Note::Want { envelopes } => self.supply(now, (key, lane), &envelopes),
            Note::Have { envelope, carries } => self.confirm(now, key, envelope, carries),
            Note::Unknown => {}
        }
    }

    pub(super) fn tell(&mut self, key: LinkKey, lane: Lane, note: &Note) {
        self.links.entry(key).and_modify(|link| link.lanes[lane as usize].push_note(note));
    }

    /// Queues those of `digests` that are here. Whether a logged one may go is judged as it leaves.
    pub(super) fn supply(
        &mut self,
        now: Instant,
        (key, lane): (LinkKey, Lane),
        digests: &[Digest],
    ) {
        let mut others = Vec::new();
        for digest in digests {
            match self.latest.get(digest).filter(|replica| self.passes(replica)).cloned() {
                Some(replica) => {
                    self.links
                        .entry(key)
                        .and_modify(|link| link.lanes[replica.item.lane as usize].push(replica));
                }
                None => others.push(*digest),
            }
        }
        let located = self.store.locate(&others);
        // A repeat has just replaced an alert. If that is at its hop limit, nothing else sends it on.
        if lane == Lane::Alert && located.contains(&None) {
            let wait = Duration::from_millis(self.random.u64(ALERT_RETRY_MILLISECONDS));
            self.catch_up_at(now + wait, Some(key), &[lane]);
        }
        for Location { lane, seq, cancels_alert } in located.into_iter().flatten() {
            // An alert that another origin has cancelled must not sound before that arrives.
            let turn = if cancels_alert { Turn::Live } else { Turn::Backlog };
            self.queue_logged(key, (lane, turn), seq);
        }
    }

    /// The `ttl` for a stored envelope: the same as for this node's own envelopes.
    pub(super) fn fresh_ttl(&self) -> u8 {
        self.config.max_hops.clamp(1, crate::MAX_HOPS)
    }

    fn queue_logged(&mut self, key: LinkKey, (lane, turn): (Lane, Turn), seq: Seq) {
        let ttl = self.fresh_ttl();
        self.links
            .entry(key)
            .and_modify(|link| link.lanes[lane as usize].push_logged(turn, seq, ttl));
    }
}
