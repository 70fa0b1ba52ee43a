//! The rate limiter and the backoff, in virtual time.

use std::time::{Duration, Instant};

use picket_core::{Backoff, Budget, RateLimiter};

use crate::support::seconds;

#[test]
fn a_burst_goes_at_once_and_the_rest_at_the_rate() {
    let now = Instant::now();
    let mut limiter = RateLimiter::new(now, Budget::per_second(10, 3));
    let waits: Vec<_> = (0..6).map(|_| limiter.take(now, 500).as_millis()).collect();
    assert_eq!(waits, [0, 0, 0, 100, 200, 300]);
    assert!(!limiter.allows(now + Duration::from_millis(399), 0));
    assert!(limiter.allows(now + Duration::from_millis(400), 0));
    // A long rest earns one burst, and no more.
    assert_eq!((0..10).filter(|_| limiter.allows(now + seconds(3600), 0)).count(), 3);
}

#[test]
fn a_message_larger_than_the_burst_is_paid_for_in_full() {
    let now = Instant::now();
    let mut limiter = RateLimiter::new(now, Budget::per_second(100, 50).with_unit_bytes(1));
    assert!(!limiter.allows(now, 1050));
    assert_eq!(limiter.take(now, 1050), seconds(10));
}

#[test]
fn waits_double_up_to_the_longest_and_begin_again_after_a_success() {
    let longest = [1, 2, 4, 8, 16].into_iter().chain([30; 100]).map(seconds);
    let mut plain = Backoff::new(seconds(1), seconds(30));
    let mut jittered = Backoff::jittered(seconds(1), seconds(30));
    let mut waits = Vec::new();
    for wait in longest {
        assert_eq!(plain.next_wait(), wait);
        waits.push(jittered.next_wait());
        assert!((wait / 2..=wait).contains(waits.last().unwrap()));
    }
    waits.dedup();
    assert!(waits.len() > 50, "they are not random");
    plain.reset();
    assert_eq!(plain.next_wait(), seconds(1));
}
