//! Pings and silence, in virtual time.

use std::time::{Duration, Instant};

use picket_cot::{
    Now, Timestamp,
    stream::{Keepalive, pong},
};

fn at(start: Instant, millis: u64) -> Now {
    Now { instant: start, utc: Timestamp::MIN } + Duration::from_millis(millis)
}

#[test]
fn a_silent_server_is_pinged_after_15_seconds_and_given_up_after_25() {
    let start = Instant::now();
    let mut keepalive = Keepalive::new(start, "me");
    let first = keepalive.poll_ping(at(start, 0)).unwrap();
    assert!(keepalive.handle_event(&pong(&first, Timestamp::MIN).unwrap()));
    keepalive.handle_traffic(start);

    let pings: Vec<_> = (0..25_000)
        .step_by(100)
        .filter(|millis| keepalive.poll_ping(at(start, *millis)).is_some())
        .collect();
    assert_eq!(pings, [15_000, 19_500, 24_000]);
    assert_eq!(
        [24_999, 25_000].map(|millis| keepalive.is_silent(at(start, millis).instant)),
        [false, true]
    );
}

#[test]
fn an_answer_to_an_earlier_ping_confirms_nothing_sent_since() {
    let start = Instant::now();
    let mut keepalive = Keepalive::new(start, "me");
    let earlier = keepalive.poll_ping(at(start, 0)).unwrap();
    let receipt = keepalive.probe(start);
    let later = keepalive.poll_ping(at(start, 0)).unwrap();
    // OpenTAKServer answers with the ping itself.
    keepalive.handle_event(&earlier);
    assert!(keepalive.answers() < receipt);
    keepalive.handle_event(&later);
    assert_eq!(keepalive.answers(), receipt);
}
