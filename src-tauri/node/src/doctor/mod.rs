//! Checks whether this computer is fit to run Picket, and says how to fix what is not.
//!
//! It changes nothing, and nothing that it sends leaves the computer.

mod clock;
mod credentials;
mod network;

use crate::{
    Node, Paths,
    api::{Finding, Health, Topic},
    settings::Settings,
    store,
    words::sentence,
};

/// Checks everything. `node` is the one that runs on these `paths` in this process, if any does.
pub async fn examine(paths: Paths, node: Option<&Node>) -> Vec<Finding> {
    let (status, offsets) = match node {
        Some(node) => (node.status().await.ok(), node.clock_offsets().await.unwrap_or_default()),
        None => (None, Vec::new()),
    };
    let loaded = Settings::load(&paths.config);
    let mut findings = vec![settings_file(&paths, loaded.as_ref().err()), storage(&paths)];
    let settings = loaded.ok();
    findings.extend(network::interfaces().await);
    if let Some(settings) = &settings {
        findings.extend(network::ports(
            settings,
            status.as_ref(),
            store::is_in_use(&paths.data_dir),
        ));
    }
    findings.push(network::bluetooth(settings.as_ref()).await);
    findings.push(clock::check(&paths, &offsets));
    // These may wait for the keychain.
    let stored = tokio::task::spawn_blocking(move || credentials::check(&paths, settings.as_ref()));
    findings.extend(
        stored.await.unwrap_or_else(|cause| {
            vec![Topic::Keychain.failure(Health::Bad, cause, "Try again.")]
        }),
    );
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
        Some(why) => Topic::Storage.trouble(
            Health::Bad,
            format!("Nothing can be stored in {folder}: {why}."),
            "Make room or allow writing there, or choose another folder with --data-dir.",
        ),
    }
}

impl Topic {
    fn good(self, detail: impl Into<String>) -> Finding {
        Finding { topic: self, verdict: Health::Good, detail: detail.into(), remedy: None }
    }

    fn off(self, detail: impl Into<String>) -> Finding {
        Finding { verdict: Health::Off, ..self.good(detail) }
    }

    fn trouble(
        self,
        verdict: Health,
        detail: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Finding {
        Finding { verdict, remedy: Some(remedy.into()), ..self.good(detail) }
    }

    /// Most of Picket's errors end in their own remedy, after a semicolon.
    fn failure(self, verdict: Health, error: impl ToString, otherwise: &str) -> Finding {
        let message = error.to_string();
        let (detail, remedy) = message.rsplit_once("; ").unwrap_or((&message, otherwise));
        self.trouble(verdict, sentence(detail), sentence(remedy))
    }
}
