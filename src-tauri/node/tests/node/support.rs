//! A node in a scratch folder.

use std::{fs, time::Duration};

use picket_node::{Node, Paths, api::Status};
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
