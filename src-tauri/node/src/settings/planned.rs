//! Settings whose names and values are fixed, but whose features this version lacks.
//!
//! They are checked like the rest, so that one file serves every version. The node says that it
//! does not act on them.

use super::{
    reader::{Mistake, Section},
    values::{address, not_among},
};

/// The names of those that are present.
pub(super) fn check(root: &Section<'_>) -> Result<Vec<&'static str>, Mistake> {
    let mesh = root.section("mesh")?;

    mesh.text("power", |word| {
        let modes = ["full", "balanced", "low"];
        modes.contains(&&*word.to_lowercase()).then_some(()).ok_or_else(|| not_among(word, &modes))
    })?;
    mesh.text("ble_adapter", any)?;

    let remotes = root.sections("remote_gateway")?;
    for remote in &remotes {
        each(&["url", "token_file"], |key| remote.text(key, any))?;
    }

    let gateway = root.section("gateway")?;
    gateway.flag("multicast")?;
    each(&["http", "udp"], |key| gateway.text(key, address))?;

    let present = [
        ("ble under [mesh]", mesh.flag("ble")? == Some(true)),
        ("[[remote_gateway]]", !remotes.is_empty()),
        ("[gateway]", gateway.is_present()),
    ];
    Ok(present.into_iter().filter_map(|(name, present)| present.then_some(name)).collect())
}

fn each<T>(keys: &[&str], read: impl Fn(&str) -> Result<T, Mistake>) -> Result<(), Mistake> {
    keys.iter().try_for_each(|key| read(key).map(drop))
}

fn any(_: &str) -> Result<(), String> {
    Ok(())
}
