//! Finding devices, dialling and answering them, and making links of those that prove themselves.

use std::{
    net::SocketAddr,
    time::{Duration, Instant},
};

use picket_core::LinkId;
use picket_mesh::{Instance, LinkKey, Neighbour, Rejection, Stranger, Transport};
use quinn::Incoming;
use tokio::{net::lookup_host, time::timeout};
use tracing::{debug, info};

use super::{
    super::{
        ble::{self, BleEvent, DesiredState},
        connection::{self, Proven},
        directory::Target,
        link::{Carrier, Link},
        mdns::Sighting,
    },
    Session,
};
use crate::{LinkEvent, interface::Interface};

/// How often mDNS browsing is restarted.
pub(super) const BROWSE_INTERVAL: Duration = Duration::from_secs(30);

/// Maximum incoming handshakes: in total, and from one address.
const MAX_UNPROVEN: usize = 32;
const MAX_UNPROVEN_PER_ADDRESS: usize = 4;

/// With this many incoming handshakes, a caller must first validate its address.
const RETRY_THRESHOLD: usize = 2;

const LOOKUP_LIMIT: Duration = Duration::from_secs(5);

impl Session {
    /// Notices new interfaces, and dials the peers from the settings that have no link.
    pub(super) fn discover(&mut self, now: Instant) {
        let interfaces = Interface::scan().unwrap_or_default();
        if std::mem::replace(&mut self.interfaces, interfaces) != self.interfaces {
            self.browse_soon(now);
        }
        if self.next_browse <= now {
            self.next_browse = now + BROWSE_INTERVAL;
            self.mdns.iter_mut().flatten().for_each(|mdns| mdns.restart_browse());
        }
        for peer in self.directory.take_due(now, |uid| {
            self.relay.linked_by(Transport::Quic).any(|(linked, _)| linked == uid)
        }) {
            let (endpoint, credentials) = (self.endpoint.clone(), self.credentials.clone());
            self.handshakes.spawn(async move {
                let found = timeout(LOOKUP_LIMIT, lookup_host(&peer))
                    .await
                    .into_iter()
                    .flatten()
                    .flatten()
                    .collect();
                let proven = connection::dial(endpoint, found, credentials).await;
                (Target::Static(peer), proven)
            });
        }
    }

    /// Restarts browsing after a delay, so that mDNS has also noticed a new interface.
    fn browse_soon(&mut self, now: Instant) {
        self.next_browse = self.next_browse.min(now + Duration::from_secs(3));
    }

    pub(super) fn handle_sighting(&mut self, sighting: Sighting) {
        let now = self.clock.now().instant;
        match sighting {
            Sighting::Found(advert, _) if advert.instance == self.credentials.instance => {}
            Sighting::Found(advert, addresses) => match self.credentials.judge(&advert) {
                verdict
                    if !self.directory.remember(advert.clone(), addresses, verdict.is_err()) => {}
                Ok(()) => self.relay.handle_found(now, &advert),
                Err(why) => self.directory.record_dial(
                    now,
                    Target::Advertised(advert.instance),
                    Err(why.into()),
                ),
            },
            Sighting::Gone(instance) => {
                self.directory.forget(instance);
                self.relay.handle_lost(instance);
            }
        }
    }

    pub(super) fn dial_advertised(&mut self, instance: Instance) {
        // Anybody can advertise any address, so only those on our own networks are dialled.
        let is_near = |address: &SocketAddr| {
            self.interfaces.iter().any(|interface| interface.neighbours(address.ip()))
        };
        let addresses = self.directory.addresses(instance).into_iter().filter(is_near).collect();
        let dialling = connection::dial(self.endpoint.clone(), addresses, self.credentials.clone());
        self.handshakes.spawn(async move { (Target::Advertised(instance), dialling.await) });
    }

    pub(super) fn answer(&mut self, incoming: Incoming) {
        let caller = incoming.remote_address().ip();
        let from_there = self.unproven.iter().filter(|address| **address == caller).count();
        if self.unproven.len() >= RETRY_THRESHOLD && !incoming.remote_address_validated() {
            // If the retry fails, the attempt is dropped, which refuses it.
            let _ = incoming.retry();
        } else if self.unproven.len() >= MAX_UNPROVEN || from_there >= MAX_UNPROVEN_PER_ADDRESS {
            incoming.refuse();
        } else {
            self.unproven.push(caller);
            let accepting = connection::accept(incoming, self.credentials.clone());
            self.handshakes.spawn(async move { (Target::Caller(caller), accepting.await) });
        }
    }

