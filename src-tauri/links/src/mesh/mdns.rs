//! Advertising and browsing by mDNS.

use std::{
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use mdns_sd::{IfKind, Receiver, ResolvedService, ServiceDaemon, ServiceEvent, ServiceInfo};
use picket_mesh::{Advert, Instance};

const SERVICE: &str = "_takcan-mesh._udp.local.";

/// How soon a new interface or address is noticed, in seconds.
const INTERFACE_CHECK: u32 = 2;

/// How long a device that is asked whether it is still there has to answer.
const ANSWER_LIMIT: Duration = Duration::from_secs(4);

pub(super) enum Sighting {
    Found(Advert, Vec<SocketAddr>),
    Gone(Instance),
}

/// Dropping it withdraws the advertisement.
pub(super) struct Mdns {
    daemon: ServiceDaemon,
    events: Receiver<ServiceEvent>,
    port: u16,
}

impl Mdns {
    /// Works on the interfaces that `listening` covers.
    pub(super) fn start(listening: SocketAddr, advert: &Advert) -> mdns_sd::Result<Self> {
        let daemon = ServiceDaemon::new()?;
        daemon.disable_interface(IfKind::All)?;
        daemon.enable_interface(if listening.ip().is_unspecified() {
            IfKind::IPv4
        } else {
            IfKind::Addr(listening.ip())
        })?;
        daemon.set_ip_check_interval(INTERFACE_CHECK)?;
        let mdns = Self { events: daemon.browse(SERVICE)?, daemon, port: listening.port() };
        mdns.advertise(advert).map(|()| mdns)
    }

    pub(super) fn advertise(&self, advert: &Advert) -> mdns_sd::Result<()> {
        let Advert { instance, version, team, team_filter, relay, key_hint } = advert;
        let flag = |on: &bool| u8::from(*on).to_string();
        let mut text = vec![
            ("v", version.to_string()),
            ("team", team.clone()),
            ("filter", flag(team_filter)),
            ("relay", flag(relay)),
        ];
        text.extend(key_hint.clone().map(|hint| ("key", hint)));
        // The host name is the instance too, since the computer's own often names its owner.
        let (name, host) = (instance.to_string(), format!("{instance}.local."));
        let mut service =
            ServiceInfo::new(SERVICE, &name, &host, (), self.port, &text[..])?.enable_addr_auto();
        // A random 64-bit name needs no probe for conflicts.
        service.set_requires_probe(false);
        self.daemon.register(service)
    }

    /// Restarts browsing, because mDNS otherwise slows to one query an hour. Known services are
    /// reported again.
    pub(super) fn restart_browse(&mut self) {
        if let Ok(events) = self.daemon.browse(SERVICE) {
            self.events = events;
        }
    }

    /// Asks mDNS to check a device that does not answer, and to remove it if it no longer
    /// advertises.
    pub(super) fn verify(&self, instance: Instance) {
        let _ = self.daemon.verify(format!("{instance}.{SERVICE}"), ANSWER_LIMIT);
    }

    /// Waits for a device to appear or go. `None` if the daemon has stopped.
    pub(super) async fn next(&self) -> Option<Sighting> {
        loop {
            let sighting = match self.events.recv_async().await.ok()? {
                ServiceEvent::ServiceResolved(service) => found(&service),
                ServiceEvent::ServiceRemoved(_, name) => instance(&name).map(Sighting::Gone),
                _ => None,
            };
            if sighting.is_some() {
                return sighting;
            }
        }
    }
}

impl Drop for Mdns {
    fn drop(&mut self) {
        // Shutdown sends the mDNS goodbye. Wait for that before the program ends.
        if let Ok(stopped) = self.daemon.shutdown() {
            let _ = stopped.recv_timeout(Duration::from_millis(100));
        }
    }
}

fn instance(full_name: &str) -> Option<Instance> {
    full_name.split('.').next()?.parse().ok()
}

fn found(service: &ResolvedService) -> Option<Sighting> {
    let text = |key| service.get_property_val_str(key);
    let advert = Advert {
        instance: instance(&service.fullname)?,
        version: text("v")?.parse().ok()?,
        team: text("team")?.into(),
        team_filter: text("filter") != Some("0"),
        relay: text("relay") == Some("1"),
        key_hint: text("key").map(str::to_owned),
    };
    let addresses = service
        .get_addresses_v4()
        .into_iter()
        .map(|address| (IpAddr::V4(address), service.port).into());
    Some(Sighting::Found(advert, addresses.collect()))
}
