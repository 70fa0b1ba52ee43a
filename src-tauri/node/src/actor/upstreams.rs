//! The links to upstreams, kept the same as the list in the settings.

use picket_core::LinkId;
use picket_links::{
    Queue, Reporter, UpstreamLink, UpstreamState,
    tak_server::{Party, Server},
};
use picket_trust::{Certificate, Identity, Proof, Protocol};
use tracing::warn;

use crate::{
    access::{Granted, ListedServer},
    api::{UpstreamKind, UpstreamStatus},
};

#[derive(Debug, Default)]
pub(super) struct Upstreams {
    all: Vec<Upstream>,
    next_id: u32,
}

#[derive(Debug)]
pub(super) struct Upstream {
    /// It stays the same for as long as the upstream is listed, even if its credentials are renewed.
    pub(super) id: u32,
    listed: ListedServer,
    /// Made once, since a new signature would look like a change.
    pub(super) proof: Option<Proof>,
    link: Option<Server>,
}

impl Upstreams {
    /// Starts and stops links. Gives those that it stopped.
    pub(super) fn follow(
        &mut self,
        granted: &Granted,
        party: &Party,
        reports: &Reporter,
    ) -> Vec<LinkId> {
        let mut before = std::mem::take(&mut self.all);
        let kept: Vec<_> = (granted.servers.iter())
            .map(|listed| Some(before.remove(before.iter().position(|old| old.listed == *listed)?)))
            .collect();
        let stopped = before.iter().map(|old| LinkId::Upstream(old.id)).collect();
        for (listed, kept) in granted.servers.iter().zip(kept) {
            self.all.push(kept.unwrap_or_else(|| {
                let renewed =
                    before.iter().position(|old| old.listed.address() == listed.address());
                self.next_id += 1;
                let id = renewed.map_or(self.next_id, |index| before.remove(index).id);
                Upstream::start(id, listed.clone(), party, reports)
            }));
        }
        stopped
    }

    pub(super) fn configure(&self, party: impl Fn(u32) -> Party) {
        for upstream in &self.all {
            upstream.link.iter().for_each(|link| link.configure(party(upstream.id)));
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
    fn start(id: u32, listed: ListedServer, party: &Party, reports: &Reporter) -> Self {
        let target =
            listed.target.as_ref().inspect_err(|why| warn!("Server {}: {why}", listed.name())).ok();
        let proof =
            target.and_then(|target| Proof::new(target.identity.as_ref()?, &party.operator.uid));
        let link = (target.filter(|_| listed.settings.enabled)).map(|target| {
            Server::start(LinkId::Upstream(id), target.clone(), party.clone(), reports.clone())
        });
        Self { id, listed, proof, link }
    }

    pub(super) fn key(&self) -> String {
        self.listed.settings.key()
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

    /// The authorities of its clients: its own, and those that issued ours.
    pub(super) fn trust(&self) -> Vec<Certificate> {
        let issuers = self.identity().into_iter().flat_map(|identity| identity.chain().skip(1));
        self.listed.target.iter().flat_map(|target| &target.trust).chain(issuers).cloned().collect()
    }

    pub(super) fn identity(&self) -> Option<&Identity> {
        self.listed.target.as_ref().ok()?.identity.as_ref()
    }

    pub(super) fn status(&self) -> UpstreamStatus {
        let off = || UpstreamLink { state: UpstreamState::Off, ..UpstreamLink::default() };
        let target = self.listed.target.as_ref();
        UpstreamStatus {
            key: self.key(),
            kind: UpstreamKind::Server,
            name: self.name(),
            address: self.listed.address(),
            enabled: self.listed.settings.enabled,
            encrypted: !target.is_ok_and(|target| target.address.protocol == Protocol::Tcp),
            problem: target.err().cloned(),
            certificate: self.identity().map(|identity| identity.certificate().into()),
            link: self.link.as_ref().map_or_else(off, |link| link.status.borrow().clone()),
        }
    }
}
