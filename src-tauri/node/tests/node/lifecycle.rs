//! Starting, stopping, and the data folder.

use std::fs;

use picket_node::{
    Node,
    api::{Command, Identity},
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
