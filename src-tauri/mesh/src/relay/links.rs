//! Which links a node has, and the catching up that each new one brings.

use std::time::{Duration, Instant};

use serde::Serialize;
use ts_rs::TS;

use super::{Output, Relay};
use crate::{
    Advert, Instance, Lane, Neighbour, Rejection,
    envelope::Digest,
    frame::Note,
    lanes::LaneQueue,
    topology::{Linked, MAX_LINKS, Step},
};

/// Envelopes named in one offer, so that it does not hold up its lane.
const OFFER_LENGTH: usize = 256;

/// Names one link. Its owner never uses the same key twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkKey(pub u64);

/// What carries a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Transport {
    /// QUIC, over Wi-Fi or Ethernet.
    Quic,
}

#[derive(Debug)]
pub(super) struct Link {
    pub(super) neighbour: Neighbour,
    pub(super) transport: Transport,
    pub(super) rtt: Duration,
    /// Whom the neighbour would relay to.
    reach: Vec<Instance>,
    pub(super) lanes: [LaneQueue; 3],
}

impl Relay {
    /// A device that is worth dialling can be seen.
    pub fn handle_found(&mut self, now: Instant, advert: &Advert) {
        self.topology.found(now, advert.instance, advert.relay);
    }

    /// It can be seen no longer. A link to it stays for as long as it works.
    pub fn handle_lost(&mut self, instance: Instance) {
        self.topology.lost(instance);
    }

    /// Takes a link whose handshake is done, unless it is one too many.
    pub fn handle_link_up(
        &mut self,
        now: Instant,
        key: LinkKey,
        neighbour: Neighbour,
        transport: Transport,
    ) -> Result<(), Rejection> {
        match self.links.iter().find(|(_, link)| link.neighbour.uid == neighbour.uid) {
            // Both ends know both bindings, so two nodes that dial at once keep the same link.
            Some((_, Link { neighbour: held, .. }))
                if held.instance == neighbour.instance && held.binding < neighbour.binding =>
            {
                return Err(Rejection::Needless);
            }
            Some((&old, _)) => {
                self.links.remove(&old);
                self.outputs.push_back(Output::Close(old));
            }
            None if self.links.len() >= MAX_LINKS => return Err(Rejection::Full),
            None => {}
        }
        // Each lane begins behind, and so begins with an offer.
        let lanes = Lane::ALL.map(|_| LaneQueue::behind());
        self.links.insert(
            key,
            Link { neighbour, transport, rtt: Duration::ZERO, reach: Vec::new(), lanes },
        );
        self.links_changed(now);
        Ok(())
    }

    /// A link has ended.
    pub fn handle_link_down(&mut self, now: Instant, key: LinkKey) {
        let Some(link) = self.links.remove(&key) else { return };
        self.links_changed(now);
        // What went to that neighbour alone may not have got there, and now needs another way.
        let held = Lane::ALL.into_iter().flat_map(|lane| self.held.current(now, lane));
        let stranded: Vec<_> = held
            .filter(|replica| replica.item.addressees().contains(&link.neighbour.uid))
            .cloned()
            .collect();
        stranded.iter().for_each(|replica| self.flood(replica, None));
    }

    /// The transport's latest measure of a link.
    pub fn handle_rtt(&mut self, key: LinkKey, rtt: Duration) {
        self.links.entry(key).and_modify(|link| link.rtt = rtt);
    }

    /// The device at the end of each link, and its instance.
    pub fn neighbours(&self) -> impl ExactSizeIterator<Item = (&picket_core::Uid, Instance)> {
        self.links.values().map(|link| (&link.neighbour.uid, link.neighbour.instance))
    }

    fn links_changed(&mut self, now: Instant) {
        self.announce_reach();
        self.discovery.hurry(now);
    }

    pub(super) fn announce_reach(&mut self) {
        let relayed =
            self.neighbours().map(|(_, instance)| instance).filter(|_| self.config.profile.relay);
        let note = Note::Reach { instances: relayed.collect() };
        self.links.values_mut().for_each(|link| link.lanes[Lane::Chat as usize].push_note(&note));
    }

    pub(super) fn tend_links(&mut self, now: Instant) {
        if self.topology.due().is_none_or(|due| now < due) {
            return;
        }
        let links = self.links.values().map(|Link { neighbour, reach, .. }| {
            // With a hop limit of 1, no neighbour will relay for us.
            let reach = if self.config.max_hops > 1 { &reach[..] } else { &[] };
            (neighbour.instance, Linked { dialled: neighbour.dialled, reach })
        });
        match self.topology.poll(now, &mut self.random, self.config.profile.relay, &links.collect())
        {
            Some(Step::Dial(instance)) => self.outputs.push_back(Output::Dial(instance)),
            Some(Step::Drop(instance)) => {
                let dropped =
                    self.links.iter().find(|(_, link)| link.neighbour.instance == instance);
                if let Some((&key, _)) = dropped {
                    self.outputs.push_back(Output::Close(key));
                    self.handle_link_down(now, key);
                }
            }
            None => {}
        }
    }

    /// Tells a neighbour what it could have from us on one lane.
    pub(super) fn offer(&mut self, now: Instant, key: LinkKey, lane: Lane) {
        let Some(neighbour) = self.links.get(&key).map(|link| &link.neighbour.uid) else { return };
        let offered = self
            .held
            .current(now, lane)
            .into_iter()
            .filter(|replica| self.passes(replica) && replica.item.origin != *neighbour);
        let offered: Vec<_> = offered.map(|replica| (replica.item.digest, replica.ttl)).collect();
        for envelopes in offered.chunks(OFFER_LENGTH) {
            self.tell(key, lane, &Note::Offer { envelopes: envelopes.into() });
        }
    }

    pub(super) fn handle_note(&mut self, now: Instant, key: LinkKey, lane: Lane, note: Note) {
        match note {
            Note::Reach { mut instances } => {
                instances.truncate(2 * MAX_LINKS);
                self.links.entry(key).and_modify(|link| link.reach = instances);
            }
            Note::Offer { envelopes } => {
                // One that we have is still wanted if this copy can go further than ours.
                let lacked = envelopes
                    .into_iter()
                    .filter(|(digest, ttl)| self.ttl_left(now, digest) < ttl.checked_sub(1));
                let envelopes: Vec<_> = lacked.map(|(digest, _)| digest).collect();
                if !envelopes.is_empty() {
                    self.tell(key, lane, &Note::Want { envelopes });
                }
            }
            Note::Want { envelopes } => {
                envelopes.iter().for_each(|digest| self.supply(key, digest))
            }
            Note::Have { envelope } => self.confirm(now, key, &envelope),
            Note::Unknown => {}
        }
    }

    pub(super) fn tell(&mut self, key: LinkKey, lane: Lane, note: &Note) {
        self.links.entry(key).and_modify(|link| link.lanes[lane as usize].push_note(note));
    }

    fn supply(&mut self, key: LinkKey, digest: &Digest) {
        if let Some(replica) = self.held.get(digest).filter(|replica| self.passes(replica)).cloned()
        {
            self.links
                .entry(key)
                .and_modify(|link| link.lanes[replica.item.lane as usize].push(replica));
        }
    }
}