    pub(super) fn handshake_ended(&mut self, target: Target, proven: Proven) {
        let now = self.clock.now().instant;
        match (&target, &proven, &self.mdns) {
            (Target::Caller(caller), ..) => {
                let index = self.unproven.iter().position(|address| address == caller);
                index.into_iter().for_each(|index| _ = self.unproven.swap_remove(index));
            }
            (Target::Advertised(instance), Err(why), Some(Ok(mdns)))
                if *why == Stranger::NoAnswer.into() =>
            {
                mdns.verify(*instance)
            }
            _ => {}
        }
        self.directory.record_dial(
            now,
            target,
            proven.as_ref().map(|(_, neighbour)| neighbour.uid()).map_err(|why| *why),
        );
        let Ok((connection, neighbour)) = proven else { return };

        self.next_key += 1;
        let key = LinkKey(self.next_key);
        let (link, carry) = Link::new(key, connection, self.inboxes.clone(), &self.drained);
        if self.adopt(key, neighbour, link) {
            self.carriers.spawn(carry);
        }
    }

    pub(super) fn handle_ble_event(&mut self, event: BleEvent) {
        let now = self.clock.now().instant;
        match event {
            BleEvent::Linked { neighbour, link, .. }
                if neighbour.was_dialled()
                    && self.has_enough_bluetooth()
                    && self.relay.is_in_reach(now, neighbour.uid()) =>
            {
                link.carrier.close(Rejection::Needless);
            }
            BleEvent::Linked { key, neighbour, link, taken } => {
                if let Carrier::Ble { id, .. } = &link.carrier {
                    self.directory.record_dial(
                        now,
                        Target::Bluetooth(id.clone()),
                        Ok(neighbour.uid()),
                    );
                }
                if self.adopt(key, neighbour, link) {
                    // If the link has already ended, a `BleEvent::Ended` follows.
                    let _ = taken.send(());
                }
            }
            BleEvent::Ended(key) => self.link_ended(key),
            BleEvent::Refused(id, why) => {
                self.directory.record_dial(now, Target::Bluetooth(id), Err(why))
            }
        }
        self.update_bluetooth();
    }

    pub(super) fn update_bluetooth(&mut self) {
        // Computing the route to every peer is expensive.
        let now = self.clock.now().instant;
        let peers = self.has_enough_bluetooth().then(|| self.relay.peers(now));
        let needless = peers.into_iter().flatten().filter(|peer| peer.route.is_some());
        let bridges =
            self.config.relay.profile.upstreams.iter().any(|upstream| upstream.bridges > 0);
        self.ble.set_desired(DesiredState {
            config: self.config.ble.clone(),
            bridging: bridges && !self.links.is_empty(),
            needless: needless.map(|peer| peer.uid).collect(),
            linked: self.relay.linked_by(Transport::Ble).map(|(uid, _)| uid.clone()).collect(),
        });
    }

    pub(super) fn drop_link(&mut self, key: LinkKey) {
        if let Some(Link { carrier, .. }) = self.links.remove(&key) {
            carrier.close(Rejection::Needless);
            debug!(links = self.links.len(), "mesh: link to {carrier} is not needed");
        }
    }

    pub(super) fn link_ended(&mut self, key: LinkKey) {
        let now = self.clock.now().instant;
        self.relay.handle_link_down(now, key);
        if let Some(Link { carrier, .. }) = self.links.remove(&key) {
            info!(
                why = carrier.close_reason(),
                links = self.links.len(),
                "mesh: link to {carrier} ended"
            );
            self.browse_soon(now);
        }
    }

    /// Says whether the relay took the link. If not, it is closed.
    fn adopt(&mut self, key: LinkKey, neighbour: Neighbour, link: Link) -> bool {
        let (uid, carrier) = (neighbour.uid().clone(), &link.carrier);
        if let Err(why) =
            self.relay.handle_link_up(self.clock.now().instant, key, neighbour, carrier.transport())
        {
            carrier.close(why);
            return false;
        }
        self.relay.handle_rtt(key, carrier.rtt());
        let links: usize = [Transport::Quic, Transport::Ble]
            .iter()
            .map(|over| self.relay.linked_by(*over).count())
            .sum();
        info!(links, "mesh: linked with {uid} at {carrier}");
        self.events.extend(self.links.is_empty().then_some(LinkEvent::Up(LinkId::Mesh)));
        self.links.insert(key, link);
        true
    }

    fn has_enough_bluetooth(&self) -> bool {
        self.relay.linked_by(Transport::Ble).count() >= ble::ENOUGH_LINKS
    }
}
