//! Chat between routers: rooms, receipts, and waiting for a path.

use picket_core::{
    CommandError, Ignored, Mode, Record,
    chat::{Delivery, Room, RoomId},
};
use picket_cot::view::Party;

use crate::support::*;

fn room(id: RoomId, members: &[&str]) -> Room {
    let members = members.iter().map(|uid| Party { uid: (*uid).into(), callsign: None });
    Room { id, name: "Scouts".into(), members: members.collect() }
}

fn to_otter() -> Room {
    room(RoomId::Direct("otter".into()), &["otter"])
}

/// Another router, which has met ours.
fn other(uid: &str, team: &str, mode: Mode) -> Bench {
    let mut bench = Bench::new(mode);
    bench.configure(mode, |operator| {
        (operator.uid, operator.callsign) = (uid.into(), uid.to_uppercase());
        (operator.team, operator.role) = (team.into(), "Medic".into());
    });
    bench.meet("me", "Cyan");
    bench
}

impl Bench {
    fn say(&mut self, room: Room, text: &str) -> Result<(), CommandError> {
        self.router.send_chat(self.now, text, room, text)
    }

    fn deliveries(&mut self) -> Vec<Delivery> {
        self.messages();
        let delivery = |record: &Record| {
            if let Record::Delivery(_, delivery) | Record::Receipt(_, delivery, _) = record {
                Some(*delivery)
            } else {
                None
            }
        };
        self.stored.iter().filter_map(delivery).collect()
    }
}

#[test]
fn each_kind_of_room_reaches_its_people_and_nobody_else() {
    let rooms = [
        (RoomId::All, &[][..], &[][..], [true, true]),
        (RoomId::Team("Red".into()), &[], &["lynx", "otter"], [true, false]),
        (RoomId::Role("Medic".into()), &[], &["lynx", "otter", "stoat"], [true, true]),
        (RoomId::Group("g".into()), &["otter", "lynx"], &["otter", "lynx"], [true, false]),
        (RoomId::Direct("otter".into()), &["otter"], &["otter"], [true, false]),
    ];
    for (id, members, recipients, filed) in rooms {
        let mut bench = Bench::new(Mode::Active);
        [("otter", "Red"), ("lynx", "Red"), ("stoat", "Blue")]
            .into_iter()
            .for_each(|(uid, team)| bench.meet(uid, team));
        bench.say(room(id.clone(), members), "</event> 🚁").unwrap();
        let [outbound] = &bench.take_sent()[..] else { panic!("not one event for {id:?}") };
        assert_eq!(outbound.to.iter().map(|uid| &**uid).collect::<Vec<_>>(), recipients);

        let expected = if let RoomId::Direct(_) = id { RoomId::Direct("me".into()) } else { id };
        for ((uid, team), filed) in [("otter", "Red"), ("stoat", "Blue")].into_iter().zip(filed) {
            let mut hearer = other(uid, team, Mode::Active);
            hearer.hear(outbound.event.clone()).unwrap();
            let heard: Vec<_> = hearer
                .messages()
                .into_iter()
                .map(|message| (message.room.id, message.sender.callsign, message.text))
                .collect();
            assert_eq!(
                heard,
                Vec::from_iter(filed.then(|| (
                    expected.clone(),
                    Some("ALPHA".into()),
                    "</event> 🚁".into()
                )))
            );
        }
    }
}

#[test]
fn a_group_member_learns_whom_to_answer() {
    let mut bench = Bench::new(Mode::Active);
    ["otter", "lynx"].into_iter().for_each(|uid| bench.meet(uid, "Red"));
    bench.say(room(RoomId::Group("g".into()), &["otter", "lynx"]), "hi").unwrap();
    let mut otter = other("otter", "Red", Mode::Active);
    otter.hear(bench.take_sent()[0].event.clone()).unwrap();
    let group = &otter.messages()[0].room;
    assert_eq!(
        (&*group.name, group.members.iter().map(Party::name).collect()),
        ("Scouts", vec!["ALPHA", "LYNX"])
    );
}

#[test]
fn a_direct_message_is_sent_and_then_delivered() {
    let (mut bench, mut otter) = (Bench::new(Mode::Active), other("otter", "Red", Mode::Active));
    bench.meet("otter", "Red");
    bench.say(to_otter(), "id-1").unwrap();
    otter.hear(bench.take_sent()[0].event.clone()).unwrap();
    let receipt = otter.take_sent()[0].event.clone();
    assert_eq!(
        (receipt.uid(), receipt.cot_type(), receipt.point().is_nowhere()),
        ("id-1", "b-t-f-d", true)
    );
    bench.hear(receipt).unwrap();
    assert_eq!(bench.deliveries(), [Delivery::Sent, Delivery::Delivered]);
    bench.run_until(1000).meet("otter", "Red");
    assert!(bench.take_sent().is_empty());
}

#[test]
fn messages_wait_for_their_contact_and_go_in_order() {
    let mut bench = Bench::new(Mode::Active);
    ["one", "two"].into_iter().for_each(|text| bench.say(to_otter(), text).unwrap());
    assert!(bench.run_until(5000).take_sent().is_empty() && bench.deliveries().is_empty());
    bench.meet("otter", "Red");
    let texts: Vec<_> = bench
        .take_sent()
        .iter()
        .map(|outbound| outbound.event.remarks().unwrap().into_owned())
        .collect();
    assert_eq!(texts, ["one", "two"]);
}

