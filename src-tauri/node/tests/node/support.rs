//! A node in a scratch folder.

use std::{fs, time::Duration};

use picket_node::{
    Node, Paths,
    api::{Failure, Status},
    frontend::{Reply, Session},
};
use serde_json::{Value, json};
use tempfile::TempDir;

pub(crate) struct Home {
    pub(crate) paths: Paths,
    _folder: TempDir,
}

impl Home {
    pub(crate) fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let paths = Paths {
            config: folder.path().join("picket.toml"),
            data_dir: folder.path().join("data"),
            keychain: false,
        };
        Self { paths, _folder: folder }
    }

    pub(crate) fn with_settings(bytes: impl AsRef<[u8]>) -> Self {
        let home = Self::new();
        fs::write(&home.paths.config, bytes).unwrap();
        home
    }

    pub(crate) async fn start(&self) -> Node {
        Node::start(self.paths.clone()).await.unwrap()
    }

    pub(crate) fn settings_text(&self) -> String {
        fs::read_to_string(&self.paths.config).unwrap()
    }
}

/// Does `act` again and again until `holds`.
pub(crate) async fn until(
    node: &Node,
    act: impl AsyncFn(&Status),
    holds: impl Fn(&Status) -> bool,
) {
    for _ in 0..600 {
        let status = node.status().await.unwrap();
        if holds(&status) {
            return;
        }
        act(&status).await;
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    panic!("it never came to hold: {:#?}", node.status().await);
}

pub(crate) async fn call(
    session: &Session,
    name: &str,
    arguments: Value,
) -> Result<Value, Failure> {
    let Reply::Json(json) = session.call(name, arguments).await? else {
        panic!("{name} gave bytes")
    };
    Ok(json)
}

pub(crate) async fn say(session: &Session, text: &str) -> Result<Value, Failure> {
    let command = json!({ "type": "sendChat", "room": { "kind": "all" }, "text": text });
    call(session, "execute", json!({ "command": command })).await
}

pub(crate) async fn status_until(session: &Session, holds: impl Fn(&Value) -> bool) -> Value {
    let mut status = Value::Null;
    for _ in 0..600 {
        status = call(session, "status", json!({})).await.unwrap();
        if holds(&status) {
            return status;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    panic!("it never came to hold: {status:#}");
}
