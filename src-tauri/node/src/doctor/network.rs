//! Interfaces, multicast and ports.

use picket_links::{Interface, lan};
use picket_system::firewall::{self, Verdict};

use crate::{
    api::{Finding, Health, NodeStatus, ProblemKind, Topic},
    link::PortCheck,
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
            Topic::Interfaces.problem(Health::Warning, "This computer is on no network.", remedy),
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
            Err(cause) => Topic::Multicast.problem(
                Health::Warning,
                format!("Multicast does not work on {name} ({cause}), so nobody is found there."),
                "Let UDP in through this computer's firewall, and leave any VPN that takes all traffic.",
            ),
        });
    }
    findings
}

/// Whether others can reach this program, where the system's firewall can be asked.
pub(super) fn firewall() -> Option<Finding> {
    let program = std::env::current_exe().ok()?;
    let (name, path) = (program.file_name()?.display(), program.display());
    let why = match firewall::check(&program)? {
        Verdict::Off => {
            return Some(Topic::Ports.good("Windows Firewall is off on public networks."));
        }
        Verdict::Allowed => {
            return Some(Topic::Ports.good(format!("Windows Firewall lets others reach {name}.")));
        }
        Verdict::Blocked => "blocks",
        Verdict::Missing => "has no rule for",
    };
    Some(Topic::Ports.problem(
        Health::Warning,
        format!("Windows Firewall {why} {name} on public networks, so others cannot find or reach this computer."),
        format!(
            "Run Picket's installer as an administrator. Or in Windows Security, choose \
            \"Allow an app through firewall\", add {path}, and tick Public."
        ),
    ))
}

/// A node that runs holds its own ports, and knows which it could not get.
pub(super) fn ports(
    wanted: Vec<PortCheck>,
    status: Option<&NodeStatus>,
    is_running: bool,
) -> Vec<Finding> {
    let problems: Vec<_> = match status {
        _ if wanted.is_empty() => return vec![Topic::Ports.off("No link that listens is on.")],
        Some(status) => (status.links.iter().flat_map(|link| &link.problems))
            .filter(|problem| matches!(problem.kind, ProblemKind::Port | ProblemKind::Interface))
            .map(|problem| problem.message.clone())
            .collect(),
        None if is_running => {
            return vec![
                Topic::Ports.off("A running Picket holds them. It logs any that it cannot have."),
            ];
        }
        None => wanted.into_iter().filter_map(PortCheck::run).collect(),
    };
    let remedy = "Close the program that has it, or choose another port.";
    let bad = problems.iter().map(|problem| Topic::Ports.failure(Health::Bad, problem, remedy));
    let good =
        problems.is_empty().then(|| Topic::Ports.good("Picket can have every port that it needs."));
    bad.chain(good).collect()
}
