//! The API, as front ends reach it.

use std::time::Duration;

use picket_node::{
    api::FailureCode,
    frontend::{Client, Host, PageSource, Reply, Servers, Session},
    link::Registry,
};
use serde_json::{Value, json};
use tokio::time::timeout;

use crate::support::{Home, call, say};

fn host(home: &Home) -> Host {
    Host::new(home.paths.clone(), Registry::builtin())
}

async fn next_status(session: &Session) -> Value {
    let asked = timeout(Duration::from_secs(30), session.call("next_batch", json!({})));
    let Ok(Ok(Reply::Bytes(batch))) = asked.await else { panic!("no batch came") };
    serde_json::from_slice::<Value>(&batch[8..]).unwrap()["status"].take()
}

#[tokio::test]
async fn each_front_end_gets_every_change() {
    let home = Home::with_settings("mode = 'active'");
    let host = host(&home);
    let sessions = [Session::new(host.clone()), Session::new(host)];
    for session in &sessions {
        call(session, "connect", json!({})).await.unwrap();
        assert_eq!(next_status(session).await["mode"], "active");
    }
    let changes = json!({ "changes": { "mode": "listen" } });
    call(&sessions[0], "change_settings", changes).await.unwrap();
    for session in &sessions {
        while next_status(session).await["mode"] != "listen" {}
    }
    assert_eq!(say(&sessions[1], "hello").await.unwrap_err().code, FailureCode::Listening);
}

#[tokio::test]
async fn a_front_end_cannot_name_a_file_in_the_settings() {
    let home = Home::new();
    let session = Session::new(host(&home));
    for changes in [
        json!({ "mesh": { "pskFile": "/etc/passwd" } }),
        json!({ "MESH": { "PSK_FILE": "/etc/passwd" } }),
        json!({ "console": { "page": "/" } }),
        json!({ "gateway": { "cert_file": "/etc/passwd" } }),
        json!({ "server": [{ "package": "/etc/passwd" }] }),
        json!({ "mesh.psk_file": "/etc/passwd" }),
        json!({ "mode": "active", "mesh": { "maxHops": 9 } }),
        json!({ "mesh": "on" }),
        json!([]),
    ] {
        let refusal = call(&session, "change_settings", json!({ "changes": changes })).await;
        assert_eq!(refusal.unwrap_err().code, FailureCode::Invalid, "{changes}");
    }
    assert_eq!(call(&session, "status", json!({})).await.unwrap()["mode"], "listen");
    assert!(!home.paths.config.exists());
}

#[tokio::test]
async fn a_file_is_uploaded_in_parts_and_comes_back_as_a_download() {
    use base64::{Engine, engine::general_purpose::STANDARD};

    let home = Home::new();
    let session = Session::new(host(&home));
    let gpx = r#"<gpx><wpt lat="45" lon="7"><name>Hut</name></wpt></gpx>"#;
    for (offset, part) in [(0, &gpx[..20]), (20, &gpx[20..])] {
        let part =
            json!({ "name": "../../a.gpx", "offset": offset, "bytes": STANDARD.encode(part) });
        call(&session, "upload", part).await.unwrap();
    }
    let reports = call(&session, "import_uploads", json!({})).await.unwrap();
    assert_eq!(
        (&reports[0]["file"], &reports[0]["outcome"]["type"]),
        (&json!(".._.._a.gpx"), &json!("added"))
    );
    let shown =
        async { while call(&session, "entities", json!({})).await.unwrap() == json!([]) {} };
    timeout(Duration::from_secs(30), shown).await.unwrap();

    let export = json!({ "scope": { "type": "all" }, "format": "gpx" });
    let saved = call(&session, "export_file", export).await.unwrap();
    let content = STANDARD.decode(saved[1]["download"]["content"].as_str().unwrap()).unwrap();
    assert!(String::from_utf8(content).unwrap().contains("<name>Hut</name>"));
    assert_eq!(std::fs::read_dir(home.paths.data_dir.join("uploads")).unwrap().count(), 0);
}

#[tokio::test]
async fn a_client_reaches_a_node_whose_folder_has_a_long_path() {
    let mut home = Home::new();
    home.paths.data_dir.push("long".repeat(40));
    let no_node = async |home: &Home| Client::connect(&home.paths).await.unwrap_err().message;
    assert!(no_node(&home).await.starts_with("no Picket is running on"));

    let host = host(&home);
    let servers = Servers::open(&host, PageSource::new(|_| None)).await.unwrap();
    let mut client = Client::connect(&home.paths).await.unwrap();
    assert_eq!(client.call("status", json!({})).await.unwrap()["mode"], "listen");
    assert_eq!(client.call("novel", json!({})).await.unwrap_err().code, FailureCode::Invalid);
    servers.close().await;
    assert!(no_node(&home).await.contains("takes no commands"));
    host.stop().await;
    let late = call(&Session::new(host), "connect", json!({})).await;
    assert_eq!(late.unwrap_err().code, FailureCode::Stopped, "a page must not start it again");
    assert!(no_node(&home).await.starts_with("no Picket is running on"));
}
