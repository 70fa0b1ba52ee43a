//! When the operator's own report goes out.

use picket_core::{LatLon, LinkId, Mode, Rate};

use crate::support::*;

const SA: &str = "a-f-G-U-C";

#[test]
fn the_rate_is_ataks() {
    let rates = [0.0, 0.44, 0.45, 6.925, 13.4, 300.0, f64::NAN].map(Rate::dynamic);
    assert_eq!(rates.map(|rate| rate.interval.as_secs()), [30, 30, 20, 11, 2, 2, 30]);
    assert_eq!(rates.map(|rate| rate.lifetime.as_secs()), [75, 75, 55, 37, 19, 19, 75]);
}

#[test]
fn an_operator_at_rest_reports_every_30_seconds() {
    let mut bench = Bench::new(Mode::Active);
    assert_eq!(bench.run_until(100).times_sent(SA), [0, 30, 60, 90]);
    assert_eq!(bench.sent[0].1.event.lifetime(), seconds(75));
}

#[test]
fn listen_sends_nothing_and_active_reports_at_once() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(event("k", SA, 0, 1.0, DEVICE)).unwrap();
    assert!(bench.run_until(100).sent.is_empty());
    bench.configure(Mode::Active, |_| ());
    bench.run_until(110).configure(Mode::Listen, |_| ());
    assert_eq!(bench.run_until(500).times_sent(SA), [100]);
}

#[test]
fn a_move_a_newcomer_and_a_new_interface_each_bring_a_report_forward() {
    let mut bench = Bench::new(Mode::Active);
    bench.run_until(5).configure(Mode::Active, |operator| {
        operator.position = Some(LatLon { lat: 1.0, lon: 2.0 })
    });
    bench.run_until(6).hear(event("k", SA, 6, 1.0, DEVICE)).unwrap();
    bench.run_until(10).hear(event("k", SA, 10, 2.0, DEVICE)).unwrap();
    bench.run_until(20);
    bench.router.handle_link_up(bench.now, LinkId::Lan);
    assert_eq!(bench.run_until(21).times_sent(SA), [0, 5, 7, 20]);
    assert_eq!(bench.sent[1].1.event.point().lat, 1.0);
}
