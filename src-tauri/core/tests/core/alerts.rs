//! Other people's alerts, and the operator's own.

use std::sync::Arc;

use picket_core::{
    Declined, Ignored, LatLon, LinkId, Mode, alerts::AlertState, emergency::EmergencyKind,
};
use picket_cot::Event;

use crate::support::*;

const UID: &str = "k-9-1-1";
const RAISED: &str = "b-a-o-tbl";
const CANCELLED: &str = "b-a-o-can";

fn alert(second: i64) -> Arc<Event> {
    event(UID, RAISED, second, 1.0, r#"<link uid="k"/><emergency type="911 Alert">K</emergency>"#)
}

fn cancel(second: i64) -> Arc<Event> {
    event(UID, CANCELLED, second, 0.0, r#"<emergency cancel="true"/>"#)
}

impl Bench {
    fn alert_states(&self) -> Vec<AlertState> {
        self.hub.alerts().live().map(|standing| standing.state).collect()
    }

    fn raise(&mut self) -> &mut Self {
        self.hub.raise_emergency(self.now, EmergencyKind::NineOneOne).unwrap();
        self
    }

    fn carriage(&self) -> (Vec<&str>, Option<&str>) {
        let emergency = self.hub.emergency().unwrap();
        (emergency.carriers().collect(), emergency.problem.as_deref())
    }
}

#[test]
fn an_alert_stays_until_it_is_cancelled() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(0)).unwrap();
    assert_eq!(bench.run_until(86_400).alert_states(), [AlertState::Sounding]);
    bench.hear(cancel(86_400)).unwrap();
    assert_eq!(bench.alert_states(), []);
}

#[test]
fn repeats_stay_silent_but_a_new_type_sounds() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(0)).unwrap();
    bench.hub.alerts_mut().acknowledge(UID);
    bench.hear(alert(5)).unwrap();
    assert_eq!(
        (bench.run_until(5).alert_states(), bench.alarms),
        (vec![AlertState::Acknowledged], 1)
    );
    bench.hear(event(UID, "b-a-o-opn", 10, 1.0, "<emergency/>")).unwrap();
    assert_eq!((bench.run_until(10).alert_states(), bench.alarms), (vec![AlertState::Sounding], 2));
}

#[test]
fn a_late_copy_cannot_revive_a_cancelled_alert_but_a_new_one_sounds() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(cancel(10)).unwrap();
    assert_eq!([5, 10].map(|second| bench.hear(alert(second))), [Err(Ignored::Outdated); 2]);
    assert_eq!(bench.alert_states(), []);
    bench.hear(alert(11)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding]);
}

#[test]
fn a_late_cancellation_does_not_end_a_newer_alert() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(10)).unwrap();
    assert_eq!(
        (bench.hear(cancel(5)), bench.alert_states()),
        (Err(Ignored::Outdated), vec![AlertState::Sounding])
    );
}

#[test]
fn a_cancellation_dated_years_ahead_silences_no_real_alert() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(cancel(99_000_000)).unwrap();
    bench.hear(alert(0)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding]);
}

#[test]
fn a_dismissed_alert_returns_if_its_sender_does() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(5)).unwrap();
    bench.hub.alerts_mut().dismiss(UID);
    assert_eq!((bench.hear(alert(0)), bench.alert_states()), (Err(Ignored::Outdated), vec![]));
    bench.hear(alert(10)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding]);
}

#[test]
fn a_flood_does_not_push_out_an_earlier_alert() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(0)).unwrap();
    bench.run_until(1);
    (0..1500).for_each(|index| bench.hear(event(&index.to_string(), RAISED, 1, 1.0, "")).unwrap());
    assert_eq!((bench.alert_states().len(), bench.hub.alerts().get(UID).is_some()), (1024, true));
}

#[test]
fn our_alert_repeats_from_where_we_are_until_it_is_cancelled() {
    let mut bench = Bench::new(Mode::Active);
    bench.raise().run_until(12).configure(Mode::Active, |operator| {
        operator.position = Some(LatLon { lat: 9.0, lon: 9.0 })
    });
    assert_eq!(bench.run_until(18).times_sent(RAISED), [0, 5, 10, 12, 17]);
    assert_eq!(bench.carriage(), (vec!["LAN"], None));
    assert_eq!(bench.take_sent().last().unwrap().event.point().lat, 9.0);

    bench.hub.cancel_emergency(bench.now);
    assert!(bench.run_until(18).hub.emergency().is_none());
    assert_eq!(bench.run_until(86_400).times_sent(CANCELLED)[..4], [18, 19, 23, 33]);
    assert_eq!((bench.times_sent(CANCELLED).len(), bench.times_sent(RAISED).len()), (13, 0));
}

#[test]
fn with_no_position_our_alert_still_goes_and_says_so() {
    let mut bench = Bench::new(Mode::Active);
    bench.configure(Mode::Active, |operator| operator.position = None);
    let sent = bench.raise().take_sent()[0].event.clone();
    assert_eq!(
        (sent.uid(), sent.point().is_nowhere(), sent.remarks().as_deref()),
        ("me-9-1-1", true, Some("Position unknown"))
    );
}

#[test]
fn the_operator_learns_whenever_nothing_carries_the_alert() {
    let mut bench = Bench::new(Mode::Active);
    bench.carries = false;
    assert_eq!(bench.raise().run_until(0).carriage(), (vec![], Some("cable out")));
    bench.carries = true;
    assert_eq!(bench.run_until(5).carriage(), (vec!["LAN"], None));
    bench.configure(Mode::Listen, |_| ());
    assert_eq!(bench.run_until(5).carriage(), (vec![], Some("Picket is in Listen")));
    bench.configure(Mode::Active, |_| ());
    bench.run_until(6);
    bench.hub.handle_link_down(bench.now, LinkId::Lan);
    assert_eq!(bench.run_until(6).carriage(), (vec![], Some("no link is up")));
}

#[test]
fn a_cancellation_waits_for_a_link() {
    let mut bench = Bench::new(Mode::Active);
    bench.raise().run_until(1).configure(Mode::Listen, |_| ());
    bench.hub.cancel_emergency(bench.now);
    assert!(bench.run_until(9000).hub.emergency().unwrap().call.cancelling);
    bench.configure(Mode::Active, |_| ());
    assert_eq!(bench.run_until(9000).times_sent(CANCELLED), [9000]);
}

#[test]
fn no_alert_is_raised_in_listen_and_nobody_else_cancels_ours() {
    let mut bench = Bench::new(Mode::Listen);
    assert_eq!(
        bench.hub.raise_emergency(bench.now, EmergencyKind::Geofence),
        Err(Declined::Listening)
    );
    assert_eq!(bench.hear(event("me-9-1-1", CANCELLED, 0, 0.0, "")), Err(Ignored::Echo));
}
