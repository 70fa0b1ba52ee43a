//! The mission key, through the secrets thread and on disk.

use std::fs;

use picket_node::{
    api::{KeyCommand, KeyStatus},
    secrets::{self, Mission, Vault},
    settings::Settings,
};

use crate::support::Home;

fn accept(status: KeyStatus) -> KeyCommand {
    KeyCommand::Accept { fingerprint: status.offer.unwrap().fingerprint }
}

#[tokio::test]
async fn a_key_is_used_only_once_it_is_accepted_and_then_survives_a_restart() {
    let home = Home::new();
    let node = home.start().await;
    let first = node.secrets().execute(KeyCommand::Generate).await.unwrap();
    let second = node.secrets().execute(KeyCommand::Generate).await.unwrap();
    assert!(second.fingerprint.is_none() && node.secrets().reveal().await.is_err());
    assert!(
        node.secrets().execute(accept(first)).await.is_err(),
        "it has been swapped for another"
    );
    let held = node.secrets().execute(accept(second)).await.unwrap();
    node.stop().await;
    assert!(held.fingerprint.is_some());
    assert_eq!(home.start().await.status().await.unwrap().key, held);
}

#[tokio::test]
async fn a_missing_secret_is_a_problem_and_never_an_open_mesh_or_a_new_identity() {
    for name in ["mission-key", "device-key"] {
        let home = Home::new();
        let mut vault = Vault::open(&home.paths, None).unwrap();
        vault.set_mission(&Mission::Held(secrets::generate().unwrap())).unwrap();
        fs::remove_file(home.paths.data_dir.join(name)).unwrap();
        let status = home.start().await.status().await.unwrap();
        assert!(status.key.problem.is_some() && *status.uid == *vault.uid(), "{name}");
    }
}

#[test]
fn a_key_file_that_outlives_a_wipe_stays_wiped() {
    let home = Home::new();
    let (path, spare) =
        (home.paths.config.with_extension("psk"), home.paths.config.with_extension("old"));
    let mut vault = Vault::open(&home.paths, Some(path.clone())).unwrap();
    vault.set_mission(&Mission::Held(secrets::generate().unwrap())).unwrap();
    fs::hard_link(&path, &spare).unwrap();
    vault.set_mission(&Mission::Wiped).unwrap();
    fs::rename(&spare, &path).unwrap();
    assert_eq!(vault.mission().unwrap(), Mission::Wiped);
}

#[test]
fn a_key_in_the_settings_is_refused_without_being_repeated() {
    let link = secrets::generate().unwrap().link();
    let home = Home::with_settings(format!("[mesh]\npsk_file = '{}'", *link));
    let message = Settings::load(&home.paths.config).unwrap_err().to_string();
    assert!(message.contains("settings hold no secret") && !message.contains(&link[18..]));
}
