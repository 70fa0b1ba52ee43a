//! Relay, hop limits and catching up, on a few nodes.

use std::{sync::Arc, time::Duration};

use picket_core::{Class, OutboundEvent};
use picket_cot::{Tag, view::Delete};
use picket_mesh::{FrameError, Lane};

use crate::simulator::*;

const CHAT: &str = "b-t-f";
const ALERT: &str = "b-a-o-tbl";

fn outbound(draft: picket_cot::Draft, class: Class) -> OutboundEvent {
    OutboundEvent { event: Arc::new(draft.finish().unwrap()), class, origin: None, to: Vec::new() }
}

#[test]
fn an_event_crosses_three_links_and_not_four_and_never_goes_back() {
    let mut mesh = Simulator::chain(5);
    mesh.crossings.clear();
    mesh.say(0, "e", CHAT, &[]);
    assert_eq!(mesh.run(seconds(1)).counts("e"), [0, 1, 1, 1, 0]);
    assert_eq!((mesh.nodes[3].delivered[0].hops, mesh.crossings.values().sum::<usize>()), (3, 3));
}

#[test]
fn two_nodes_that_dial_at_once_keep_one_link() {
    for seed in 0..20 {
        let mut mesh = Simulator::new(2, seed);
        mesh.join(0, 1);
        let [a, b] = [0, 1]
            .map(|node| mesh.run(seconds(1)).nodes[node].links.keys().copied().collect::<Vec<_>>());
        assert!(a.len() == 1 && a == b);
    }
}

#[test]
fn a_node_that_does_not_relay_still_hears_and_catches_others_up_once_it_does() {
    let mut mesh = Simulator::chain(3);
    mesh.configure(1, |config| config.profile.relay = false);
    mesh.say(0, "e", CHAT, &[]);
    assert_eq!(mesh.run(seconds(60)).counts("e"), [0, 1, 0]);
    mesh.configure(1, |config| config.profile.relay = true);
    assert_eq!(mesh.run(seconds(1)).counts("e"), [0, 1, 1]);
}

#[test]
fn a_copy_by_a_shorter_path_goes_further_but_is_not_handled_again() {
    let mut mesh = Simulator::chain(5);
    mesh.say(0, "e", "a-f-G", &[]);
    mesh.run(seconds(1)).join(0, 3);
    assert_eq!(mesh.run(seconds(5)).counts("e"), [0, 1, 1, 1, 1]);
}

#[test]
fn chat_goes_beyond_the_hop_limit_after_a_minute_and_a_position_never_does() {
    let mut mesh = Simulator::chain(5);
    mesh.say(0, "chat", CHAT, &[]);
    mesh.say(0, "position", "a-f-G", &[]);
    assert_eq!(mesh.run(seconds(59)).counts("chat"), [0, 1, 1, 1, 0]);
    assert_eq!(mesh.run(seconds(2)).counts("chat"), [0, 1, 1, 1, 1]);
    assert_eq!(mesh.counts("position"), [0, 1, 1, 1, 0]);
}

#[test]
fn an_alert_crosses_a_healed_partition_even_after_its_origin_is_gone() {
    let mut mesh = Simulator::chain(4);
    mesh.part(1, 2);
    mesh.say(0, "help", ALERT, &[]);
    mesh.run(seconds(1)).part(0, 1);
    assert_eq!(mesh.run(seconds(3600)).counts("help"), [0, 1, 0, 0]);
    mesh.join(1, 2);
    assert_eq!(mesh.run(seconds(20)).counts("help"), [0, 1, 1, 1]);
    assert_eq!(mesh.nodes[3].delivered[0].age.as_secs() / 60, 60);
}

#[test]
fn a_late_joiner_gets_what_is_current_and_nothing_that_is_over() {
    let mut mesh = Simulator::new(3, 1);
    mesh.join(0, 1);
    mesh.run(seconds(5)).say(0, "old track", "a-f-G", &[]);
    for uid in ["marker", "deleted"] {
        mesh.publish(
            0,
            outbound(mesh.draft(0, uid, "b-m-p-s-m").with(Tag::new("archive")), Class::Operator),
        );
    }
    mesh.say(0, "alert", ALERT, &[]);
    mesh.say(0, "chat", CHAT, &[2]);
    mesh.run(seconds(600)).say(0, "alert", "b-a-o-can", &[]);
    mesh.publish(
        0,
        outbound(
            Delete { target: "deleted", forced: true }.draft("delete", mesh.now(0).utc),
            Class::Operator,
        ),
    );
    (0..3).for_each(|_| drop(mesh.say(0, "track", "a-f-G", &[])));

    mesh.run(seconds(1)).join(1, 2);
    let mut got: Vec<_> = mesh.run(seconds(5)).nodes[2]
        .delivered
        .iter()
        .map(|got| format!("{} {}", got.event.uid(), got.event.cot_type()))
        .collect();
    got.sort();
    assert_eq!(
        got,
        ["alert b-a-o-can", "chat b-t-f", "delete t-x-d-d", "marker b-m-p-s-m", "track a-f-G"]
    );
}

