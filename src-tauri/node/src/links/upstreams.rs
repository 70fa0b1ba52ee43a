//! The links to TAK servers and remote gateways: one for each `[[server]]` and `[[remote_gateway]]`.

use std::collections::{BTreeMap, BTreeSet};

use picket_core::Mode;
use picket_links::{
    UpstreamIdentity, UpstreamLink, UpstreamState, UpstreamTask, gateway_client,
    tak_server::{self, Channel, Server, ServerOptions, ServerStatus},
};
use picket_trust::{Identity, Proof, Protocol};
use serde::Serialize;
use tracing::warn;
use ts_rs::TS;

use crate::{
    access::{Destination, Listed},
    api::{CertificateFacts, ProblemKind},
    link::{Addressing, Context, Endpoint, Link, LinkId, LinkProfile, Trust, UpstreamInfo},
    settings::{ParseError, Place, Section, UpstreamSettings},
};

/// A TAK server or a remote gateway.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct UpstreamStatus {
    /// Names it in commands and verdicts.
    pub key: String,
    /// Which sort it is.
    pub kind: UpstreamKind,
    /// What the operator, or its package, calls it.
    pub name: String,
    /// Its connect string or URL.
    pub address: String,
    /// It is to be connected.
    pub enabled: bool,
    /// What it carries is encrypted on the way.
    pub encrypted: bool,
    /// Why it cannot start, such as a locked keychain or a missing file.
    pub problem: Option<String>,
    /// This device's certificate for it.
    pub certificate: Option<CertificateFacts>,
    /// How it is doing.
    pub link: UpstreamLink,
}

/// An upstream, with what only a TAK server has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UpstreamReport {
    /// What every upstream has.
    #[serde(flatten)]
    pub status: UpstreamStatus,
    /// The account's channels, as the server last listed them.
    pub channels: Vec<Channel>,
    /// Why they cannot be listed.
    pub channels_problem: Option<String>,
    /// Why it does not carry all that it should, though it connects. Each is whole sentences.
    pub warnings: Vec<String>,
}

/// The sorts of upstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum UpstreamKind {
    /// A TAK server.
    Server,
    /// A remote gateway.
    Gateway,
}

/// The upstreams. They follow the stored credentials, which `picketd` can change while a node runs.
#[derive(Debug, Default)]
pub struct Upstreams {
    all: Vec<Upstream>,
    last_number: u32,
}

#[derive(Debug)]
struct Upstream {
    /// It stays the same for as long as the upstream is listed, even if its credentials are renewed.
    number: u32,
    listed: Listed,
    /// Made once, since a new signature would look like a change.
    proof: Option<Proof>,
    task: Option<UpstreamTask>,
    server: Option<Server>,
}

impl Link for Upstreams {
    const KEY: &'static str = "upstreams";
    /// The ports of the servers' APIs, by their keys.
    type Settings = BTreeMap<String, u16>;
    type Status = Vec<UpstreamReport>;

    fn read_settings(root: &Section<'_>) -> Result<Self::Settings, ParseError> {
        UpstreamSettings::read_all(root)?;
        UpstreamSettings::read_api_ports(root)
    }

    fn start(api_ports: &Self::Settings, node: &Context) -> Self {
        let mut upstreams = Self::default();
        upstreams.configure(api_ports, node);
        upstreams
    }

    fn configure(&mut self, api_ports: &Self::Settings, node: &Context) {
        let (mut before, wanted) = (std::mem::take(&mut self.all), &node.granted.upstreams);
        let mut take = |is_it: &dyn Fn(&Listed) -> bool| {
            Some(before.remove(before.iter().position(|old| is_it(&old.listed))?))
        };
        let kept: Vec<_> = wanted.iter().map(|new| take(&|old| is_same(old, new))).collect();
        for (listed, kept) in wanted.iter().zip(kept) {
            let upstream = kept.unwrap_or_else(|| {
                self.last_number += 1;
                let renewed = take(&|old| old.address() == listed.address()).map(|old| old.number);
                let api_port = api_ports.get(&listed.settings.key()).copied();
                Upstream::start(renewed.unwrap_or(self.last_number), listed.clone(), api_port, node)
            });
            upstream.task.iter().for_each(|task| task.configure(identity(upstream.number, node)));
            self.all.push(upstream);
        }
    }

    fn endpoints(&self, _: &Self::Settings, node: &Context) -> Vec<Endpoint> {
        self.all.iter().map(|upstream| upstream.endpoint(node)).collect()
    }

    fn status(&self, _: &Self::Settings, _: &Context) -> Self::Status {
        self.all.iter().map(Upstream::report).collect()
    }
}

