//! Which links a node has.

use std::time::{Duration, Instant};

use picket_core::Uid;
use serde::Serialize;
use ts_rs::TS;

use super::{Output, Relay, reconcile::Schedule, retry::Retries};
use crate::{
    Advert, Instance, Lane, Neighbour, Rejection,
    frame::Note,
    lanes::LaneQueue,
    topology::{Linked, MAX_LINKS, Step},
};

/// Names one link. Its owner never uses the same key twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkKey(pub u64);

/// What carries a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Transport {
    /// QUIC, over Wi-Fi or Ethernet.
    Quic,
    /// Bluetooth LE.
    Ble,
}

#[derive(Debug)]
pub(super) struct Link {
    pub(super) neighbour: Neighbour,
    pub(super) transport: Transport,
    pub(super) rtt: Duration,
    /// It is the fallback behind a link over QUIC. It answers, but is sent nothing unasked.
    pub(super) reserve: bool,
    /// Whom the neighbour would relay to.
    pub(super) reach: Vec<Instance>,
    pub(super) lanes: [LaneQueue; 3],
    pub(super) retries: Retries,
    pub(super) reconciling: Schedule,
    /// An envelope went on this link alone, because its addressee is the neighbour.
    pub(super) was_only_link: bool,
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
        match self
            .links
            .iter()
            .find(|(_, link)| link.neighbour.uid == neighbour.uid && link.transport == transport)
        {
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
        // Each lane starts as `behind`, so it first sends an offer.
        let lanes = Lane::ALL.map(|_| LaneQueue::behind());
        let asks = neighbour.dialled && neighbour.version >= 2;
        self.links.insert(
            key,
            Link {
                neighbour,
                transport,
                rtt: Duration::ZERO,
                reserve: false,
                reach: Vec::new(),
                lanes,
                retries: Retries::default(),
                reconciling: Schedule::new(now),
                was_only_link: false,
            },
        );
        self.links_changed(now);
        if asks {
            self.catch_up_at(now, Some(key), &Lane::ALL);
        }
        if !self.links[&key].reserve {
            self.seek_confirmation(key);
        }
        Ok(())
    }

    /// A link has ended.
    pub fn handle_link_down(&mut self, now: Instant, key: LinkKey) {
        let Some(link) = self.links.remove(&key) else { return };
        self.links_changed(now);
        // Envelopes sent only to that neighbour may be lost, and now need another route.
        let reports = self.latest.current(now, Lane::Bulk).into_iter();
        let stranded: Vec<_> = reports
            .filter(|replica| replica.item.to.contains(&link.neighbour.uid))
            .cloned()
            .collect();
        stranded.iter().for_each(|replica| self.flood(replica, None));
        if link.was_only_link {
            self.catch_up_at(now, None, &Lane::ALL);
            self.links
                .keys()
                .copied()
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|key| self.seek_confirmation(key));
        }
    }

    /// The transport's latest measure of a link.
    pub fn handle_rtt(&mut self, key: LinkKey, rtt: Duration) {
        // Ignore jitter, because each change redraws the window.
        let has_changed = |held: Duration| {
            held.is_zero() || held.abs_diff(rtt) > (held / 4).max(Duration::from_millis(5))
        };
        if let Some(link) = self.links.get_mut(&key).filter(|link| has_changed(link.rtt)) {
            link.rtt = rtt;
        }
    }

    /// The device at the end of each link over `transport`, and its instance.
    pub fn linked_by(&self, transport: Transport) -> impl Iterator<Item = (&Uid, Instance)> {
        self.links_over(transport).map(|link| (&link.neighbour.uid, link.neighbour.instance))
    }

    /// One link for each neighbour: the one that carries its traffic.
    pub(super) fn working(&self) -> impl Iterator<Item = &Link> {
        self.links.values().filter(|link| !link.reserve)
    }

    pub(super) fn neighbours(&self) -> impl Iterator<Item = &Uid> {
        self.working().map(|link| &link.neighbour.uid)
    }

    fn links_over(&self, transport: Transport) -> impl Iterator<Item = &Link> {
        self.links.values().filter(move |link| link.transport == transport)
    }

    fn links_changed(&mut self, now: Instant) {
        let fast: Vec<_> = self.linked_by(Transport::Quic).map(|(uid, _)| uid.clone()).collect();
        let mut woken = Vec::new();
        for (key, link) in
            self.links.iter_mut().filter(|(_, link)| link.transport == Transport::Ble)
        {
            if std::mem::replace(&mut link.reserve, fast.contains(&link.neighbour.uid))
                != link.reserve
            {
                // Whichever link now works begins with an offer of all that there is.
                link.lanes = Lane::ALL
                    .map(|_| if link.reserve { LaneQueue::default() } else { LaneQueue::behind() });
                woken.extend((!link.reserve).then_some(*key));
            }
        }
        for key in woken {
            self.catch_up_at(now, Some(key), &Lane::ALL);
            self.seek_confirmation(key);
        }
        self.announce_reach();
        self.announcements.hurry(now);
    }

    /// Links over QUIC are chosen as if Bluetooth were not there, since it is so much slower.
    pub(super) fn announce_reach(&mut self) {
        let relayed = self
            .linked_by(Transport::Quic)
            .map(|(_, instance)| instance)
            .filter(|_| self.config.profile.relay);
        let note = Note::Reach { instances: relayed.collect() };
        let fast = self.links.values_mut().filter(|link| link.transport == Transport::Quic);
        fast.for_each(|link| link.lanes[Lane::Chat as usize].push_note(&note));
    }

    pub(super) fn maintain_links(&mut self, now: Instant) {
        if self.topology.due().is_none_or(|due| now < due) {
            return;
        }
        let fast = self.links.values().filter(|link| link.transport == Transport::Quic);
        let links = fast.map(|Link { neighbour, reach, .. }| {
            // With a hop limit of 1, no neighbour will relay for us.
            let reach = if self.config.max_hops > 1 { &reach[..] } else { &[] };
            (neighbour.instance, Linked { dialled: neighbour.dialled, reach })
        });
        match self.topology.poll(now, &mut self.random, self.config.profile.relay, &links.collect())
        {
            Some(Step::Dial(instance)) => self.outputs.push_back(Output::Dial(instance)),
            Some(Step::Drop(instance)) => {
                let dropped = self.links.iter().find(|(_, link)| {
                    link.neighbour.instance == instance && link.transport == Transport::Quic
                });
                if let Some((&key, _)) = dropped {
                    self.outputs.push_back(Output::Close(key));
                    self.handle_link_down(now, key);
                }
            }
            None => {}
        }
    }
}
