//! The links to upstreams, kept the same as the list in the settings.

use foldhash::HashMap;
use picket_core::LinkId;
use picket_cot::Now;
use picket_links::{
    LinkEventSender, Queue, UpstreamIdentity, UpstreamLink, UpstreamState, gateway_client,
    tak_server,
};
use picket_mesh::{Connection, Profile};
use picket_trust::{Identity, Proof, Protocol};
use tracing::warn;

use crate::{
    access::{Destination, Granted, Listed},
    api::{UpstreamKind, UpstreamStatus},
    settings::{Place, Settings},
};

/// Milliseconds by which a gateway's cursor moves before it is stored. A link resumes this far
/// back as well, since what it had read may not all have been stored.
const CURSOR_STEP: i64 = 5000;

#[derive(Debug)]
pub(super) struct Upstreams {
    all: Vec<Upstream>,
    next_id: u32,
    /// How far each remote gateway has been read, by its URL, as stored.
    cursors: HashMap<String, i64>,
}

#[derive(Debug)]
pub(super) struct Upstream {
    /// It stays the same for as long as the upstream is listed, even if its credentials are renewed.
    pub(super) id: u32,
    listed: Listed,
    /// Made once, since a new signature would look like a change.
    proof: Option<Proof>,
    link: Option<picket_links::Upstream>,
}

impl Upstreams {
    pub(super) fn new(cursors: HashMap<String, i64>) -> Self {
        Self { all: Vec::new(), next_id: 0, cursors }
    }

    /// The cursors that are to be stored again.
    pub(super) fn moved_cursors(&mut self) -> HashMap<String, i64> {
        let current = self.iter().filter_map(|upstream| {
            let cursor = upstream.link.as_ref()?.status.borrow().cursor?;
            Some((upstream.listed.address(), cursor))
        });
        let has_moved = |(url, cursor): &(String, i64)| {
            self.cursors
                .get(url)
                .is_none_or(|stored| stored.abs_diff(*cursor) >= CURSOR_STEP.unsigned_abs())
        };
        let moved: HashMap<_, _> = current.filter(has_moved).collect();
        self.cursors.extend(moved.clone());
        moved
    }

    /// Starts and stops links. Gives those that it stopped.
    pub(super) fn follow(
        &mut self,
        granted: &Granted,
        party: &UpstreamIdentity,
        reports: &LinkEventSender,
    ) -> Vec<LinkId> {
        let mut before = std::mem::take(&mut self.all);
        let is_same = |old: &Listed, new: &Listed| {
            old.destination == new.destination
                && old.settings.is_like(&new.settings)
                && old.settings.enabled == new.settings.enabled
        };
        let kept: Vec<_> = (granted.upstreams.iter())
            .map(|listed| {
                Some(before.remove(before.iter().position(|old| is_same(&old.listed, listed))?))
            })
            .collect();
        let stopped = before.iter().map(|old| LinkId::Upstream(old.id)).collect();
        for (listed, kept) in granted.upstreams.iter().zip(kept) {
            self.all.push(kept.unwrap_or_else(|| {
                let renewed =
                    before.iter().position(|old| old.listed.address() == listed.address());
                self.next_id += 1;
                let id = renewed.map_or(self.next_id, |index| before.remove(index).id);
                let cursor = self
                    .cursors
                    .get(&listed.address())
                    .map(|cursor| cursor.saturating_sub(CURSOR_STEP).max(0));
                Upstream::start(id, listed.clone(), cursor, party, reports)
            }));
        }
        stopped
    }

    pub(super) fn configure(&self, party: impl Fn(u32) -> UpstreamIdentity) {
        for upstream in &self.all {
            upstream.link.iter().for_each(|link| link.configure(party(upstream.id)));
        }
    }

