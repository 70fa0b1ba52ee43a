//! A database that is locked, or damaged in part.

use std::{fs, path::PathBuf, time::Duration};

use picket_core::{
    LatLon,
    chat::RoomId,
    mark::{Form, Mark, Sharing, Side},
};
use picket_node::{Node, api::Command};
use rusqlite::Connection;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};

use crate::support::{Home, until};

const SETTINGS: &str = "mode = 'active'\n[tak_listener]\ntcp = '127.0.0.1:0'";
const PAGE_BYTES: usize = 4096;

fn database(home: &Home) -> PathBuf {
    home.paths.data_dir.join("picket.db")
}

/// Overwrites each page that holds `words`.
fn damage(home: &Home, words: &str) {
    let mut bytes = fs::read(database(home)).unwrap();
    let pages = bytes.chunks_mut(PAGE_BYTES).skip(1);
    let hit = pages.filter(|page| String::from_utf8_lossy(page).contains(words));
    assert_ne!(hit.map(|page| page.fill(0xA5)).count(), 0);
    fs::write(database(home), bytes).unwrap();
}

async fn say(node: &Node, text: String) {
    node.execute(Command::SendChat { room: RoomId::All, text }).await.unwrap();
}

async fn notice(node: &Node, words: &str) {
    until(node, async |_| (), |status| status.notices.iter().any(|it| it.message.contains(words)))
        .await;
}

fn event(uid: &str, cot_type: &str, detail: &str) -> String {
    let times = r#"time="2026-05-01T10:00:00Z" stale="2026-05-01T11:00:00Z""#;
    let inside = format!(r#"<point lat="1" lon="1"/><detail>{detail}</detail>"#);
    format!(r#"<event uid="{uid}" type="{cot_type}" {times}>{inside}</event>"#)
}

/// A client of the listener that has said who it is.
async fn phone(node: &Node, uid: &str) -> TcpStream {
    let address = node.status().await.unwrap().listener.link.tcp.unwrap();
    let mut phone = TcpStream::connect(address).await.unwrap();
    let detail = format!(r#"<contact callsign="{uid}" endpoint="*:-1:stcp"/>"#);
    phone.write_all(event(uid, "a-f-G-U-C", &detail).as_bytes()).await.unwrap();
    phone
}

/// All that comes, up to `words`.
async fn hear(phone: &mut TcpStream, words: &str) -> String {
    let mut heard = Vec::new();
    while !String::from_utf8_lossy(&heard).contains(words) {
        let read = timeout(Duration::from_secs(60), phone.read_buf(&mut heard)).await;
        assert_ne!(read.expect(words).unwrap(), 0);
    }
    String::from_utf8(heard).unwrap()
}

#[tokio::test]
async fn a_locked_database_is_named_and_other_peoples_receipts_still_pass() {
    let home = Home::with_settings(SETTINGS);
    let node = home.start().await;
    let other = Connection::open(database(&home)).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    say(&node, "meanwhile".into()).await;
    notice(&node, "another program has locked the database").await;

    let (mut otter, mut lynx) = (phone(&node, "otter").await, phone(&node, "lynx").await);
    hear(&mut lynx, r#"uid="otter""#).await;
    let receipt = r#"<__chatreceipt id="otter" messageId="m"><chatgrp uid0="lynx" uid1="otter"/>
        </__chatreceipt><marti><dest callsign="otter"/></marti>"#;
    lynx.write_all(event("m", "b-t-f-d", receipt).as_bytes()).await.unwrap();
    hear(&mut otter, "b-t-f-d").await;

    other.execute_batch("ROLLBACK").unwrap();
    until(&node, async |_| (), |status| status.notices.is_empty()).await;
    let stored = other.query_row("SELECT text FROM message", [], |row| row.get::<_, String>(0));
    assert_eq!(stored.unwrap(), "meanwhile");
}

#[tokio::test]
async fn damage_that_a_search_meets_costs_only_the_messages_on_that_page() {
    let home = Home::with_settings(SETTINGS);
    let node = home.start().await;
    for number in 0..60 {
        say(&node, format!("Word {number:02} {}", "and so on ".repeat(50))).await;
    }
    node.stop().await;
    // Only the history, which no start reads through, has the text in small letters.
    damage(&home, "word 30");

    let node = home.start().await;
    assert_eq!(node.status().await.unwrap().notices, []);
    for (words, count) in [("word 00", 1), ("word 30", 0), ("word 59", 1)] {
        assert_eq!(node.search_chat(words.into()).await.unwrap().len(), count, "{words}");
    }
    notice(&node, "damaged-1.db").await;
}

#[tokio::test]
async fn a_private_marker_stays_private_when_the_record_of_that_is_lost() {
    let home = Home::with_settings(SETTINGS);
    let node = home.start().await;
    let form = Form::Marker { side: Side::Friendly, at: LatLon { lat: 1.0, lon: 1.0 } };
    let mark = Mark { name: "Hide".into(), remarks: String::new(), color: "#ff0000".into(), form };
    let put = Command::PutMark { uid: None, mark, sharing: Sharing::Private };
    let uid = node.execute(put).await.unwrap().unwrap();
    node.stop().await;
    Connection::open(database(&home)).unwrap().execute("DELETE FROM mark", []).unwrap();

    let node = home.start().await;
    assert!(node.details(uid.clone()).await.unwrap().is_some());
    let mut otter = phone(&node, "otter").await;
    until(&node, async |_| (), |status| !status.listener.link.clients.is_empty()).await;
    say(&node, "the end".into()).await;
    let mut heard = hear(&mut otter, "the end").await;
    // Chat overtakes the picture, and a report does not.
    let _lynx = phone(&node, "lynx").await;
    heard += &hear(&mut otter, r#"uid="lynx""#).await;
    assert!(!heard.contains(&uid));
}
