//! Reporting a position from a receiver, and the loss of it.

use std::{sync::Arc, time::Duration};

use picket_core::{Fix, Mode, Quality, RangeBearing, Units, emergency::EmergencyKind};
use picket_cot::Event;

use crate::support::Bench;

const REPORT: &str = "a-f-G-U-C";

fn take_fix(bench: &mut Bench, lat: f64, speed: f64, lost: bool) {
    let bare = Fix::at(lat, 7.0, Quality::Full).unwrap();
    let fix = Fix { speed: Some(speed), course: Some(90.0), accuracy: Some(4.0), lost, ..bare };
    bench.configure(Mode::Active, |operator| {
        (operator.position, operator.fix) = (Some(fix.position), Some(fix));
    });
}

fn latest(bench: &Bench, cot_type: &str) -> Arc<Event> {
    let mut sent = bench.sent.iter().map(|(_, outbound)| &outbound.event);
    sent.rfind(|event| event.cot_type() == cot_type).unwrap().clone()
}

#[test]
fn reports_follow_the_speed_and_not_every_fix() {
    let mut bench = Bench::new(Mode::Active);
    for second in 1..=40 {
        let speed = if second <= 35 { 0.0 } else { 20.0 };
        take_fix(&mut bench, 45.0 + f64::from(second) * 1e-6, speed, false);
        bench.run_until(second.into());
    }
    assert_eq!(bench.times_sent(REPORT), [0, 30, 35, 37, 39]);
    let report = latest(&bench, REPORT);
    assert_eq!(report.point().ce, 4.0);
    assert!(report.xml().contains(r#"<track speed="20.0" course="90.0"/>"#));
}

#[test]
fn a_lost_fix_is_reported_at_once_as_stale_and_last_known() {
    let mut bench = Bench::new(Mode::Active);
    take_fix(&mut bench, 46.0, 1.0, false);
    bench.run_until(5);
    take_fix(&mut bench, 46.0, 1.0, true);
    bench.run_until(6);
    assert_eq!(bench.times_sent(REPORT), [0, 5]);
    let report = latest(&bench, REPORT);
    assert_eq!((report.point().lat, report.lifetime()), (46.0, Duration::ZERO));
    assert!(report.remarks().unwrap().starts_with("GPS fix lost"));
    assert!(!report.xml().contains("<track"));
}

#[test]
fn a_call_for_help_carries_a_lost_fix_and_says_so() {
    let mut bench = Bench::new(Mode::Active);
    take_fix(&mut bench, 46.0, 0.0, true);
    bench.router.raise_emergency(bench.now, EmergencyKind::NineOneOne).unwrap();
    let alert = bench.take_sent().remove(0).event;
    assert_eq!(alert.point().lat, 46.0);
    assert!(alert.remarks().unwrap().starts_with("GPS fix lost"));
}

#[test]
fn a_receiver_with_no_fix_is_not_at_null_island() {
    assert_eq!([Fix::at(0.0, 0.0, Quality::Flat), Fix::at(91.0, 0.0, Quality::Flat)], [None; 2]);
}

#[test]
fn a_range_is_written_in_each_of_the_units() {
    let written = |metres| {
        [Units::Metric, Units::Imperial, Units::Nautical]
            .map(|units| RangeBearing { metres, degrees: 359.7 }.written(units))
    };
    assert_eq!(written(100.0), ["100 m · 000°", "328 ft · 000°", "100 m · 000°"]);
    assert_eq!(written(18_520.0), ["18.5 km · 000°", "11.5 mi · 000°", "10.0 NM · 000°"]);
}