impl Upstream {
    fn start(number: u32, listed: Listed, api_port: Option<u16>, node: &Context) -> Self {
        let proof = listed
            .target()
            .and_then(|target| Proof::new(target.identity.as_ref()?, &node.operator.uid));
        let (link, identity) = (LinkId::Upstream(number), identity(number, node));
        let mut server = None;
        let task = match listed.destination.clone() {
            _ if !listed.settings.enabled => None,
            Ok(Destination::Server(target)) => {
                let mut options = ServerOptions::default();
                options.api_port = api_port.unwrap_or(options.api_port);
                options.unlisted_off =
                    node.channels_off.get(&listed.settings.key()).cloned().unwrap_or_default();
                let (task, handle) =
                    tak_server::spawn(link, target, options, identity, &node.events);
                server = Some(handle);
                Some(task)
            }
            Ok(Destination::Gateway(remote)) => {
                let cursor = node.resume_at(&listed.address());
                Some(gateway_client::spawn(link, remote, cursor, identity, &node.events))
            }
            Err(why) => {
                warn!("cannot connect to {}: {why}", listed.name());
                None
            }
        };
        Self { number, listed, proof, task, server }
    }

    fn endpoint(&self, node: &Context) -> Endpoint {
        let (listed, UpstreamReport { status, warnings, .. }) = (&self.listed, self.report());
        let UpstreamStatus { key, kind, name, address, problem, link, .. } = status;
        let mut profile = LinkProfile::new(Trust::Upstream);
        if kind == UpstreamKind::Gateway {
            profile.addressing = Addressing::Broadcast;
        }
        let is_connected = matches!(link.state, UpstreamState::Connected { .. });
        let last_error = link.last_error.filter(|_| !is_connected).map(|error| error.message);
        let mut endpoint =
            Endpoint::new(LinkId::Upstream(self.number), format!("{kind:?} {name}"), profile)
                .with_enabled(listed.settings.enabled)
                .with_problem(ProblemKind::Other, problem.or(last_error));
        for warning in warnings {
            endpoint = endpoint.with_problem(ProblemKind::Warning, Some(warning));
        }
        // The authorities of a server's clients are its own, and those that issued ours.
        let issuers = self.identity().into_iter().flat_map(|identity| identity.chain().skip(1));
        let trust = listed.target().into_iter().flat_map(|target| &target.trust).chain(issuers);
        let is_current =
            |identity: &Identity| identity.certificate().check_dates(node.now.utc).is_ok();
        endpoint.upstream = Some(UpstreamInfo {
            key,
            name,
            address,
            admission: picket_mesh::Upstream {
                trust: trust.cloned().collect(),
                tag: link.tag,
                broadcast_only: kind == UpstreamKind::Gateway,
            },
            proof: self.proof.clone().zip(self.identity().map(is_current)),
            cursor: link.cursor,
            server: self.server.clone(),
        });
        self.task.iter().fold(endpoint, Endpoint::with_task)
    }

    fn identity(&self) -> Option<&Identity> {
        self.listed.target()?.identity.as_ref()
    }

    fn report(&self) -> UpstreamReport {
        let server = self.server.as_ref().map(Server::status).unwrap_or_default();
        let (warnings, ServerStatus { channels, channels_problem, .. }) =
            (server.warnings(), server);
        UpstreamReport { status: self.status(), channels, channels_problem, warnings }
    }

    fn status(&self) -> UpstreamStatus {
        let listed = &self.listed;
        let off = || UpstreamLink { state: UpstreamState::Off, ..UpstreamLink::default() };
        let (kind, encrypted) = match &listed.settings.place {
            Place::Server(_) => (
                UpstreamKind::Server,
                listed.target().is_none_or(|target| target.address.protocol != Protocol::Tcp),
            ),
            Place::Gateway { url, .. } => (UpstreamKind::Gateway, url.scheme() == "https"),
        };
        UpstreamStatus {
            key: listed.settings.key(),
            kind,
            name: listed.name(),
            address: listed.address(),
            enabled: listed.settings.enabled,
            encrypted,
            problem: listed.destination.as_ref().err().cloned(),
            certificate: self.identity().map(|identity| identity.certificate().into()),
            link: self.task.as_ref().map_or_else(off, |task| task.status.borrow().clone()),
        }
    }
}

fn is_same(old: &Listed, new: &Listed) -> bool {
    old.destination == new.destination
        && old.settings.is_like(&new.settings)
        && old.settings.enabled == new.settings.enabled
}

/// For whom the link to an upstream speaks.
fn identity(number: u32, node: &Context) -> UpstreamIdentity {
    let (Context { operator, mode, bridge, .. }, mut origins) = (node, BTreeSet::new());
    let mut opened =
        node.endpoints.iter().filter_map(|it| it.profile.opt_in).chain([bridge.opt_in]);
    if *mode == Mode::Active && (bridge.enabled || opened.any(|it| it.open_to_upstream)) {
        let policy =
            node.bridge_policy.upstreams.get(&number).filter(|_| bridge.enabled).into_iter();
        let peers =
            policy.flat_map(|policy| policy.origins.keys().filter(|uid| policy.carries(uid)));
        origins.extend(peers.chain([&operator.uid]).cloned());
    }
    UpstreamIdentity { operator: operator.clone(), mode: *mode, origins }
}
