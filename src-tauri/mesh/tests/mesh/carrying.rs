//! The log on the mesh: reconciling it, carrying it, and sealing what is in it.

use std::time::Duration;

use picket_core::{Class, Log, OutboundEvent};
use picket_cot::{Draft, Point, view::Presence};
use picket_mesh::{FrameError, Lane, Transport};

use crate::{pair::*, simulator::*};

const DAY: Duration = Duration::from_hours(24);

/// Gives a log `count` chat envelopes, one each second up to the start. None is ever sent.
fn fill(log: &Log, count: i64) {
    let sql = "
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1)
        INSERT INTO envelope
        SELECT NULL, name, name, NULL, 1, time, NULL, time, '', 0, '', 0, 0, 0, 2, 1, ''
        FROM (SELECT unhex(printf('%032x', i * 2654435761)) AS name, ?2 - 1000 * i AS time FROM n)";
    assert_eq!(log.connection().execute(sql, [count, START]).unwrap(), count as usize);
}

/// All that a log holds, as text.
fn dump(log: &Log) -> String {
    let sql = "SELECT group_concat(hex(body)) FROM (SELECT body FROM envelope UNION ALL SELECT body FROM event)";
    let hex: String = log.connection().query_row(sql, [], |row| row.get(0)).unwrap();
    String::from_utf8_lossy(&hex::decode(hex.replace(',', "")).unwrap()).into()
}

fn holds(frames: &[Vec<u8>], words: &str) -> bool {
    frames.iter().any(|frame| String::from_utf8_lossy(frame).contains(words))
}

#[test]
fn two_logs_of_100_000_that_differ_by_ten_find_that_out_in_under_20_kb() {
    let now = start();
    let mut ends = [End::new(now, 1), End::new(now, 2)];
    ends.iter().for_each(|end| fill(&end.log, 100_000));
    // As far apart as they can be, which costs most.
    for index in 0..10 {
        let utc = now.utc - Duration::from_secs(5000 + 10_000 * index as u64);
        ends[index % 2].say(picket_cot::Now { utc, ..now }, &index.to_string(), &[]);
    }
    let [one, other] = &mut ends;
    meet(now, one, other);
    assert_eq!(
        (one.heard(), other.heard()),
        (vec!["1", "3", "5", "7", "9"], vec!["0", "2", "4", "6", "8"])
    );
    let finding = ends.iter().flat_map(|end| &end.sent).filter(|frame| frame[0] != 1);
    let bytes: usize = finding.map(|frame| 4 + frame.len()).sum();
    println!("{bytes} bytes");
    assert!(bytes < 20_000, "{bytes} bytes");
}

#[test]
fn a_long_backlog_arrives_whole_and_in_order_whoever_dials_and_costs_little_memory() {
    for joiner_dials in [true, false] {
        let now = start();
        let (mut talker, mut joiner) = (End::new(now, 1), End::new(now, 2));
        let said: Vec<_> = (0..3000).map(|index| index.to_string()).collect();
        for (second, text) in (0..).zip(&said) {
            talker.say(now + seconds(second), text, &[]);
        }
        assert!(talker.relay.bytes() < 1000);
        let [dialler, listener] =
            if joiner_dials { [&mut joiner, &mut talker] } else { [&mut talker, &mut joiner] };
        meet(now + DAY, dialler, listener);
        assert_eq!(joiner.heard(), said);
    }
}

#[test]
fn chat_is_carried_for_a_week_across_restarts_and_any_number_of_carriers() {
    let mut now = start();
    let mut carrier = End::new(now, 1);
    carrier.say(now, "news", &[]);
    for (day, number) in (1..=8).zip(2..) {
        now = now + (DAY - seconds(1));
        let (mut restarted, mut next) =
            (End::on(now, carrier.number, carrier.log), End::new(now, number));
        meet(now, &mut restarted, &mut next);
        let ages: Vec<_> = next.delivered.iter().map(|delivery| delivery.age).collect();
        assert_eq!(ages, Vec::from_iter((day <= 7).then(|| (DAY - seconds(1)) * day)), "day {day}");
        carrier = next;
    }
}

