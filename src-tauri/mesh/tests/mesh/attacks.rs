//! What a holder of the mission key cannot do.

use std::time::Duration;

use picket_cot::{Draft, Tag, view::Delete};
use picket_mesh::{FrameError, Lane, Signed};
use serde_json::{Value, json};

use crate::simulator::*;

/// An envelope that node 0 signs, as JSON.
fn envelope(mesh: &Simulator, id: &str, event: Draft, more: &[(&str, Value)]) -> String {
    let payload = event.finish().unwrap().xml().to_owned();
    let fields = [
        ("type", json!("cot")),
        ("id", json!(id)),
        ("timestamp", json!("2026-05-01T10:00:00Z")),
        ("payload", json!(payload)),
    ];
    Signed::new(&mesh.nodes[0].credentials.device, fields.into_iter().chain(more.iter().cloned()))
        .to_json(3, 0)
}

/// Node 0 sends it to node 1. Returns the error that it caused, if any.
fn send(mesh: &mut Simulator, json: &str) -> Option<FrameError> {
    mesh.inject(0, 1, [&[1, 0, 0, 0, 0], json.as_bytes()].concat());
    mesh.run(Duration::from_millis(200)).nodes[1].errors.pop()
}

#[test]
fn a_forged_origin_gets_nothing_through() {
    let mut mesh = Simulator::chain(3);
    let victim = json!(&**mesh.nodes[2].uid());
    let forged = envelope(&mesh, "1", mesh.draft(0, "e", "a-f-G"), &[("origin", victim)]);
    assert_eq!(
        (send(&mut mesh, &forged), mesh.counts("e")),
        (Some(FrameError::Forged), vec![0; 3])
    );
}

