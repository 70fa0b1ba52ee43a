//! Messages to one person: which links they may take, and when they go again.

use std::sync::Arc;

use picket_core::{
    Class, LinkId, LinkProfile, Log, Mode, OutboundEvent, Output, Record, Router, Source, Trust,
    bridge::{Admission, BridgePolicy, UpstreamPolicy},
    chat::{Room, RoomId},
    emergency::EmergencyKind,
    log::NewEvent,
    route::Policy,
};
use picket_cot::{
    Event, Now,
    view::{Delete, Party, Receipt, ReceiptKind},
};

use crate::support::*;

const SERVER: LinkId = LinkId::Upstream(1);
const PICKET: &str = "PICKET-0123456789ABCDEF0123456789ABCDEF";

/// A bridge on a keyed mesh, whose links confirm all that they are given.
struct Node {
    router: Router,
    now: Now,
}

impl Node {
    fn on(log: Log) -> Self {
        let Bench { router, now, .. } = Bench::new(Mode::Active);
        let policy = Policy {
            mode: Mode::Active,
            relay: true,
            bridge: true,
            mesh_keyed: true,
            ..Policy::default()
        };
        let mut router = Router::with_log(now, router.operator().clone(), policy, log);
        let server = UpstreamPolicy {
            origins: [("peer".into(), Admission::Admitted)].into(),
            ..UpstreamPolicy::default()
        };
        router.configure_bridge(
            now,
            BridgePolicy { upstreams: [(1, server)].into(), ..BridgePolicy::default() },
        );
        router.declare_link(now, LinkId::Mesh, LinkProfile::new(Trust::Team), ("", None));
        router.resume(now);
        Self { router, now }
    }

    fn connected() -> Self {
        let mut node = Self::on(Log::in_memory());
        [SERVER, LinkId::Mesh, LinkId::Lan]
            .iter()
            .for_each(|link| node.router.handle_link_up(node.now, *link));
        node
    }

    fn second(&self) -> i64 {
        self.now.utc.since(time(0)).as_secs() as i64
    }

    fn hear_report(&mut self, uid: &str, source: Source) {
        let report = event(uid, "a-f-G-U-C", self.second(), 1.0, DEVICE);
        self.router.handle_event(self.now, report, source).unwrap();
    }

    fn hear_message(&mut self, to: &str) {
        let source = Source { origin: Some("peer".into()), ..by_mesh(0) };
        self.router.handle_event(self.now, message(to, self.second()), source).unwrap();
    }

    /// The mesh has met [`PICKET`], and has its sealing key.
    fn enrol(&mut self) {
        let report = event(PICKET, "a-f-G-U-C", 0, 1.0, DEVICE);
        self.router.handle_member(self.now, &report.presence().unwrap());
        self.router
            .log()
            .connection()
            .execute("INSERT INTO device VALUES (?, zeroblob(32))", [PICKET])
            .unwrap();
    }

    fn write(&mut self, id: &str) {
        let members = vec![self.router.party(self.now, PICKET)];
        let room = Room { id: RoomId::Direct(PICKET.into()), name: "K".into(), members };
        self.router.send_chat(self.now, id, room, "hello").unwrap();
    }

    /// The links that are given a message in the next half minute.
    fn sends(&mut self) -> Vec<LinkId> {
        let mut links = Vec::new();
        for _ in 0..30 {
            self.now = self.now + seconds(1);
            self.router.handle_timeout(self.now);
            while let Some(output) = self.router.poll_output() {
                if let Output::Transmit(link, OutboundEvent { event, to, .. }) = output
                    && event.cot_type() == "b-t-f"
                {
                    self.router.handle_confirmed(link, &event);
                    self.router.handle_outcome(self.now, link, &event, to.first(), Ok("".into()));
                    links.push(link);
                }
            }
        }
        links
    }
}

fn from_server() -> Source {
    Source::new(Class::Upstream, Some(SERVER), "".into())
}

fn message(to: &str, second: i64) -> Arc<Event> {
    let detail = format!(
        r#"<__chat id="{to}" chatroom="K" messageId="{second}"><chatgrp uid0="peer" uid1="{to}"/></__chat><remarks>hi</remarks>"#
    );
    event("message", "b-t-f", second, 1.0, &detail)
}