#[test]
fn a_failed_send_is_tried_again_until_it_is_carried() {
    let mut bench = Bench::new(Mode::Active);
    bench.carries = false;
    bench.say(room(RoomId::All, &[]), "hi").unwrap();
    bench.run_until(30).carries = true;
    assert_eq!(bench.run_until(1000).times_sent("b-t-f"), [0, 8, 24, 56]);
    assert_eq!(bench.deliveries(), [Delivery::Sent]);
}

#[test]
fn without_a_receipt_a_message_goes_again_soon_and_when_its_contact_returns_but_not_for_ever() {
    let mut bench = Bench::new(Mode::Active);
    bench.say(to_otter(), "hi").unwrap();
    (0..5).for_each(|visit| bench.run_until(visit * 1000).meet("otter", "Red"));
    assert_eq!(bench.run_until(9000).times_sent("b-t-f"), [0, 10, 1000, 2000, 3000]);
}

#[test]
fn after_a_week_out_of_reach_a_message_has_failed() {
    let mut bench = Bench::new(Mode::Active);
    bench.say(to_otter(), "hi").unwrap();
    bench.configure(Mode::Listen, |_| ());
    assert!(bench.run_until(6 * 86_400).deliveries().is_empty());
    assert_eq!(bench.run_until(8 * 86_400).deliveries(), [Delivery::Failed]);
}

#[test]
fn in_listen_nothing_is_said_and_a_receipt_waits() {
    let (mut bench, mut otter) = (Bench::new(Mode::Active), other("otter", "Red", Mode::Listen));
    assert_eq!(otter.say(room(RoomId::All, &[]), "hi"), Err(CommandError::Listening));
    bench.meet("otter", "Red");
    bench.say(to_otter(), "hi").unwrap();
    otter.hear(bench.take_sent()[0].event.clone()).unwrap();
    assert!(otter.run_until(10).sent.is_empty());
    otter.configure(Mode::Active, |_| ());
    assert_eq!(otter.take_sent()[0].event.cot_type(), "b-t-f-d");
}

#[test]
fn what_cannot_be_sent_says_why() {
    let mut bench = Bench::new(Mode::Active);
    assert_eq!(
        bench.say(room(RoomId::Team("Red".into()), &[]), "hi"),
        Err(CommandError::EmptyRoom)
    );
    assert_eq!(
        bench.say(room(RoomId::All, &[]), " ").unwrap_err().to_string(),
        "a message has 1 to 4000 characters"
    );
    assert!(bench.messages().is_empty());
}

#[test]
fn our_own_message_coming_back_is_an_echo() {
    let mut bench = Bench::new(Mode::Active);
    bench.say(room(RoomId::All, &[]), "hi").unwrap();
    let sent = bench.take_sent()[0].event.clone();
    assert_eq!(bench.hear(sent), Err(Ignored::Echo));
}

#[test]
fn a_namesake_does_not_read_a_direct_message() {
    let mut bench = Bench::new(Mode::Active);
    let chat = r#"<__chat id="twin" chatroom="ALPHA"><chatgrp uid0="k" uid1="twin"/></__chat><marti><dest callsign="ALPHA"/></marti>"#;
    bench.hear(event("GeoChat.k.twin.1", "b-t-f", 0, 0.0, chat)).unwrap();
    assert!(bench.messages().is_empty());
}

#[test]
fn a_relay_cannot_stop_a_message_with_a_receipt_of_its_own() {
    let mut bench = Bench::new(Mode::Active);
    bench.say(to_otter(), "id").unwrap();
    for (cot_type, detail) in
        [("b-t-f-r", ""), ("b-t-f-s", ""), ("b-t-f-r", r#"<link uid="relay"/>"#)]
    {
        bench
            .router
            .handle_event(bench.now, event("id", cot_type, 0, 0.0, detail), by_mesh(0))
            .unwrap();
    }
    bench.meet("otter", "Red");
    assert_eq!(bench.take_sent().len(), 1);
    assert!(
        bench
            .stored
            .iter()
            .any(|record| matches!(record, Record::Receipt(_, _, from) if &**from == "relay"))
    );
    assert_eq!(
        bench.deliveries(),
        [Delivery::Read, Delivery::Sent],
        "the store refuses the first, by its sender"
    );
}

#[test]
fn receipts_for_invented_senders_do_not_block_a_real_one() {
    let mut bench = Bench::new(Mode::Active);
    bench.meet("otter", "Red");
    for sender in (0..5000).map(|index| index.to_string()).chain(["otter".into()]) {
        let chat = format!(r#"<__chat id="me"><chatgrp uid0="{sender}" uid1="me"/></__chat>"#);
        bench
            .hear(event(&format!("GeoChat.{sender}.me.{sender}"), "b-t-f", 0, 0.0, &chat))
            .unwrap();
    }
    assert_eq!(bench.take_sent()[0].event.uid(), "otter");
}
