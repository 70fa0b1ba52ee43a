//! Which keys the settings file has, and where a stray one belongs.

use super::values::nearest;

/// The keys of each section. The top of the file has the empty name.
const KEYS: &[(&str, &[&str])] = &[
    (
        "",
        &[
            "version",
            "mode",
            "identity",
            "gps",
            "display",
            "lan",
            "mesh",
            "bridge",
            "server",
            "remote_gateway",
            "gateway",
            "tak_listener",
        ],
    ),
    ("identity", &["callsign", "team", "role", "position"]),
    ("position", &["lat", "lon"]),
    ("gps", &["enabled", "gpsd", "serial", "baud", "udp"]),
    ("display", &["theme", "coordinates", "units"]),
    ("lan", &["enabled", "interfaces"]),
    (
        "mesh",
        &[
            "enabled",
            "listen",
            "peers",
            "mdns",
            "ble",
            "ble_adapter",
            "psk_file",
            "relay",
            "max_hops",
            "team_filter",
            "power",
        ],
    ),
    (
        "bridge",
        &[
            "enabled",
            "standby",
            "allow",
            "block",
            "to_upstream",
            "to_mesh",
            "to_lan",
            "open_to_mesh",
            "open_to_upstream",
            "between_upstreams",
            "upstream_to_open_mesh",
        ],
    ),
    ("to_upstream", &["types", "area", "rate"]),
    ("to_mesh", &["types", "area", "rate"]),
    ("area", &["lat", "lon", "radius_km"]),
    (
        "server",
        &[
            "name",
            "enabled",
            "connect",
            "package",
            "credentials",
            "ca_file",
            "cert_file",
            "key_file",
            "username",
            "password_file",
        ],
    ),
    (
        "remote_gateway",
        &[
            "name",
            "enabled",
            "url",
            "token_file",
            "credentials",
            "ca_file",
            "firebase_api_key",
            "email",
            "password_file",
            "sign_in_url",
            "refresh_url",
            "requests_per_minute",
        ],
    ),
    (
        "gateway",
        &[
            "enabled",
            "http",
            "udp",
            "multicast",
            "cert_file",
            "key_file",
            "max_body_bytes",
            "requests_per_minute",
            "origins",
            "proxies",
            "firebase_project",
            "firebase_uids",
            "firebase_keys_url",
        ],
    ),
    ("tak_listener", &["tcp", "tls"]),
];

pub(super) fn of(section: &str) -> &'static [&'static str] {
    KEYS.iter().find(|(name, _)| *name == section).map_or(&[], |(_, keys)| keys)
}

/// What to do about `key`, found in a section that has only the keys `known`.
pub(super) fn remedy(key: &str, known: &[&str]) -> String {
    let mut homes = KEYS
        .iter()
        .filter(|(section, _)| *section != "area")
        .filter(|(_, keys)| keys.contains(&&*key.to_ascii_lowercase()));
    let only_home = homes.next().filter(|_| homes.next().is_none());
    match (only_home, nearest(key, known)) {
        (Some(("", _)), _) => "it belongs at the top of the file, before any [section]".into(),
        (Some(("position", _)), _) => {
            "write position = { lat = …, lon = … } under [identity]".into()
        }
        (Some((section, _)), _) => format!("it belongs under [{section}]"),
        (None, Some(meant)) => format!("did you mean {meant:?}?"),
        (None, None) => format!("the keys here are {}", known.join(", ")),
    }
}