#[test]
fn a_message_for_a_servers_user_also_takes_the_mesh_while_that_server_is_down() {
    let write = |node: &mut Node, id| {
        let members = vec![node.router.party(node.now, "user")];
        let room = Room { id: RoomId::Direct("user".into()), name: "K".into(), members };
        node.router.send_chat(node.now, id, room, "hello").unwrap();
    };
    let mut node = Node::connected();
    node.hear_report("user", from_server());
    write(&mut node, "while up");
    assert_eq!(node.sends(), [SERVER]);

    write(&mut node, "as it goes down");
    node.router.handle_link_down(node.now, SERVER);
    assert_eq!(node.sends(), [LinkId::Mesh]);
    write(&mut node, "while down");
    assert_eq!(node.sends(), [LinkId::Mesh]);
}

#[test]
fn a_bridge_sends_a_message_again_only_if_its_addressee_had_left_the_server() {
    let mut node = Node::connected();
    node.hear_report("user", from_server());
    node.hear_message("user");
    assert_eq!(node.sends(), [SERVER]);

    let left =
        Delete { target: "user", forced: false }.draft("left", node.now.utc).finish().unwrap();
    node.router.handle_event(node.now, left.into(), from_server()).unwrap();
    node.hear_message("user");
    assert_eq!(node.sends(), [SERVER], "a server may keep it for them");
    node.hear_report("user", from_server());
    assert_eq!(node.sends(), [SERVER], "the second message, and not the first");

    node.now = node.now + seconds(600);
    node.hear_report("user", from_server());
    assert_eq!(node.sends(), []);
}

#[test]
fn nobody_on_the_lan_gets_a_members_message_by_reporting_as_them() {
    let mut node = Node::connected();
    node.enrol();
    node.write("first");
    node.hear_report(PICKET, lan());
    node.write("second");
    assert_eq!(node.sends(), [LinkId::Mesh; 2]);
}

#[test]
fn after_a_new_mission_key_messages_are_still_sealed_and_the_lan_reaches_who_lacks_it() {
    let mut node = Node::connected();
    node.enrol();
    node.router.leave_mesh();
    assert_eq!(node.router.log().read(|tx| tx.sealing_key(PICKET)), Some([0; 32]));
    node.hear_report(PICKET, lan());
    node.write("scan the new key");
    assert!(node.sends().contains(&LinkId::Lan));
}

#[test]
fn a_message_that_waits_for_a_picket_goes_to_the_mesh_again_when_a_bridge_brings_its_report() {
    let mut node = Node::connected();
    node.enrol();
    node.write("hello");
    assert_eq!(node.sends(), [LinkId::Mesh]);
    node.hear_report(PICKET, Source { class: Class::Upstream, ..by_mesh(0) });
    assert_eq!(node.sends(), [LinkId::Mesh]);
}

#[test]
fn what_was_stored_before_the_keychain_opened_can_be_read_in_the_next_run() {
    let folder = tempfile::tempdir().unwrap();
    let open =
        || Log::open(rusqlite::Connection::open(folder.path().join("log")).unwrap(), || None);
    open().connection().execute_batch(picket_core::log::SCHEMA).unwrap();
    let mut node = Node::on(open());
    node.hear_report("user", from_server());
    node.hear_message("user");
    Log::mark_saved(&node.router.log().connection()).unwrap();
    node.router.log().set_key(&[1; 32]);

    let log = open();
    log.set_key(&[1; 32]);
    let mut node = Node::on(log);
    node.router.handle_link_up(node.now, SERVER);
    assert_eq!(node.sends(), [SERVER]);
}

/// From [`PICKET`] to the operator.
fn receipt(node: &Node, message_id: &str, kind: ReceiptKind) -> Arc<Event> {
    let (report, to) =
        (event(PICKET, "a-f-G-U-C", 0, 1.0, DEVICE), Party { uid: "me".into(), callsign: None });
    let receipt = Receipt { message_id: message_id.into(), kind };
    receipt.draft(&report.presence().unwrap(), &to, node.now.utc).finish().unwrap().into()
}

