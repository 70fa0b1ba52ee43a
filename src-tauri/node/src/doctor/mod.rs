//! Checks whether this computer is fit to run Picket, and says how to fix what is not.
//!
//! It changes nothing, and nothing that it sends leaves the computer.

mod clock;
mod credentials;
mod network;

use crate::{
    Node, Paths,
    access::Access,
    api::{Finding, Health, Topic},
    link::Registry,
    store,
};

/// Checks everything. `node` is the one that runs on these `paths` in this process, if any does.
pub async fn examine(paths: Paths, node: Option<&Node>) -> Vec<Finding> {
    examine_with(paths, &node.map_or_else(Registry::builtin, |node| node.registry.clone()), node)
        .await
}

pub(crate) async fn examine_with(
    paths: Paths,
    links: &Registry,
    node: Option<&Node>,
) -> Vec<Finding> {
    let (status, offsets) = match node {
        Some(node) => {
            (node.node_status().await.ok(), node.clock_offsets().await.unwrap_or_default())
        }
        None => (None, Vec::new()),
    };
    let schema = links.schema();
    let loaded = schema.load(&paths.config);
    let mut findings = vec![settings_file(&paths, loaded.as_ref().err()), storage(&paths)];
    let settings = loaded.ok();
    findings.extend(network::interfaces().await);
    if let Some(settings) = &settings {
        let wanted = links.kinds().iter().flat_map(|kind| (kind.ports)(settings)).collect();
        findings.extend(network::ports(wanted, status.as_ref(), store::is_in_use(&paths.data_dir)));
    }
    findings.extend(network::firewall());
    for kind in links.kinds() {
        let checking = (kind.check)(settings.as_ref().unwrap_or(&schema.defaults()));
        findings.extend(checking.await);
    }
    findings.push(clock::check(&paths, &offsets));
    // These may wait for the keychain.
    let access = Access::with_schema(paths.clone(), schema);
    let stored =
        tokio::task::spawn_blocking(move || credentials::check(&paths, &access, settings.as_ref()));
    let failed = |cause| vec![Topic::Keychain.failure(Health::Bad, cause, "Try again.")];
    findings.extend(stored.await.unwrap_or_else(failed));
    findings
}

fn settings_file(paths: &Paths, error: Option<impl ToString>) -> Finding {
    let path = paths.config.display();
    match error {
        Some(error) => Topic::Settings.failure(
            Health::Bad,
            error,
            "Correct the file. Ports and certificates cannot be checked until then.",
        ),
        None if paths.config.exists() => Topic::Settings.good(format!("{path} has no mistake.")),
        None => Topic::Settings.off(format!("There is no {path} yet, so every link is off.")),
    }
}

fn storage(paths: &Paths) -> Finding {
    let folder = paths.data_dir.display();
    let nearest = paths.data_dir.ancestors().find(|folder| folder.exists());
    match nearest.and_then(store::obstacle) {
        None => Topic::Storage.good(format!("{folder} can be written.")),
        Some(why) => Topic::Storage.problem(
            Health::Bad,
            format!("Nothing can be stored in {folder}: {why}."),
            "Make room or allow writing there, or choose another folder with --data-dir.",
        ),
    }
}