#[test]
fn a_backlog_longer_than_a_burst_is_caught_up_whole_and_holds_back_nothing_new() {
    for (cot_type, count) in [(ALERT, 300), (CHAT, 2100)] {
        let mut mesh = Simulator::new(3, 1);
        mesh.join(1, 2);
        for index in 0..count {
            mesh.run(Duration::from_millis(100)).say(0, &index.to_string(), cot_type, &[]);
        }
        mesh.join(0, 1);
        while mesh.nodes[1].delivered.is_empty() {
            mesh.run(Duration::from_millis(1));
        }
        mesh.say(0, "new", cot_type, &[]);
        mesh.run(seconds(5));
        let delivered: Vec<_> = mesh.nodes.iter().map(|node| node.delivered.len()).collect();
        assert_eq!(delivered, [0, count + 1, count + 1], "{cot_type}");
    }
}

#[test]
fn all_the_alerts_that_a_bridge_knows_get_through_though_it_sends_them_at_once() {
    let mut mesh = Simulator::chain(3);
    for index in 0..1024 {
        mesh.publish(0, outbound(mesh.draft(0, &index.to_string(), ALERT), Class::Upstream));
    }
    assert_eq!(mesh.run(seconds(5)).nodes[1].delivered.len(), 200);
    mesh.run(seconds(55));
    assert!((0..1024).all(|index| mesh.counts(&index.to_string()) == [0, 1, 1]));
}

#[test]
fn a_late_joiner_learns_who_is_there_before_their_chat_however_much_is_held() {
    let mut mesh = Simulator::new(3, 1);
    mesh.join(0, 1);
    let long = Tag::new("remarks").text(&"x".repeat(100_000));
    for index in 0..180 {
        let chat = mesh.run(seconds(1)).draft(0, &index.to_string(), CHAT).with(long.clone());
        mesh.publish(0, outbound(chat, Class::Vouched));
    }
    mesh.run(seconds(5)).join(1, 2);
    while mesh.nodes[2].delivered.is_empty() {
        mesh.run(Duration::from_millis(1));
    }
    assert!(mesh.nodes[2].relay.profile(mesh.instant(), mesh.nodes[0].uid()).is_some());
    let counts = ["0", "179"].map(|uid| mesh.run(seconds(5)).nodes[2].count(uid));
    assert_eq!(counts, [1, 1]);
}

#[test]
fn what_is_held_for_others_does_not_keep_their_events() {
    let mut mesh = Simulator::chain(2);
    let passed = outbound(mesh.draft(0, "chat", CHAT), Class::Upstream);
    (0..2).for_each(|_| mesh.publish(0, passed.clone()));
    assert_eq!(mesh.run(seconds(1)).counts("chat"), [0, 1]);
    for event in [&passed.event, &mesh.nodes[1].delivered[0].event] {
        assert_eq!(Arc::strong_count(event), 1);
    }
}

#[test]
fn a_clock_that_is_set_back_does_not_freeze_its_owner() {
    let mut mesh = Simulator::chain(2);
    mesh.say(0, "track", "a-f-G", &[]);
    mesh.run(seconds(1)).nodes[0].skew = -86_400;
    mesh.say(0, "track", "a-f-G", &[]);
    assert_eq!(mesh.run(seconds(1)).counts("track"), [0, 2]);
}

#[test]
fn in_listen_nothing_of_the_operators_is_offered_but_relaying_goes_on() {
    let mut mesh = Simulator::new(3, 1);
    mesh.say(1, "position", "a-f-G", &[]);
    mesh.say(0, "theirs", CHAT, &[]);
    mesh.configure(1, |config| config.profile.listening = true);
    mesh.join(0, 1);
    mesh.join(1, 2);
    assert_eq!(
        [mesh.run(seconds(5)).counts("position"), mesh.counts("theirs")],
        [[0, 0, 0], [0, 1, 1]]
    );
}

#[test]
fn a_direct_message_stops_at_its_addressee() {
    let mut mesh = Simulator::chain(3);
    mesh.say(0, "e", CHAT, &[1]);
    assert_eq!(mesh.run(seconds(1)).counts("e"), [0, 1, 0]);
}

#[test]
fn an_event_is_confirmed_only_by_a_neighbour_that_has_it() {
    let mut mesh = Simulator::chain(2);
    mesh.part(0, 1);
    let event = mesh.say(0, "help", ALERT, &[]);
    assert!(mesh.run(seconds(20)).nodes[0].confirmed.is_empty());
    mesh.join(0, 1);
    mesh.run(seconds(20))
        .publish(0, OutboundEvent { event, class: Class::Operator, origin: None, to: Vec::new() });
    assert_eq!(
        (mesh.run(seconds(1)).nodes[0].confirmed.len(), mesh.counts("help")),
        (2, vec![0, 1])
    );
}