#[test]
fn a_receipt_that_names_no_sender_does_not_deliver_a_teams_message() {
    let mut node = Node::connected();
    ["one", "two"].into_iter().for_each(|uid| node.hear_report(uid, lan()));
    let room = Room { id: RoomId::Team("Cyan".into()), name: String::new(), members: Vec::new() };
    node.router.send_chat(node.now, "m", room, "hello").unwrap();
    node.sends();
    node.router.handle_event(node.now, event("m", "b-t-f-d", 30, 1.0, ""), lan()).unwrap();
    let mut outputs = std::iter::from_fn(|| node.router.poll_output());
    assert!(!outputs.any(|output| matches!(output, Output::Store(Record::Delivery(..)))));
}

#[test]
fn an_acknowledgement_counts_only_until_the_alert_changes_and_a_server_cannot_vouch_for_a_picket() {
    let mut node = Node::connected();
    node.router.raise_emergency(node.now, EmergencyKind::NineOneOne).unwrap();
    let id = format!("me-9-1-1/b-a-o-tbl/{}", node.now.utc.millis());
    node.router
        .handle_event(node.now, receipt(&node, &id, ReceiptKind::Read), from_server())
        .unwrap();
    let confirmed = node.router.emergency_confirmations();
    assert_eq!(
        confirmed.iter().map(|it| (it.read, it.verified)).collect::<Vec<_>>(),
        [(true, false)]
    );

    node.router.raise_emergency(node.now, EmergencyKind::NineOneOne).unwrap();
    assert_eq!(node.router.emergency_confirmations(), confirmed);
    for kind in [EmergencyKind::InContact, EmergencyKind::NineOneOne] {
        node.router.raise_emergency(node.now, kind).unwrap();
    }
    assert_eq!(node.router.emergency_confirmations(), []);
}

#[test]
fn a_message_that_the_mesh_stored_just_before_it_failed_is_shown() {
    let mut node = Node::connected();
    let (event, source) = (message("me", 0), by_mesh(0));
    node.router
        .log()
        .write(|tx| tx.add_event(&NewEvent::from_mesh(&event, &source, node.now.utc.millis())));
    node.router.handle_link_down(node.now, LinkId::Mesh);
    let mut outputs = std::iter::from_fn(|| node.router.poll_output());
    assert!(outputs.any(|output| matches!(output, Output::Store(Record::Message(_)))));
}

#[test]
fn a_bridge_that_stands_by_sends_only_the_chat_that_the_other_does_not() {
    let mut node = Node::connected();
    let mut policy = node.router.bridge_policy().clone();
    policy.upstreams.values_mut().for_each(|server| server.standby_up = true);
    node.router.configure_bridge(node.now, policy);
    node.router.declare_link(
        node.now,
        SERVER,
        LinkProfile::new(Trust::Upstream),
        ("server", Some("tag")),
    );
    node.hear_report("user", from_server());
    node.hear_message("user");
    let (id, born) = (picket_core::EventId::of(&message("user", 0)), node.now.utc.millis());
    node.router.log().write(|tx| tx.acknowledge(id, "tag", born, true));
    assert_eq!(node.sends(), []);
    node.hear_message("user");
    assert_eq!(node.sends(), [SERVER]);
}

#[test]
fn a_delete_from_before_a_new_mission_key_goes_to_the_mesh_that_brings_its_marker() {
    let mut node = Node::connected();
    let delete = Delete { target: "hut", forced: true }.draft("gone", time(0)).finish().unwrap();
    node.router.handle_event(node.now, delete.into(), by_mesh(0)).unwrap();
    let answers = |node: &mut Node, second| {
        let marker = event("hut", "a-f-G", second, 1.0, "<archive/>");
        assert!(node.router.handle_event(node.now, marker, by_mesh(60)).is_err());
        node.router.handle_timeout(node.now);
        let is_delete = |output: &Output| matches!(output, Output::Transmit(LinkId::Mesh, outbound) if outbound.event.uid() == "gone");
        std::iter::from_fn(|| node.router.poll_output()).filter(is_delete).count()
    };
    assert_eq!(answers(&mut node, -61), 0, "this mesh has it");
    node.router.leave_mesh();
    assert_eq!(answers(&mut node, -62), 1);
}