#[test]
fn a_carrier_can_neither_read_nor_store_a_message_between_pickets() {
    let now = start();
    let [mut sender, mut carrier, mut first, mut second] =
        [1, 2, 3, 4].map(|number| End::new(now, number));
    // The sender never meets its addressees. Their keys come by the carrier too.
    for other in [&mut first, &mut second, &mut sender] {
        meet(now, &mut carrier, other);
    }
    let later = now + DAY;
    sender.say(later, "the secret", &[first.uid(), second.uid()]);
    for other in [&mut sender, &mut first, &mut second] {
        meet(later, &mut carrier, other);
    }
    assert_eq!(
        [carrier.heard(), first.heard(), second.heard()],
        [vec![], vec!["the secret"], vec!["the secret"]]
    );
    assert!(holds(&carrier.sent, "__sealed") && !holds(&carrier.sent, "the secret"));
    assert!(!holds(&sender.sent, "the secret") && !dump(&carrier.log).contains("the secret"));
}

#[test]
fn only_what_its_origins_operator_wrote_counts_as_end_to_end() {
    let now = start();
    let (mut bridge, mut addressee) = (End::new(now, 1), End::new(now, 2));
    meet(now, &mut bridge, &mut addressee);
    bridge.say(now, "the operator's", &[addressee.uid()]);
    bridge.pass_on(now, "a phone's", &[addressee.uid()], Class::Upstream);
    meet(now, &mut bridge, &mut addressee);
    assert!(!holds(&bridge.sent, "a phone's"), "relays still cannot read it");
    let marks = "SELECT sealed FROM event ORDER BY seq";
    assert_eq!(
        addressee.log.read(|tx| tx.rows(marks, [], |row| row.get::<_, bool>(0))),
        [true, false]
    );
}

#[test]
fn a_message_to_a_picket_that_only_a_bridge_reaches_is_sent_so_that_the_bridge_can_read_it() {
    let now = start();
    let [mut sender, mut bridge, mut away] = [1, 2, 3].map(|number| End::new(now, number));
    meet(now, &mut sender, &mut away);
    let message = sender.say(now, "hello", &[away.uid()]);
    let later = now + DAY;
    let who = Presence {
        uid: &away.uid(),
        callsign: "K",
        team: "Cyan",
        role: "HQ",
        point: Point::NOWHERE,
    };
    let report = who.draft(later.utc, seconds(60)).finish().unwrap();
    bridge.relay.publish(later, OutboundEvent::new(report.into(), Class::Upstream)).unwrap();
    meet(later, &mut sender, &mut bridge);
    assert_eq!(bridge.heard(), [""; 0]);

    let again =
        OutboundEvent { to: vec![away.uid()], ..OutboundEvent::new(message, Class::Operator) };
    sender.relay.publish(later, again).unwrap();
    meet(later, &mut sender, &mut bridge);
    assert_eq!(bridge.heard(), ["hello"]);
}

#[test]
fn a_cancellation_from_another_node_arrives_before_the_alert_that_it_ended() {
    let now = start();
    let [mut raiser, mut canceller, mut dialler, mut listener] =
        [1, 2, 3, 4].map(|number| End::new(now, number));
    for (end, cot_type, now) in
        [(&mut raiser, "b-a-o-tbl", now), (&mut canceller, "b-a-o-can", now + seconds(1))]
    {
        let event = Draft::new("phone-9-1-1", cot_type, now.utc, seconds(10)).finish().unwrap();
        end.relay.publish(now, OutboundEvent::new(event.into(), Class::Vouched)).unwrap();
    }
    meet(now + DAY, &mut raiser, &mut canceller);
    meet(now + DAY, &mut dialler, &mut raiser);
    meet(now + DAY, &mut raiser, &mut listener);
    for joiner in [dialler, listener] {
        let types: Vec<_> =
            joiner.delivered.iter().map(|delivery| delivery.event.cot_type()).collect();
        assert_eq!(types, ["b-a-o-can", "b-a-o-tbl"]);
    }
}

