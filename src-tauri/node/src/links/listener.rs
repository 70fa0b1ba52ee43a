//! The TAK listener, and `[tak_listener]`.

use std::net::SocketAddr;

use picket_links::tak_listener::{self, ListenerConfig, ListenerLink};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{
    access::tls_address,
    api::{IssuedDevice, ProblemKind},
    link::{Context, Endpoint, Link, LinkId, LinkProfile, LinkTask, PortCheck, Trust},
    settings::{ParseError, Section, address},
};

/// The `[tak_listener]` section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListenerSettings {
    /// Where it takes plain streams.
    pub tcp: Option<SocketAddr>,
    /// Where it takes TLS streams.
    pub tls: Option<SocketAddr>,
}

/// The TAK listener, through which phones join.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ListenerStatus {
    /// Where it is to listen.
    pub choices: ListenerChoices,
    /// How it is doing.
    pub link: ListenerLink,
    /// The devices that have been issued a package, oldest first.
    pub devices: Vec<IssuedDevice>,
    /// Why its authority or its list of devices cannot be read. No TLS client gets in until they can.
    pub problem: Option<String>,
}

/// Where the listener is to listen, each as `address:port`. Without either it is off.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ListenerChoices {
    /// For plain streams, usually `127.0.0.1:8088`. Whoever can reach it gets the whole picture.
    pub tcp: Option<String>,
    /// For devices with a package, usually `0.0.0.0:8089`.
    pub tls: Option<String>,
}

/// Serves phones and other streaming clients. Each client is an endpoint while it is connected.
#[derive(Debug)]
pub struct Listener(LinkTask<ListenerConfig, ListenerLink>);

impl Link for Listener {
    const KEY: &'static str = "listener";
    type Settings = ListenerSettings;
    type Status = ListenerStatus;

    fn read_settings(root: &Section<'_>) -> Result<ListenerSettings, ParseError> {
        Ok(ListenerSettings {
            tcp: root.section("tak_listener")?.text("tcp", address)?,
            tls: tls_address(root)?,
        })
    }

    fn start(settings: &ListenerSettings, node: &Context) -> Self {
        Self(tak_listener::spawn(config(settings, node), &node.events))
    }

    fn configure(&mut self, settings: &ListenerSettings, node: &Context) {
        self.0.configure(config(settings, node));
    }

    fn endpoints(
        &self,
        ListenerSettings { tcp, tls }: &ListenerSettings,
        node: &Context,
    ) -> Vec<Endpoint> {
        let status = self.0.status.borrow();
        let mut endpoint = Endpoint::new(
            LinkId::named(Self::KEY),
            "The TAK listener",
            LinkProfile::new(Trust::Client),
        )
        .with_enabled(tcp.or(*tls).is_some())
        .with_problem(ProblemKind::Port, status.problem.clone())
        .with_problem(ProblemKind::Other, node.granted.listener_problem.clone());
        endpoint.is_serving = status.tcp.is_some() || status.tls.is_some();
        vec![endpoint]
    }

    fn status(
        &self,
        ListenerSettings { tcp, tls }: &ListenerSettings,
        node: &Context,
    ) -> ListenerStatus {
        let [tcp, tls] = [tcp, tls].map(|address| address.map(|address| address.to_string()));
        ListenerStatus {
            choices: ListenerChoices { tcp, tls },
            link: self.0.status.borrow().clone(),
            devices: node.granted.devices.issued(),
            problem: node.granted.listener_problem.clone(),
        }
    }

    fn ports(ListenerSettings { tcp, tls }: &ListenerSettings) -> Vec<PortCheck> {
        let ports = [(tcp, "tcp under [tak_listener]"), (tls, "tls under [tak_listener]")];
        ports
            .into_iter()
            .filter_map(|(address, setting)| Some(PortCheck::tcp((*address)?, setting)))
            .collect()
    }
}

fn config(ListenerSettings { tcp, tls }: &ListenerSettings, node: &Context) -> ListenerConfig {
    let issued = node.granted.devices.issued();
    let mut hosts: Vec<_> = issued.iter().map(|device| device.host.clone()).collect();
    hosts.sort();
    hosts.dedup();
    let devices =
        issued.into_iter().map(|device| (device.certificate.fingerprint, device.certificate.name));
    let authority = node.granted.authority.clone();
    ListenerConfig { tcp: *tcp, tls: *tls, authority, devices: devices.collect(), hosts }
}
