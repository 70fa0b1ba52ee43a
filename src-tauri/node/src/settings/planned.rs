//! Settings whose names and values are fixed, but whose features this version lacks.
//!
//! They are checked like the rest, so that one file serves every version. The node says that it
//! does not act on them.

use super::{
    reader::{Mistake, Section},
    values::not_among,
};

/// The names of those that are present.
pub(super) fn check(root: &Section<'_>) -> Result<Vec<&'static str>, Mistake> {
    let mesh = root.section("mesh")?;

    mesh.text("power", |word| {
        let modes = ["full", "balanced", "low"];
        modes.contains(&&*word.to_lowercase()).then_some(()).ok_or_else(|| not_among(word, &modes))
    })?;
    mesh.text("ble_adapter", any)?;

    let present = [("ble under [mesh]", mesh.flag("ble")? == Some(true))];
    Ok(present.into_iter().filter_map(|(name, present)| present.then_some(name)).collect())
}

fn any(_: &str) -> Result<(), String> {
    Ok(())
}