#[test]
fn a_node_that_has_lost_its_log_gets_back_what_it_passed_on_but_not_its_operators_events() {
    let now = start();
    let (mut before, mut carrier) = (End::new(now, 1), End::new(now, 2));
    before.say(now, "the operator's", &[]);
    before.pass_on(now, "a phone's", &[], Class::Vouched);
    meet(now, &mut before, &mut carrier);
    let mut after = End::new(now + DAY, 1);
    meet(now + DAY, &mut after, &mut carrier);
    assert_eq!(after.heard(), ["a phone's"]);
}

#[test]
fn a_message_to_a_phone_cannot_be_sealed_and_is_stored_encrypted() {
    let now = start();
    let (mut sender, mut carrier) = (End::new(now, 1), End::new(now, 2));
    sender.say(now, "for all", &[]);
    sender.say(now, "the secret", &["phone".into()]);
    meet(now, &mut sender, &mut carrier);
    assert_eq!(carrier.heard(), ["for all", "the secret"]);
    assert!(dump(&carrier.log).contains("for all") && !dump(&carrier.log).contains("the secret"));
}

#[test]
fn a_log_that_is_full_gives_up_its_oldest_chat_and_does_not_take_that_again() {
    let now = start();
    let (mut talker, mut small) = (End::new(now, 1), End::new(now, 2));
    small.log.set_limit(200_000);
    (0..300).for_each(|second| drop(talker.say(now + seconds(second), &second.to_string(), &[])));
    (0..2).for_each(|_| meet(now + DAY, &mut talker, &mut small));
    let kept = dump(&small.log);
    assert_eq!((small.heard().len(), small.log.take_overflow()), (300, true));
    assert!(kept.len() < 200_000 && kept.contains(">299<") && !kept.contains(">0<"));
}

#[test]
fn a_new_mission_key_gets_nothing_that_was_meant_for_the_old_one() {
    let now = start();
    let (mut moved, mut other) = (End::new(now, 1), End::new(now, 2));
    moved.say(now, "old news", &[]);
    // The router makes the row that names the mesh.
    moved.log.connection().execute("INSERT INTO log VALUES (0, 0, 'another key')", []).unwrap();
    meet(now, &mut End::on(now, 1, moved.log), &mut other);
    assert_eq!(other.heard(), [""; 0]);
}

#[test]
fn a_reconciliation_that_makes_no_sense_is_refused_and_the_link_goes_on() {
    let now = start();
    let mut end = End::new(now, 1);
    let [neighbour, _] = shake(&credentials(1), &credentials(2), [1; 32]).0.unwrap();
    end.relay.handle_link_up(now.instant, LINK, neighbour, Transport::Quic).unwrap();
    end.say(now, "news", &[]);
    end.relay.handle_timeout(now);
    let mut random = fastrand::Rng::with_seed(1);
    let outcomes: Vec<_> = (0..1500)
        .map(|_| {
            let rest = (0..random.usize(..80))
                .map(|_| if random.bool() { random.u8(..4) } else { random.u8(..) });
            let rest: Vec<_> = rest.collect();
            let frame = [&[2, random.u8(..3), 0x61][..], &rest].concat();
            end.relay.handle_frame(now.instant, LINK, Lane::Chat, &frame)
        })
        .collect();
    assert!(
        outcomes.contains(&Err(FrameError::Malformed("reconciliation")))
            && outcomes.contains(&Ok(()))
    );
    assert_eq!(end.relay.linked_by(Transport::Quic).count(), 1);
}