#[test]
fn an_event_keeps_its_class_and_an_open_mesh_vouches_for_nobody() {
    let mut mesh = Simulator::chain(3);

    mesh.configure(1, |config| config.keyed = false);
    for class in [Class::Operator, Class::Vouched, Class::Upstream, Class::Open] {
        mesh.run(seconds(5));
        mesh.publish(0, outbound(mesh.draft(0, "e", "a-f-G"), class));
    }
    let classes = |mesh: &Simulator, node: usize| {
        mesh.nodes[node].delivered.iter().map(|got| got.class).collect::<Vec<_>>()
    };
    let member = Class::Peer;
    assert_eq!(classes(mesh.run(seconds(1)), 2), [member, member, Class::Upstream, Class::Open]);
    assert_eq!(classes(&mesh, 1), [Class::Open; 4]);
}

#[test]
fn peers_are_listed_with_their_routes_until_they_fall_silent() {
    let mut mesh = Simulator::chain(5);
    let listed = |mesh: &Simulator| {
        let peers = mesh.nodes[0].relay.peers(mesh.instant()).into_iter();
        let mut peers: Vec<_> =
            peers.map(|peer| (peer.profile.callsign, peer.route.map(|route| route.hops))).collect();
        peers.sort();
        peers
    };
    assert_eq!(
        listed(&mesh),
        [("N1".into(), Some(1)), ("N2".into(), Some(2)), ("N3".into(), Some(3))]
    );
    mesh.part(1, 2);
    assert_eq!(listed(mesh.run(seconds(15)))[1], ("N2".into(), None));
    assert_eq!(listed(mesh.run(seconds(100))).len(), 1);
}

#[test]
fn a_slow_link_keeps_only_the_newest_position_and_a_free_lane_for_alerts() {
    let mut mesh = Simulator::chain(2);
    let (now, key) = (mesh.now(0), *mesh.nodes[0].links.keys().next().unwrap());
    let outgoing: Vec<_> = (0..300)
        .map(|index| {
            outbound(mesh.draft(0, &format!("t{}", index % 100), "a-f-G"), Class::Operator)
        })
        .collect();
    let alert = outbound(mesh.draft(0, "help", ALERT), Class::Operator);
    let huge = outbound(
        mesh.draft(0, "big", "u-d-f").with(Tag::new("a").text(&"x".repeat(300_000))),
        Class::Operator,
    );
    let relay = &mut mesh.nodes[0].relay;
    outgoing.into_iter().chain([alert]).for_each(|outbound| relay.publish(now, outbound).unwrap());
    assert_eq!(relay.publish(now, huge), Err(FrameError::TooLarge));
    assert_eq!(
        Lane::ALL
            .map(|lane| std::iter::from_fn(|| relay.poll_transmit(now.instant, key, lane)).count()),
        [1, 0, 100]
    );
}

#[test]
fn what_a_full_lane_dropped_is_caught_up_once_it_drains() {
    let mut mesh = Simulator::chain(2);
    let (now, key) = (mesh.now(0), *mesh.nodes[0].links.keys().next().unwrap());
    let large = |uid: usize| {
        outbound(
            mesh.draft(0, &uid.to_string(), "u-d-f").with(Tag::new("a").text(&"x".repeat(250_000))),
            Class::Operator,
        )
    };
    let outgoing: Vec<_> = (0..80).map(large).collect();
    let relay = &mut mesh.nodes[0].relay;
    outgoing.into_iter().for_each(|outbound| relay.publish(now, outbound).unwrap());
    assert!(relay.bytes() < 33 << 20);
    let frames: Vec<_> =
        std::iter::from_fn(|| relay.poll_transmit(now.instant, key, Lane::Bulk)).collect();
    assert!(frames.len() < 80 && frames.last().unwrap().starts_with(b"\0{\"type\":\"offer\""));
}

#[test]
fn a_message_to_a_neighbour_goes_to_it_alone_unless_that_link_dies() {
    let mut mesh = Simulator::chain(3);
    mesh.join(0, 2);
    mesh.run(seconds(5)).say(0, "first", CHAT, &[1]);
    assert_eq!(mesh.run(seconds(1)).counts("first"), [0, 1, 0]);
    mesh.part(0, 1);
    mesh.say(0, "second", CHAT, &[1]);
    assert_eq!(mesh.run(seconds(10)).counts("second"), [0, 1, 0], "the relay cannot read it");
}

#[test]
fn a_neighbour_that_does_not_relay_confirms_only_what_is_for_itself() {
    let mut mesh = Simulator::chain(3);
    mesh.configure(1, |config| config.profile.relay = false);
    mesh.run(seconds(5));
    for addressee in [1, 2] {
        mesh.say(0, &addressee.to_string(), CHAT, &[addressee]);
    }
    let confirmed: Vec<_> =
        mesh.run(seconds(1)).nodes[0].confirmed.iter().map(|event| event.uid()).collect();
    assert_eq!(confirmed, ["1"]);
}