    /// What this device tells the holders of the mission key about its upstreams.
    pub(super) fn standing(&self, now: Now, settings: &Settings) -> Profile {
        let bridges = if settings.bridge.enabled { settings.mesh.choices.max_hops } else { 0 };
        let holding =
            || self.iter().filter_map(|upstream| upstream.identity().zip(upstream.proof.as_ref()));
        Profile {
            onboarded: holding()
                .any(|(identity, _)| identity.certificate().check_dates(now.utc).is_ok()),
            proofs: holding().map(|(_, proof)| proof.clone()).collect(),
            upstreams: self
                .iter()
                .filter_map(|upstream| Some(Connection { tag: upstream.tag()?, bridges }))
                .collect(),
            ..Profile::default()
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Upstream> {
        self.all.iter()
    }

    pub(super) fn running(&self) -> impl Iterator<Item = &Upstream> {
        self.iter().filter(|upstream| upstream.link.is_some())
    }

    pub(super) fn get(&self, id: u32) -> Option<&Upstream> {
        self.iter().find(|upstream| upstream.id == id)
    }
}

impl Upstream {
    fn start(
        id: u32,
        listed: Listed,
        cursor: Option<i64>,
        party: &UpstreamIdentity,
        reports: &LinkEventSender,
    ) -> Self {
        let proof = listed
            .target()
            .and_then(|target| Proof::new(target.identity.as_ref()?, &party.operator.uid));
        let (link, party, reports) = (LinkId::Upstream(id), party.clone(), reports.clone());
        let link = match listed.destination.clone() {
            _ if !listed.settings.enabled => None,
            Ok(Destination::Server(target)) => {
                Some(tak_server::start(link, target, party, reports))
            }
            Ok(Destination::Gateway(remote)) => {
                Some(gateway_client::start(link, remote, cursor, party, reports))
            }
            Err(why) => {
                warn!("cannot connect to {}: {why}", listed.name());
                None
            }
        };
        Self { id, listed, proof, link }
    }

    /// What the bridge needs to know to judge the mesh for it.
    pub(super) fn for_gate(&self) -> picket_mesh::Upstream {
        // The authorities of a server's clients are its own, and those that issued ours.
        let issuers = self.identity().into_iter().flat_map(|identity| identity.chain().skip(1));
        let trust =
            self.listed.target().into_iter().flat_map(|target| &target.trust).chain(issuers);
        picket_mesh::Upstream {
            trust: trust.cloned().collect(),
            tag: self.tag(),
            broadcast_only: self.listed.target().is_none(),
        }
    }

    pub(super) fn key(&self) -> String {
        self.listed.settings.key()
    }

    pub(super) fn address(&self) -> String {
        self.listed.address()
    }

    pub(super) fn name(&self) -> String {
        self.listed.name()
    }

    pub(super) fn queue(&self) -> Option<&Queue> {
        self.link.as_ref().map(|link| &link.queue)
    }

    /// While it is connected, what names it to other bridges.
    pub(super) fn tag(&self) -> Option<String> {
        self.link.as_ref()?.status.borrow().tag.clone()
    }

    fn identity(&self) -> Option<&Identity> {
        self.listed.target()?.identity.as_ref()
    }

    pub(super) fn status(&self) -> UpstreamStatus {
        let off = || UpstreamLink { state: UpstreamState::Off, ..UpstreamLink::default() };
        let (kind, encrypted) = match &self.listed.settings.place {
            Place::Server(_) => (
                UpstreamKind::Server,
                self.listed.target().is_none_or(|target| target.address.protocol != Protocol::Tcp),
            ),
            Place::Gateway { url, .. } => (UpstreamKind::Gateway, url.scheme() == "https"),
        };
        UpstreamStatus {
            key: self.key(),
            kind,
            name: self.name(),
            address: self.listed.address(),
            enabled: self.listed.settings.enabled,
            encrypted,
            problem: self.listed.destination.as_ref().err().cloned(),
            certificate: self.identity().map(|identity| identity.certificate().into()),
            link: self.link.as_ref().map_or_else(off, |link| link.status.borrow().clone()),
        }
    }
}
