//! Sections whose names and values are fixed, but whose features this version lacks.
//!
//! They are checked like the rest, so that one file serves every version. The node says that it
//! does not act on them.

use std::net::SocketAddr;

use super::{
    reader::{Mistake, Section},
    values::not_among,
};

/// The names of those that are present.
pub(super) fn check(root: &Section<'_>) -> Result<Vec<&'static str>, Mistake> {
    let mesh = root.section("mesh")?;
    mesh.text("listen", address)?;
    mesh.texts("peers", any)?;
    mesh.integer("max_hops", 1..=5)?;
    mesh.text("power", |word| {
        let modes = ["full", "balanced", "low"];
        modes.contains(&&*word.to_lowercase()).then_some(()).ok_or_else(|| not_among(word, &modes))
    })?;
    each(&["mdns", "ble", "relay", "team_filter"], |key| mesh.flag(key))?;
    each(&["ble_adapter", "psk_file"], |key| mesh.text(key, any))?;

    let bridge = root.section("bridge")?;
    bridge.flag("enabled")?;

    let servers = root.sections("server")?;
    for server in &servers {
        each(&["connect", "package"], |key| server.text(key, any))?;
    }
    let remotes = root.sections("remote_gateway")?;
    for remote in &remotes {
        each(&["url", "token_file"], |key| remote.text(key, any))?;
    }

    let gateway = root.section("gateway")?;
    gateway.flag("multicast")?;
    each(&["http", "udp"], |key| gateway.text(key, address))?;

    let listener = root.section("tak_listener")?;
    each(&["tcp", "tls"], |key| listener.text(key, address))?;

    let present = [
        ("[mesh]", mesh.is_present()),
        ("[bridge]", bridge.is_present()),
        ("[[server]]", !servers.is_empty()),
        ("[[remote_gateway]]", !remotes.is_empty()),
        ("[gateway]", gateway.is_present()),
        ("[tak_listener]", listener.is_present()),
    ];
    Ok(present.into_iter().filter_map(|(name, present)| present.then_some(name)).collect())
}

fn each<T>(keys: &[&str], read: impl Fn(&str) -> Result<T, Mistake>) -> Result<(), Mistake> {
    keys.iter().try_for_each(|key| read(key).map(drop))
}

fn any(_: &str) -> Result<(), String> {
    Ok(())
}

fn address(text: &str) -> Result<SocketAddr, String> {
    text.parse()
        .map_err(|_| format!("{text:?} is not an address and port, such as \"127.0.0.1:8480\""))
}