#[test]
fn an_altered_envelope_gets_nothing_through_and_does_not_block_the_real_one() {
    let mut mesh = Simulator::chain(3);
    let real = envelope(
        &mesh,
        "1",
        mesh.draft(0, "e", "a-f-G"),
        &[("source", json!("open")), ("later", json!([1]))],
    );
    for (from, to) in [
        ("47", "48"),
        (r#""open""#, r#""operator""#),
        ("[1]", "[2]"),
        (r#""later":[1],"#, ""),
        (r#""id""#, r#""to":[],"id""#),
    ] {
        assert_eq!(send(&mut mesh, &real.replace(from, to)), Some(FrameError::Forged), "{to}");
    }
    assert_eq!(mesh.counts("e"), [0; 3]);
    assert_eq!(
        (send(&mut mesh, &real), mesh.counts("e")),
        (None, vec![0, 1, 1]),
        "its unknown field is relayed too"
    );
}

#[test]
fn a_replay_gets_nothing_through_even_after_the_seen_set_has_forgotten() {
    let mut mesh = Simulator::chain(3);
    let chat = envelope(&mesh, "1", mesh.draft(0, "e", "b-t-f"), &[]);
    for wait in [0, 1, 470, 130, 3600] {
        send(mesh.run(seconds(wait)), &chat);
    }
    assert_eq!(mesh.counts("e"), [0, 1, 1]);
}

#[test]
fn nobody_moves_deletes_speaks_as_or_cancels_for_another_device() {
    let mut mesh = Simulator::chain(3);
    let victim = mesh.run(seconds(5)).nodes[2].uid().to_string();
    let link = |cot_type| Tag::new("link").set("uid", &victim).set("type", cot_type);
    let chat = || mesh.draft(0, "m", "b-t-f");
    let attempts = [
        mesh.draft(0, &victim, "a-f-G-U-C"),
        Delete { target: &victim, forced: true }.draft("d", mesh.now(0).utc),
        mesh.draft(0, &format!("{victim}-9-1-1"), "b-a-o-can"),
        mesh.draft(0, "c", "b-a-o-can")
            .with(link("b-a-o-tbl").set("uid", format!("{victim}-9-1-1"))),
        mesh.draft(0, "a", "b-a-o-tbl").with(link("a-f-G")),
        mesh.draft(0, &format!("GeoChat.{victim}.room.1"), "b-t-f"),
        chat().with(link("a-f-G")),
        chat().with(Tag::new("remarks").set("source", format!("BAO.F.ATAK.{victim}"))),
        chat().with(Tag::new("remarks").set("sourceID", &victim)),
        chat().with(Tag::new("__chat").child(Tag::new("chatgrp").set("uid0", &victim))),
    ];
    for (index, attempt) in attempts.into_iter().enumerate() {
        for source in ["operator", "upstream"] {
            let json = envelope(
                &mesh,
                &format!("{index}{source}"),
                attempt.clone(),
                &[("source", json!(source))],
            );
            assert_eq!(
                send(&mut mesh, &json),
                Some(FrameError::Impersonation),
                "{index} as {source}"
            );
        }
    }
    let profile = json!({"callsign": "X", "team": "Cyan", "role": "HQ", "onboarded": true, "deviceUid": victim});
    let discovery = envelope(
        &mesh,
        "d",
        mesh.draft(0, "e", "a"),
        &[("type", json!("discovery")), ("payload", profile)],
    );
    assert_eq!(send(&mut mesh, &discovery), Some(FrameError::Impersonation));
    assert!(mesh.nodes.iter().all(|node| node.delivered.is_empty()));
}

#[test]
fn a_ttl_is_capped_at_five() {
    let mut mesh = Simulator::chain(7);
    let json = envelope(&mesh, "1", mesh.draft(0, "e", "b-t-f"), &[])
        .replace(r#""ttl":3"#, r#""ttl":4000000000"#);
    send(&mut mesh, &json);
    assert_eq!(mesh.counts("e"), [0, 1, 1, 1, 1, 1, 0]);
}

#[test]
fn an_unknown_type_is_relayed_and_rubbish_stops_no_link() {
    let mut mesh = Simulator::chain(3);
    let received = |mesh: &Simulator| mesh.nodes[2].relay.counters().received;
    let (before, novel) = (
        received(&mesh),
        envelope(&mesh, "1", mesh.draft(0, "e", "a"), &[("type", json!("novel"))]),
    );
    assert_eq!((send(&mut mesh, &novel), received(&mesh) - before), (None, 1));

    let bad_event = envelope(&mesh, "2", mesh.draft(0, "e", "a"), &[("payload", json!("<kml/>"))]);
    assert!(matches!(send(&mut mesh, &bad_event), Some(FrameError::Event(_))));
    for rubbish in ["", "[]", r#"{"ttl":-1}"#, r#"{"ttl":1,"hopCount":0}"#, &"[".repeat(5000)] {
        assert!(matches!(send(&mut mesh, rubbish), Some(FrameError::Malformed(_))), "{rubbish}");
    }
    mesh.say(0, "after", "b-t-f", &[]);
    assert_eq!(mesh.run(seconds(1)).counts("after"), [0, 1, 1]);
}

#[test]
fn a_flood_is_cut_at_the_first_relay_and_other_alerts_pass() {
    let mut mesh = Simulator::new(4, 1);
    [0, 2, 3].into_iter().for_each(|node| mesh.join(1, node));
    mesh.run(seconds(10));
    (0..1000).for_each(|index| drop(mesh.say(0, &format!("flood{index}"), "b-a-o-tbl", &[])));
    mesh.say(3, "help", "b-a-o-tbl", &[]);
    mesh.run(Duration::from_millis(100));
    assert_eq!(mesh.nodes[2].count("help"), 1);
    assert!(
        mesh.nodes[2].delivered.len() <= 205
            && mesh.nodes[1].errors.contains(&FrameError::Throttled)
    );
}

#[test]
fn a_node_that_rests_when_told_loses_nothing_of_its_own_flood() {
    let mut mesh = Simulator::chain(2);
    // Each of these costs a hundred tokens.
    let long = picket_cot::Tag::new("remarks").text(&"x".repeat(200_000));
    for index in 0..150 {
        let wait = mesh.nodes[0].relay.rests_until().saturating_duration_since(mesh.instant());
        mesh.run(wait);
        let track =
            mesh.draft(0, &format!("t{index}"), "a-n-A").with(long.clone()).finish().unwrap();
        mesh.publish(0, picket_core::OutboundEvent::new(track.into(), picket_core::Class::Vouched));
    }
    assert_eq!(mesh.run(seconds(1)).nodes[1].errors, []);
    assert_eq!(mesh.counts("t149"), [0, 1]);
}

#[test]
fn a_link_is_read_at_its_rate_after_a_burst() {
    let now = std::time::Instant::now();
    let mut throttle = picket_core::RateLimiter::new(now, Lane::Bulk.link_budget());
    let waits: Vec<_> = (0..15_000).map(|_| throttle.take(now, 900)).collect();
    assert_eq!((waits[9999], waits[14_999]), (Duration::ZERO, seconds(1)));
}

#[test]
fn a_false_age_does_not_block_the_honest_copy() {
    let mut mesh = Simulator::chain(2);
    let alert = envelope(&mesh, "1", mesh.draft(0, "help", "b-a-o-tbl"), &[]);
    mesh.inject(0, 1, [&[1, 255, 255, 255, 255], alert.as_bytes()].concat());
    assert_eq!((send(&mut mesh, &alert), mesh.counts("help")), (None, vec![0, 1]));
}
