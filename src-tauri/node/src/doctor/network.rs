//! Interfaces, multicast, ports and Bluetooth.

use std::net::{SocketAddr, UdpSocket};

use picket_links::{Interface, Port, lan, mesh};

use crate::{
    api::{Finding, Health, Status, Topic},
    settings::Settings,
};

const ACCESS_POINT: &str = "If others on this network still do not appear, its access point may \
    block multicast: add one of them by address, under Mesh.";

/// Which are up, and whether multicast works on each.
pub(super) async fn interfaces() -> Vec<Finding> {
    let mut interfaces = Interface::scan().unwrap_or_default();
    interfaces.retain(|interface| !interface.address.is_loopback());
    if interfaces.is_empty() {
        let remedy =
            "Join the team's Wi-Fi, start a hotspot or plug in a cable. Bluetooth works without.";
        return vec![
            Topic::Interfaces.trouble(Health::Warning, "This computer is on no network.", remedy),
            Topic::Multicast.off("There is no network to try it on."),
        ];
    }
    let names: Vec<_> = interfaces
        .iter()
        .map(|Interface { name, address, .. }| format!("{name} ({address})"))
        .collect();
    let mut findings =
        vec![Topic::Interfaces.good(format!("This computer is on {}.", names.join(", ")))];
    for Interface { name, address, .. } in interfaces {
        findings.push(match lan::try_multicast(address).await {
            Ok(()) => Finding {
                remedy: Some(ACCESS_POINT.into()),
                ..Topic::Multicast.good(format!("This computer can send and hear multicast on {name}."))
            },
            Err(cause) => Topic::Multicast.trouble(
                Health::Warning,
                format!("Multicast does not work on {name} ({cause}), so nobody is found there."),
                "Let UDP in through this computer's firewall, and leave any VPN that takes all traffic.",
            ),
        });
    }
    findings
}

/// A node that runs holds its own ports, and knows which it could not get.
pub(super) fn ports(
    settings: &Settings,
    status: Option<&Status>,
    is_running: bool,
) -> Vec<Finding> {
    let Settings { mesh, gateway, listener, lan, .. } = settings;
    let (udp, tcp): (Trial, Trial) = (try_udp, try_tcp);
    let wanted = [
        (mesh.choices.enabled.then_some(mesh.listen), udp, "listen under [mesh]"),
        (gateway.enabled.then_some(gateway.http), tcp, "http under [gateway]"),
        (gateway.udp.filter(|_| gateway.enabled), udp, "udp under [gateway]"),
        (listener.tcp, tcp, "tcp under [tak_listener]"),
        (listener.tls, tcp, "tls under [tak_listener]"),
    ];
    let wanted: Vec<_> =
        wanted.into_iter().filter_map(|(at, trial, key)| Some((at?, trial, key))).collect();
    let problems: Vec<_> = match status {
        _ if wanted.is_empty() && !lan.enabled => {
            return vec![Topic::Ports.off("No link that listens is on.")];
        }
        Some(Status { mesh, gateway, listener, lan, key, .. }) => {
            let mesh = mesh.link.problem.as_ref().filter(|_| key.problem.is_none() && !key.wiped);
            let lan = lan.interfaces.iter().map(|interface| interface.problem.as_ref());
            let others = [mesh, gateway.link.problem.as_ref(), listener.link.problem.as_ref()];
            lan.chain(others).flatten().cloned().collect()
        }
        None if is_running => {
            return vec![
                Topic::Ports.off("A running Picket holds them. It logs any that it cannot have."),
            ];
        }
        None => {
            let tried = wanted.into_iter().filter_map(|(address, trial, key)| trial(address, key));
            tried.chain(lan.enabled.then(lan::try_ports).and_then(Result::err)).collect()
        }
    };
    let remedy = "Close the program that has it, or choose another port.";
    let bad = problems.iter().map(|problem| Topic::Ports.failure(Health::Bad, problem, remedy));
    let good =
        problems.is_empty().then(|| Topic::Ports.good("Picket can have every port that it needs."));
    bad.chain(good).collect()
}

pub(super) async fn bluetooth(settings: Option<&Settings>) -> Finding {
    let mesh = settings.map(|settings| &settings.mesh);
    if mesh.is_some_and(|mesh| !mesh.choices.ble) {
        return Topic::Bluetooth.off("It is turned off in Picket's settings.");
    }
    match mesh::find_adapter(mesh.and_then(|mesh| mesh.ble_adapter.as_deref())).await {
        Ok(name) => Topic::Bluetooth.good(format!("The adapter {name} is on.")),
        Err(why) => {
            Topic::Bluetooth.failure(Health::Warning, why, "Switch Bluetooth off and on again.")
        }
    }
}

/// Gives why the address cannot be had, and names the setting to change.
type Trial = fn(SocketAddr, &str) -> Option<String>;

fn try_tcp(address: SocketAddr, setting: &str) -> Option<String> {
    let mut port = Port::default();
    port.follow(Some(address));
    port.problem(setting)
}

fn try_udp(address: SocketAddr, setting: &str) -> Option<String> {
    let cause = UdpSocket::bind(address).err()?;
    Some(format!("cannot listen on UDP {address}: {cause}; change {setting}"))
}
