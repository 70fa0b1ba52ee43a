//! Chat history, and what waits across a restart.

use picket_core::{
    chat::{Delivery, RoomId},
    emergency::EmergencyKind,
};
use picket_node::{
    Node,
    api::{ChatMessage, Command, FailureCode, Page, Progress},
};

use crate::support::Home;

async fn say(node: &Node, room: &RoomId, text: &str) {
    node.execute(Command::SendChat { room: room.clone(), text: text.into() }).await.unwrap();
}

fn texts(messages: &[ChatMessage]) -> Vec<&str> {
    messages.iter().map(|message| &*message.text).collect()
}

#[tokio::test]
async fn history_pages_and_is_searched_as_plain_text() {
    let home = Home::with_settings("mode = 'active'");
    let node = home.start().await;
    for index in 0..150 {
        say(&node, &RoomId::All, &index.to_string()).await;
    }
    let latest = node.messages(RoomId::All, Page::Latest).await.unwrap();
    let earlier = node.messages(RoomId::All, Page::Before(latest[0].seq)).await.unwrap();
    assert_eq!(
        (texts(&latest)[0], latest.len(), texts(&earlier)[49], earlier.len()),
        ("50", 100, "49", 50)
    );

    say(&node, &RoomId::Direct("otter".into()), "100% ÜBER'); DROP TABLE message").await;
    for (words, hits) in [("% über');", 1), ("%", 1), ("_", 0), ("149", 1)] {
        assert_eq!(node.search_chat(words.into()).await.unwrap().len(), hits, "{words}");
    }
}

#[tokio::test]
async fn a_group_a_waiting_message_and_an_alert_survive_a_restart() {
    let home = Home::with_settings("mode = 'active'");
    let node = home.start().await;
    let group = Command::CreateGroup {
        name: "Scouts".into(),
        members: vec!["otter".into(), "lynx".into()],
    };
    let room = RoomId::Group(node.execute(group).await.unwrap().unwrap());
    say(&node, &room, "wait for me").await;
    node.execute(Command::RaiseEmergency { kind: EmergencyKind::InContact }).await.unwrap();
    node.stop().await;

    let node = home.start().await;
    let listed = node.rooms().await.unwrap().pop().unwrap();
    assert_eq!((listed.id, &*listed.name, listed.members.len()), (room, "Scouts", 2));
    assert_eq!(
        listed.last.unwrap().progress,
        Some(Progress { delivery: Delivery::Queued, recipients: 2, waiting: 2 })
    );
    let emergency = node.status().await.unwrap().emergency.unwrap();
    assert_eq!(
        (emergency.kind, emergency.problem.as_deref()),
        (EmergencyKind::InContact, Some("no link is up"))
    );
}

#[tokio::test]
async fn in_listen_a_message_fails_with_a_code_that_offers_active() {
    let node = Home::new().start().await;
    let failure =
        node.execute(Command::SendChat { room: RoomId::All, text: "hi".into() }).await.unwrap_err();
    assert_eq!(failure.code, FailureCode::Listening);
}
