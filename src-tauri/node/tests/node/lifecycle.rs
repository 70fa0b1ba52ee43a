//! Starting, stopping, and the data folder.

use std::{collections::BTreeSet, fs};

use picket_core::chat::RoomId;
use picket_node::{
    Node, Paths,
    access::Access,
    api::{Command, Identity},
    settings, wipe,
};
use rusqlite::Connection;

use crate::support::Home;

async fn refusal(home: &Home) -> String {
    Node::start(home.paths.clone()).await.unwrap_err().message
}

#[tokio::test]
async fn the_uid_and_identity_survive_a_restart() {
    let home = Home::new();
    let node = home.start().await;
    let identity = Identity {
        callsign: "\"ألفا\" <1>".into(),
        team: "Red".into(),
        role: "Dog handler".into(),
    };
    node.execute(Command::SetIdentity { identity: identity.clone() }).await.unwrap();
    let uid = node.status().await.unwrap().uid;
    node.stop().await;

    let status = home.start().await.status().await.unwrap();
    assert_eq!((&status.uid, status.identity, status.first_run), (&uid, identity, false));
    assert!(!uid.contains('.'));
    assert_ne!(Home::new().start().await.status().await.unwrap().uid, uid);
}

#[tokio::test]
async fn two_nodes_cannot_share_a_data_folder() {
    let home = Home::new();
    let _first = home.start().await;
    assert!(refusal(&home).await.starts_with("another Picket is using"));
}

#[tokio::test]
async fn a_newer_database_is_left_alone_and_a_damaged_one_set_aside() {
    let home = Home::new();
    home.start().await.stop().await;
    let path = home.paths.data_dir.join("picket.db");
    Connection::open(&path).unwrap().pragma_update(None, "user_version", 99).unwrap();
    assert!(refusal(&home).await.starts_with("a newer Picket wrote"));

    for name in ["damaged-1.db", "damaged-2.db"] {
        fs::write(&path, name).unwrap();
        let node = home.start().await;
        assert!(node.status().await.unwrap().notices[0].message.contains(name));
        assert_eq!(fs::read_to_string(path.with_file_name(name)).unwrap(), name);
        node.stop().await;
    }
}

#[tokio::test]
async fn a_database_of_the_first_version_opens_whole() {
    let home = Home::new();
    fs::create_dir(&home.paths.data_dir).unwrap();
    let database = Connection::open(home.paths.data_dir.join("picket.db")).unwrap();
    database.execute_batch(include_str!("version-1.sql")).unwrap();

    let node = home.start().await;
    let details = node.details("gate".into()).await.unwrap().unwrap();
    assert_eq!(
        (details.remarks.as_deref(), &*details.link, details.archived),
        (Some("Locked"), "LAN (wlan0)", true)
    );
}

#[tokio::test]
async fn a_wipe_leaves_only_what_is_not_pickets() {
    let home = Home::with_settings("mode = 'active'\n[tak_listener]\ntls = '127.0.0.1:8089'\n");
    let access = Access::new(home.paths.clone());
    access
        .issue_package("phone", Some("192.0.2.1"), &home.paths.config.with_extension("zip"))
        .unwrap();
    access.new_token("script", None).unwrap();
    fs::write(&home.paths.config, "mode = 'active'").unwrap();
    let node = home.start().await;
    node.execute(Command::SendChat { room: RoomId::All, text: "hello".into() }).await.unwrap();
    let uid = node.status().await.unwrap().uid;
    assert!(wipe(&home.paths).unwrap_err().message.starts_with("another Picket is using"));
    node.stop().await;

    let others = [
        "credentials.json",
        "damaged-goods.db",
        "layers.db",
        "access.lock",
        "device.lock",
        "picket.lock",
    ];
    for name in others.iter().chain(&["damaged-12.db", "damaged-12.db-wal"]) {
        fs::write(home.paths.data_dir.join(name), "").unwrap();
    }
    let elsewhere = Paths { data_dir: home.paths.data_dir.join("typo"), ..home.paths.clone() };
    assert!(wipe(&elsewhere).unwrap_err().message.ends_with("nothing was erased"));
    let folder = Paths { config: home.paths.data_dir.clone(), ..home.paths.clone() };
    assert!(wipe(&folder).unwrap_err().message.starts_with("the settings are left"));
    let key = home.paths.config.with_file_name("mission.psk");
    fs::write(&key, "").unwrap();
    fs::write(
        &home.paths.config,
        "[mesh]\npsk_file = 'mission.psk'\n[[server]]\npackage = 'picket.zip'",
    )
    .unwrap();
    assert_eq!(wipe(&home.paths).unwrap(), [home.paths.config.with_extension("zip")]);
    assert!(!key.exists());
    let left = fs::read_dir(&home.paths.data_dir).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(BTreeSet::from_iter(left), others.map(Into::into).into());
    let status = home.start().await.status().await.unwrap();
    assert!(status.first_run && status.uid != uid && !home.paths.config.exists());
}

#[tokio::test]
async fn only_settings_that_cannot_be_used_are_set_aside() {
    let home = Home::with_settings("mode = 'active'\0\0\0");
    assert!(refusal(&home).await.contains("is damaged; restore it"));
    let kept = settings::set_aside(&home.paths.config).unwrap();
    assert_eq!(fs::read(kept).unwrap(), b"mode = 'active'\0\0\0");
    fs::write(&home.paths.config, "mode = 'active'").unwrap();
    assert!(settings::set_aside(&home.paths.config).is_err() && home.paths.config.exists());
}
