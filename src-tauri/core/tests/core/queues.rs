//! The outbox and the fading memory.

use std::time::Instant;

use picket_core::{Class, Outbox, Parcel, Recent};

use crate::support::*;

fn parcel(uid: &str, cot_type: &str, second: i64) -> Parcel {
    Parcel::new(event(uid, cot_type, second, 1.0, ""), Class::Open)
}

fn drain(mut outbox: Outbox) -> Vec<String> {
    let name = |parcel: Parcel| {
        format!("{}@{}", parcel.event.uid(), parcel.event.time().since(time(0)).as_secs())
    };
    std::iter::from_fn(|| outbox.pop()).map(name).collect()
}

#[test]
fn alerts_go_first_then_chat_then_the_newest_of_each_position() {
    let mut outbox = Outbox::default();
    let queued = [
        ("a", "a-f-G"),
        ("b", "a-f-G"),
        ("chat", "b-t-f"),
        ("a", "a-f-G"),
        ("chat", "b-t-f-r"),
        ("help", "b-a-o-tbl"),
    ];
    (0..)
        .zip(queued)
        .for_each(|(second, (uid, cot_type))| outbox.push(parcel(uid, cot_type, second)).unwrap());
    assert_eq!(drain(outbox), ["help@5", "chat@2", "chat@4", "a@3", "b@1"]);
}

#[test]
fn people_take_turns_with_a_flood_of_tracks() {
    let mut outbox = Outbox::default();
    ["t1", "t2", "t3"].iter().for_each(|uid| outbox.push(parcel(uid, "a-n-A", 0)).unwrap());
    for uid in ["p1", "p2"] {
        outbox.push(Parcel::new(event(uid, "a-f-G-U-C", 0, 1.0, DEVICE), Class::Open)).unwrap();
    }
    assert_eq!(drain(outbox), ["p1@0", "t1@0", "p2@0", "t2@0", "t3@0"]);
}

#[test]
fn the_operators_marker_does_not_wait_behind_a_flood() {
    let mut outbox = Outbox::default();
    outbox.push(parcel("track", "a-n-A", 0)).unwrap();
    outbox.push(Parcel { class: Class::Operator, ..parcel("marker", "b-m-p-s-m", 0) }).unwrap();
    assert!(outbox.pop_urgent().is_none());
    assert_eq!(drain(outbox), ["marker@0", "track@0"]);
}

#[test]
fn a_full_queue_hands_the_parcel_back_and_blocks_no_alert() {
    let mut outbox = Outbox::default();
    let taken =
        (0..2000).filter(|second| outbox.push(parcel("chat", "b-t-f", *second)).is_ok()).count();
    assert_eq!(taken, 1024);
    assert!(outbox.push(parcel("help", "b-a-o-tbl", 0)).is_ok());
}

#[test]
fn going_silent_recalls_only_the_operators_parcels() {
    let mut outbox = Outbox::default();
    for cot_type in ["a-f-G", "b-t-f", "b-a-o-tbl"] {
        outbox.push(Parcel { class: Class::Operator, ..parcel("me", cot_type, 0) }).unwrap();
    }
    outbox.push(parcel("other", "a-f-G", 0)).unwrap();
    outbox.retain(|parcel| parcel.class != Class::Operator);
    assert_eq!(drain(outbox), ["other@0"]);
}

#[test]
fn a_memory_fades_with_time_and_with_use() {
    let start = Instant::now();
    let mut recent = Recent::new(seconds(10), 2);
    for (second, key) in [(0, 'a'), (1, 'b'), (2, 'a'), (3, 'c')] {
        recent.insert(start + seconds(second), key, second);
    }
    let known =
        |second| ['a', 'b', 'c'].map(|key| recent.get(start + seconds(second), &key).copied());
    assert_eq!(known(3), [Some(2), None, Some(3)]);
    assert_eq!(known(12), [None, None, Some(3)]);
}
