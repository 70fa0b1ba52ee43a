//! What each release stored opens whole in this one.
//!
//! `releases/` has a folder for each, which is never changed. Its keys guard nothing.

use std::{env, fs, path::Path};

use picket_core::{
    LatLon, Mode,
    chat::RoomId,
    emergency::EmergencyKind,
    mark::{Form, Mark, Sharing, Side},
};
use picket_node::{
    Node, Paths,
    access::Access,
    api::{Command, ExportScope, Format, GatewayLogin, ListenerChoices, Page, Theme},
    secrets::{Mission, Vault, read_key},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::support::{Home, until};

const RELEASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/node/releases");

const KEY: &str = "takcan-mesh-psk://BwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwc=";
const HUT: LatLon = LatLon { lat: 46.5, lon: 7.9 };

/// Every section, with no link that reaches beyond loopback.
const SETTINGS: &str = r#"# A comment, which stays.
[identity]
callsign = "HERON"
team = "Red"
role = "Medic"
position = { lat = 46.5, lon = 7.9 }

[display]
theme = "night"
coordinates = "mgrs"

[mesh]
enabled = false
max_hops = 4

[lan]
enabled = false

[bridge]
to_mesh = { types = ["a-f"], rate = 10 }

[gateway]
enabled = false

[tak_listener]
tcp = "127.0.0.1:0"
tls = "127.0.0.1:18089"
"#;

const HEARD: &str = r#"
<event uid="GeoChat.otter.All Chat Rooms.1" type="b-t-f" time="2026-05-01T10:00:00Z" stale="2026-05-02T10:00:00Z"><point lat="1" lon="1"/><detail><__chat id="All Chat Rooms" senderCallsign="OTTER"><chatgrp uid0="otter" uid1="All Chat Rooms"/></__chat><remarks>At the café</remarks></detail></event>
<event uid="otter-9-1-1" type="b-a-o-tbl" time="2026-05-01T10:00:00Z" stale="2026-05-01T10:01:00Z"><point lat="1" lon="1"/><detail><emergency type="911 Alert">OTTER</emergency></detail></event>"#;

const LYNX: &str = r#"<event uid="lynx" type="a-f-G-U-C" time="2026-05-01T10:00:00Z" stale="2026-05-01T10:05:00Z"><point lat="1" lon="1"/><detail><contact callsign="LYNX" endpoint="*:-1:stcp"/><__group name="Red" role="HQ"/></detail></event>"#;

const OVERLAY: &str = r#"{"type":"Feature","properties":{"name":"Spring"},"geometry":{"type":"Point","coordinates":[7.9,46.5]}}"#;

#[tokio::test]
async fn every_release_and_this_one_open_whole() {
    let fresh = Home::with_settings(SETTINGS);
    fill(&fresh.paths).await;
    if env::var_os("PICKET_WRITE_RELEASE").is_some() {
        copy(folder(&fresh), &Path::new(RELEASES).join(env!("CARGO_PKG_VERSION")));
    }
    check(&fresh).await;

    let releases: Vec<_> = fs::read_dir(RELEASES).unwrap().collect();
    assert!(!releases.is_empty());
    for release in releases {
        let home = Home::new();
        copy(&release.unwrap().path(), folder(&home));
        check(&home).await;
    }
}

#[tokio::test]
async fn a_message_that_waited_in_database_3_goes_when_its_addressee_comes() {
    let home = Home::new();
    copy(&Path::new(RELEASES).join("0.1.0"), folder(&home));
    // A message waits only for a week.
    let redate =
        "UPDATE post SET xml = replace(xml, '2026-12-21T03:09:42.522Z', strftime('%FT%TZ'))";
    let database = rusqlite::Connection::open(home.paths.data_dir.join("picket.db")).unwrap();
    assert_eq!(database.execute(redate, []), Ok(1));
    home.start().await.stop().await;
    assert_eq!(database.execute(redate, []), Ok(0), "it has moved to the log");

    let node = home.start().await;
    let choices = ListenerChoices { tcp: Some("127.0.0.1:0".into()), tls: None };
    node.execute(Command::SetListener { choices }).await.unwrap();
    until(&node, async |_| (), |status| status.listener.link.tcp.is_some()).await;
    let listener = node.status().await.unwrap().listener.link.tcp.unwrap();
    let (mut lynx, mut heard) = (TcpStream::connect(listener).await.unwrap(), Vec::new());
    lynx.write_all(LYNX.as_bytes()).await.unwrap();
    while !String::from_utf8_lossy(&heard).contains("Wait for me") {
        let is_open = lynx.read_buf(&mut heard).await.unwrap() > 0;
        assert!(
            is_open && heard.len() < 10_000,
            "only this came: {}",
            String::from_utf8_lossy(&heard)
        );
    }
}

async fn fill(paths: &Paths) {
    let (access, scratch) = (Access::new(paths.clone()), tempfile::tempdir().unwrap());
    let key = Mission::Held(read_key(KEY.as_bytes()).unwrap());
    Vault::open(paths, None).unwrap().set_mission(&key).unwrap();
    access.new_token("script", None).unwrap();
    access.issue_package("phone", Some("192.0.2.1"), &scratch.path().join("phone.zip")).unwrap();
    access
        .add_gateway("http://127.0.0.1:9", GatewayLogin::Token { token: "pkt_1".into() })
        .unwrap();
    access.set_upstream(&access.upstreams().unwrap()[0].settings.key(), false).unwrap();

    let node = Node::start(paths.clone()).await.unwrap();
    let listener = node.status().await.unwrap().listener.link.tcp.unwrap();
    TcpStream::connect(listener).await.unwrap().write_all(HEARD.as_bytes()).await.unwrap();
    until(&node, async |_| (), |status| !status.alerts.is_empty()).await;
    let overlay = scratch.path().join("springs.geojson");
    fs::write(&overlay, OVERLAY).unwrap();
    node.import(vec![overlay]).await;
    let form = Form::Marker { side: Side::Friendly, at: HUT };
    let mark = Mark { name: "Hut".into(), remarks: "Dry".into(), color: "#ff0000".into(), form };
    for command in [
        Command::SetListener { choices: ListenerChoices { tcp: None, tls: None } },
        Command::SetMode { mode: Mode::Active },
        Command::SendChat { room: RoomId::Direct("lynx".into()), text: "Wait for me".into() },
        Command::PutMark { uid: None, mark, sharing: Sharing::Private },
        Command::RaiseEmergency { kind: EmergencyKind::InContact },
    ] {
        node.execute(command).await.unwrap();
    }
    node.stop().await;
}

async fn check(home: &Home) {
    let node = home.start().await;
    let status = node.status().await.unwrap();
    assert_eq!(status.notices, []);
    assert_eq!((&*status.identity.callsign, status.position), ("HERON", Some(HUT)));
    assert_eq!((status.mode, status.display.theme), (Mode::Active, Theme::Night));
    assert_eq!((status.mesh.choices.max_hops, status.bridge.choices.to_mesh.rate), (4, 10));
    assert!(home.settings_text().contains("# A comment, which stays."));

    assert_eq!(status.key.fingerprint, Some(read_key(KEY.as_bytes()).unwrap().fingerprint()));
    assert_eq!(status.gateway.tokens[0].name, "script");
    assert_eq!((status.listener.devices.len(), status.listener.problem), (1, None));
    assert_eq!(
        (&*status.upstreams[0].address, &status.upstreams[0].problem),
        ("http://127.0.0.1:9/", &None)
    );

    assert_eq!(status.emergency.unwrap().kind, EmergencyKind::InContact);
    assert_eq!((&*status.alerts[0].callsign, status.chat.unread), ("OTTER", 1));
    for (room, text) in
        [(RoomId::All, "At the café"), (RoomId::Direct("lynx".into()), "Wait for me")]
    {
        assert_eq!(node.messages(room, Page::Latest).await.unwrap()[0].text, text);
    }

    // Layers reach the map a moment after the start.
    let file = folder(home).join("all.geojson");
    let export = async |_: &_| {
        node.export(ExportScope::All, Format::GeoJson, file.clone()).await.unwrap();
    };
    let is_whole = |text: String| ["Hut", "Dry", "Spring"].iter().all(|word| text.contains(word));
    until(&node, export, |_| fs::read_to_string(&file).is_ok_and(is_whole)).await;
}

fn folder(home: &Home) -> &Path {
    home.paths.config.parent().unwrap()
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path() {
            path if path.is_dir() => copy(&path, &to.join(entry.file_name())),
            path if path.extension().is_some_and(|extension| extension == "lock") => {}
            path => _ = fs::copy(path, to.join(entry.file_name())).unwrap(),
        }
    }
}
