//! What the window asks of a node's chat history.

use std::{path::PathBuf, time::Instant};

use anyhow::{Result, ensure};
use picket_core::chat::RoomId;
use picket_node::{Node, Paths, api::Page};
use serde_json::{Value, json};

use crate::quantile;

const ROUNDS: usize = 21;

#[tokio::main]
pub(crate) async fn run(data_dir: PathBuf) -> Result<Value> {
    // With no settings the node has no link.
    let config = data_dir.join("absent.toml");
    let node = Node::start(Paths { config, data_dir, keychain: false }).await?;
    let open_ms = time(async || {
        let (rooms, page) = (node.rooms().await?, node.messages(RoomId::All, Page::Latest).await?);
        ensure!(rooms[0].last.as_ref() == page.last(), "the list and the room disagree");
        Ok(())
    });
    // What is nowhere is looked for everywhere.
    let search_ms = time(async || {
        ensure!(node.search_chat("avalanche".into()).await?.is_empty(), "it was found");
        Ok(())
    });
    let unread = node.node_status().await?.chat.unread;
    Ok(json!({ "messages": unread, "open_ms": open_ms.await?, "search_ms": search_ms.await? }))
}

async fn time(work: impl AsyncFn() -> Result<()>) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..ROUNDS {
        let start = Instant::now();
        work().await?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    Ok(quantile(&mut times, 0.5))
}
