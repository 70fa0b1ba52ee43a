//! What a new link gets without writing it.

mod pager;

use std::{net::SocketAddr, time::Duration};

use pager::Pager;
use picket_cot::{Event, view::Chat};
use picket_node::{
    frontend::{Host, Session, bindings},
    link::Registry,
};
use serde_json::{Value, json};
use tokio::{net::UdpSocket, time::timeout};

use crate::support::{Home, call, say, status_until};

fn links() -> Registry {
    Registry::builtin().with::<Pager>()
}

/// A node with the pager, and the socket at the pager's far end.
struct Rig {
    home: Home,
    session: Session,
    far_end: UdpSocket,
    listen: SocketAddr,
}

impl Rig {
    /// The pager's own port is held by the socket that this gives too.
    async fn with_port_taken(mode: &str, more: &str) -> (Self, UdpSocket) {
        let bind = || UdpSocket::bind("127.0.0.1:0");
        let (far_end, taken) = (bind().await.unwrap(), bind().await.unwrap());
        let (listen, peer) = (taken.local_addr().unwrap(), far_end.local_addr().unwrap());
        let home = Home::with_settings(format!(
            "mode = '{mode}'\n[identity]\nposition = {{ lat = 45.5, lon = 7.5 }}\n\
             [pager]\nlisten = '{listen}'\npeer = '{peer}'\n{more}"
        ));
        let session = Session::new(Host::new(home.paths.clone(), links()));
        (Self { home, session, far_end, listen }, taken)
    }

    async fn up(mode: &str, more: &str) -> Self {
        let (rig, _) = Self::with_port_taken(mode, more).await;
        rig.row_until(|row| row["state"] == "up").await;
        rig
    }

    async fn row_until(&self, holds: impl Fn(&Value) -> bool) -> Value {
        let row = |status: &Value| status["links"].as_array().unwrap().last().unwrap().clone();
        row(&status_until(&self.session, |status| holds(&row(status))).await)
    }

    /// What the far end gets, until nothing has come for a second.
    async fn heard(&self) -> Vec<Event> {
        let (mut events, mut bytes) = (Vec::new(), vec![0; 65_536]);
        while let Ok(length) = timeout(Duration::from_secs(1), self.far_end.recv(&mut bytes)).await
        {
            events
                .push(Event::from_xml(str::from_utf8(&bytes[..length.unwrap()]).unwrap()).unwrap());
        }
        events
    }

    async fn change(&self, changes: Value) {
        call(&self.session, "change_settings", json!({ "changes": changes })).await.unwrap();
    }
}

fn texts(events: &[Event]) -> Vec<String> {
    events.iter().filter_map(Chat::read).map(|chat| chat.text.to_string()).collect()
}

#[tokio::test]
async fn it_carries_events_both_ways_and_has_a_row_and_a_status() {
    let rig = Rig::up("active", "").await;
    say(&rig.session, "hello").await.unwrap();
    assert_eq!(texts(&rig.heard().await), ["hello"]);

    let now = picket_links::Clock::utc();
    let marker =
        picket_cot::Draft::new("m", "a-h-G", now, Duration::from_secs(60)).finish().unwrap();
    for datagram in ["rubbish", &marker.xml()] {
        rig.far_end.send_to(datagram.as_bytes(), rig.listen).await.unwrap();
    }
    let row = rig.row_until(|row| row["received"] == 1).await;
    assert_eq!((&row["key"], &row["name"]), (&json!("pager"), &json!("Pager")));
    assert!(row["sent"].as_u64() >= Some(2), "a position and a message: {row}");
    assert_eq!(
        call(&rig.session, "details", json!({ "uid": "m" })).await.unwrap()["link"],
        "Pager"
    );
    assert_eq!(call(&rig.session, "status", json!({})).await.unwrap()["pager"], 1);
    assert!(bindings(&links())[0].1.contains("  pager: number;"));
}

#[tokio::test]
async fn listen_keeps_the_operator_off_it() {
    let rig = Rig::up("listen", "").await;
    assert!(rig.heard().await.is_empty());
    rig.change(json!({ "mode": "active" })).await;
    assert_eq!(rig.heard().await[0].point().lat, 45.5);
}

#[tokio::test]
async fn its_budget_holds_chat_back_and_lets_an_alert_by() {
    let rig = Rig::up("active", "events_per_minute = 1").await;
    rig.heard().await;
    for text in ["1", "2", "3", "4"] {
        say(&rig.session, text).await.unwrap();
    }
    let raise = json!({ "command": { "type": "raiseEmergency", "kind": "nineOneOne" } });
    call(&rig.session, "execute", raise).await.unwrap();
    let heard = rig.heard().await;
    let sent = texts(&heard).len();
    assert!(sent <= 1 && heard.iter().any(|event| event.is_a("b-a")), "{heard:?}");
    rig.row_until(|row| row["waiting"].as_u64() >= Some(4 - sent as u64)).await;
}

#[tokio::test]
async fn it_is_started_again_after_a_failure_and_gets_what_waited() {
    let (rig, taken) = Rig::with_port_taken("active", "").await;
    let findings = call(&rig.session, "doctor", json!({})).await.unwrap().to_string();
    assert!(findings.contains("Change listen under [pager]"), "{findings}");

    let row = rig.row_until(|row| row["problems"] != json!([])).await;
    assert_eq!(row["state"], "down");
    say(&rig.session, "waited").await.unwrap();
    drop(taken);
    rig.row_until(|row| row["state"] == "up" && row["problems"] == json!([])).await;
    assert_eq!(texts(&rig.heard().await), ["waited"]);
}

#[tokio::test]
async fn its_settings_are_checked_changed_and_saved() {
    let rig = Rig::up("listen", "").await;
    rig.change(json!({ "pager": { "enabled": false, "eventsPerMinute": 5 } })).await;
    rig.row_until(|row| row["state"] == "off").await;
    assert!(rig.home.settings_text().contains("enabled = false\nevents_per_minute = 5\n"));

    let (typo, _) = Rig::with_port_taken("listen", "per = 1").await;
    let message = call(&typo.session, "status", json!({})).await.unwrap_err().message;
    assert!(message.ends_with(r#":7: unknown key "per"; did you mean "peer"?"#), "{message}");
}
