//! What the settings and the keys mean for the router, and for each link.

use std::collections::BTreeSet;

use picket_core::{Mode, Operator, Uid, bridge::UpstreamPolicy, route::Policy};
use picket_gateway::Config;
use picket_links::{
    UpstreamIdentity,
    lan::LanConfig,
    mesh::{BleConfig, MeshConfig, Network},
    tak_listener::ListenerConfig,
};
use picket_mesh::Profile;

use crate::{
    access::Granted,
    secrets::{Keys, Mission},
    settings::{ListenerSettings, MeshSettings, Settings},
};

pub(super) fn operator(uid: &Uid, settings: &Settings) -> Operator {
    const DEFAULT_CALLSIGN_LENGTH: usize = "PICKET-1234".len();
    Operator {
        uid: uid.clone(),
        callsign: settings
            .callsign
            .clone()
            .unwrap_or_else(|| uid.chars().take(DEFAULT_CALLSIGN_LENGTH).collect()),
        team: settings.team.name.into(),
        role: settings.role.clone(),
        position: settings.position,
        fix: None,
    }
}

pub(super) fn policy(settings: &Settings, keys: &Keys) -> Policy {
    let mesh_keyed = matches!(&keys.secrets, Ok((_, Mission::Held(_))));
    Policy {
        mode: settings.mode,
        relay: settings.mesh.choices.relay,
        mesh_keyed,
        bridge: settings.bridge.enabled,
        opt_in: settings.bridge.opt_in,
    }
}

/// A key that cannot be read, or was wiped, stops the mesh. It never makes it an open one.
pub(super) fn mesh_config(
    settings: &Settings,
    operator: &Operator,
    keys: &Keys,
    standing: Profile,
) -> Option<MeshConfig> {
    let MeshSettings { choices, listen, mdns, ble_adapter, .. } = settings.mesh.clone();
    let (device, mission) = match keys.secrets.clone().ok().filter(|_| choices.enabled)? {
        (device, Mission::Held(key)) => (device, Some(key)),
        (device, Mission::Open) => (device, None),
        (_, Mission::Wiped) => return None,
    };
    let Operator { callsign, team, role, .. } = operator.clone();
    let listening = settings.mode == Mode::Listen;
    let profile = Profile {
        callsign,
        team: team.clone(),
        role,
        listening,
        relay: choices.relay,
        // A certificate names its holder, and anybody can join an open mesh.
        ..mission.as_ref().map(|_| standing).unwrap_or_default()
    };
    Some(MeshConfig {
        relay: picket_mesh::Config {
            profile,
            max_hops: choices.max_hops,
            keyed: mission.is_some(),
        },
        ble: BleConfig { enabled: choices.ble, adapter: ble_adapter, power: choices.power },
        network: Network {
            listen,
            peers: choices.peers,
            mdns,
            device,
            mission,
            team,
            team_filter: choices.team_filter,
        },
    })
}

pub(super) fn lan_config(settings: &Settings) -> LanConfig {
    LanConfig {
        enabled: settings.lan.enabled,
        interfaces: settings.lan.interfaces.clone(),
        mode: settings.mode,
    }
}

pub(super) fn listener_config(
    ListenerSettings { tcp, tls }: ListenerSettings,
    granted: &Granted,
) -> ListenerConfig {
    let issued = granted.devices.issued();
    let mut hosts: Vec<_> = issued.iter().map(|device| device.host.clone()).collect();
    hosts.sort();
    hosts.dedup();
    let devices =
        issued.into_iter().map(|device| (device.certificate.fingerprint, device.certificate.name));
    ListenerConfig {
        tcp,
        tls,
        authority: granted.authority.clone(),
        devices: devices.collect(),
        hosts,
    }
}

/// A certificate that cannot be read closes the port. It never makes it a plain one.
pub(super) fn gateway_config(settings: &Settings, granted: &Granted) -> Config {
    let gateway = settings.gateway.clone();
    if !gateway.enabled || (!gateway.files.is_empty() && granted.gateway_identity.is_none()) {
        return Config::default();
    }
    Config {
        http: Some(gateway.http),
        identity: granted.gateway_identity.clone(),
        udp: gateway.udp,
        multicast: gateway.multicast,
        lan: settings.lan.enabled,
        tokens: granted.tokens.clone(),
        firebase: gateway.firebase,
        limits: gateway.limits,
        origins: gateway.origins,
        proxies: gateway.proxies,
    }
}

/// For whom the link to an upstream speaks under `terms`.
pub(super) fn party(
    operator: &Operator,
    settings: &Settings,
    terms: Option<&UpstreamPolicy>,
) -> UpstreamIdentity {
    let (mode, choices, mut origins) = (settings.mode, &settings.bridge, BTreeSet::new());
    if mode == Mode::Active && (choices.enabled || choices.opt_in.open_to_upstream) {
        let terms = terms.filter(|_| choices.enabled).into_iter();
        let peers = terms.flat_map(|terms| terms.origins.keys().filter(|uid| terms.carries(uid)));
        origins.extend(peers.chain([&operator.uid]).cloned());
    }
    UpstreamIdentity { operator: operator.clone(), mode, origins }
}
