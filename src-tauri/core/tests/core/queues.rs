//! The send queue and the TTL cache.

use std::time::Instant;

use picket_core::{Class, OutboundEvent, SendQueue, TtlCache};

use crate::support::*;

fn outbound(uid: &str, cot_type: &str, second: i64) -> OutboundEvent {
    OutboundEvent::new(event(uid, cot_type, second, 1.0, ""), Class::Open)
}

fn drain(mut send_queue: SendQueue) -> Vec<String> {
    let name = |outbound: OutboundEvent| {
        format!("{}@{}", outbound.event.uid(), outbound.event.time().since(time(0)).as_secs())
    };
    std::iter::from_fn(|| send_queue.pop()).map(name).collect()
}

#[test]
fn alerts_go_first_then_chat_then_the_newest_of_each_position() {
    let mut send_queue = SendQueue::default();
    let queued = [
        ("a", "a-f-G"),
        ("b", "a-f-G"),
        ("chat", "b-t-f"),
        ("a", "a-f-G"),
        ("chat", "b-t-f-r"),
        ("help", "b-a-o-tbl"),
    ];
    (0..).zip(queued).for_each(|(second, (uid, cot_type))| {
        send_queue.push(outbound(uid, cot_type, second)).unwrap()
    });
    assert_eq!(drain(send_queue), ["help@5", "chat@2", "chat@4", "a@3", "b@1"]);
}

#[test]
fn people_take_turns_with_a_flood_of_tracks() {
    let mut send_queue = SendQueue::default();
    ["t1", "t2", "t3"].iter().for_each(|uid| send_queue.push(outbound(uid, "a-n-A", 0)).unwrap());
    for uid in ["p1", "p2"] {
        send_queue
            .push(OutboundEvent::new(event(uid, "a-f-G-U-C", 0, 1.0, DEVICE), Class::Open))
            .unwrap();
    }
    assert_eq!(drain(send_queue), ["p1@0", "t1@0", "p2@0", "t2@0", "t3@0"]);
}

#[test]
fn the_operators_marker_does_not_wait_behind_a_flood() {
    let mut send_queue = SendQueue::default();
    send_queue.push(outbound("track", "a-n-A", 0)).unwrap();
    send_queue
        .push(OutboundEvent { class: Class::Operator, ..outbound("marker", "b-m-p-s-m", 0) })
        .unwrap();
    assert!(send_queue.pop_urgent().is_none());
    assert_eq!(drain(send_queue), ["marker@0", "track@0"]);
}

#[test]
fn a_full_queue_hands_the_event_back_and_blocks_no_alert() {
    let mut send_queue = SendQueue::default();
    let taken = (0..2000)
        .filter(|second| send_queue.push(outbound("chat", "b-t-f", *second)).is_ok())
        .count();
    assert_eq!(taken, 1024);
    assert!(send_queue.push(outbound("help", "b-a-o-tbl", 0)).is_ok());
}

#[test]
fn listen_recalls_only_the_operators_events() {
    let mut send_queue = SendQueue::default();
    for cot_type in ["a-f-G", "b-t-f", "b-a-o-tbl"] {
        send_queue
            .push(OutboundEvent { class: Class::Operator, ..outbound("me", cot_type, 0) })
            .unwrap();
    }
    send_queue.push(outbound("other", "a-f-G", 0)).unwrap();
    send_queue.retain(|outbound| outbound.class != Class::Operator);
    assert_eq!(drain(send_queue), ["other@0"]);
}

#[test]
fn a_ttl_cache_evicts_by_age_and_by_capacity() {
    let start = Instant::now();
    let mut ttl_cache = TtlCache::new(seconds(10), 2);
    for (second, key) in [(0, 'a'), (1, 'b'), (2, 'a'), (3, 'c')] {
        ttl_cache.insert(start + seconds(second), key, second);
    }
    let known =
        |second| ['a', 'b', 'c'].map(|key| ttl_cache.get(start + seconds(second), &key).copied());
    assert_eq!(known(3), [Some(2), None, Some(3)]);
    assert_eq!(known(12), [None, None, Some(3)]);
}
