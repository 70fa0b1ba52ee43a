//! A node in a scratch folder.

use std::fs;

use picket_node::{Node, Paths};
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
