//! Other people's alerts, and the operator's own.

use std::sync::Arc;

use picket_core::{
    CommandError, Ignored, LatLon, LinkId, Mode, alerts::AlertState, emergency::EmergencyKind,
    route::Policy,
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
        self.router.alerts().live().map(|alert| alert.state).collect()
    }

    fn raise(&mut self) -> &mut Self {
        self.router.raise_emergency(self.now, EmergencyKind::NineOneOne).unwrap();
        self
    }

    fn carriage(&self) -> (Vec<&str>, Option<&str>) {
        let emergency = self.router.emergency().unwrap();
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
    bench.router.alerts_mut().acknowledge(UID);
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
    assert_eq!((bench.hear(alert(9)), bench.alert_states()), (Err(Ignored::Outdated), vec![]));
    bench.hear(alert(11)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding]);
}

#[test]
fn where_the_order_cannot_be_known_an_alert_stays_active() {
    for (first, second) in [(alert(0), cancel(0)), (cancel(0), alert(0))] {
        let mut bench = Bench::new(Mode::Listen);
        bench.hear(first).unwrap();
        let _ = bench.router.handle_event(bench.now, second, by_mesh(0));
        assert_eq!(bench.alert_states(), [AlertState::Sounding], "the same date, by two links");
    }
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(cancel(0)).unwrap();
    bench.run_until(10).hear(alert(-86_400)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding], "a clock that may have been set back");
}

#[test]
fn a_copy_of_an_alert_that_was_cancelled_hours_ago_revives_nothing() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(0)).unwrap();
    bench.run_until(7200).hear(cancel(7200)).unwrap();
    assert_eq!(
        (bench.run_until(14_400).hear(alert(0)), bench.alert_states()),
        (Err(Ignored::Duplicate), vec![])
    );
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
    bench.router.alerts_mut().dismiss(UID);
    assert_eq!((bench.hear(alert(0)), bench.alert_states()), (Err(Ignored::Outdated), vec![]));
    bench.hear(alert(10)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding]);
}

#[test]
fn a_flood_does_not_push_out_an_earlier_alert() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(alert(0)).unwrap();
    bench.run_until(1);
    let outcomes: Vec<_> =
        (0..1500).map(|index| bench.hear(event(&index.to_string(), RAISED, 1, 1.0, ""))).collect();
    assert!(outcomes.contains(&Err(Ignored::AlertsFull)));
    assert_eq!(
        bench.router.handle_event(bench.now, event("0 member", RAISED, 2, 1.0, ""), by_mesh(0)),
        Ok(())
    );
    assert_eq!(
        (bench.alert_states().len(), bench.router.alerts().get(UID).is_some()),
        (1024, true)
    );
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

    bench.router.cancel_emergency(bench.now);
    assert!(bench.run_until(18).router.emergency().is_none());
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
    bench.carries = false;
    assert_eq!(bench.run_until(13).carriage(), (vec![], Some("cable out")));
    bench.configure(Mode::Listen, |_| ());
    assert_eq!(bench.run_until(13).carriage(), (vec![], Some("Picket is in Listen")));
    bench.configure(Mode::Active, |_| ());
    bench.run_until(14);
    bench.router.handle_link_down(bench.now, LinkId::Lan);
    assert_eq!(bench.run_until(14).carriage(), (vec![], Some("no link is up")));
}

#[test]
fn a_cancellation_waits_for_a_link() {
    let mut bench = Bench::new(Mode::Active);
    bench.raise().run_until(1).configure(Mode::Listen, |_| ());
    bench.router.cancel_emergency(bench.now);
    assert!(bench.run_until(9000).router.emergency().unwrap().call.cancelling);
    bench.configure(Mode::Active, |_| ());
    assert_eq!(bench.run_until(9000).times_sent(CANCELLED), [9000]);
}

#[test]
fn no_alert_is_raised_in_listen_and_nobody_else_cancels_ours() {
    let mut bench = Bench::new(Mode::Listen);
    assert_eq!(
        bench.router.raise_emergency(bench.now, EmergencyKind::Geofence),
        Err(CommandError::Listening)
    );
    assert_eq!(bench.hear(event("me-9-1-1", CANCELLED, 0, 0.0, "")), Err(Ignored::Echo));
}

#[test]
fn a_sender_whose_clock_was_set_back_is_still_heard() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(cancel(0)).unwrap();
    bench.run_until(600).hear(event("k", "a-f-G-U-C", -86_400, 1.0, DEVICE)).unwrap();
    bench.hear(alert(-86_399)).unwrap();
    assert_eq!(bench.alert_states(), [AlertState::Sounding]);
}

#[test]
fn a_late_copy_from_a_fast_clock_revives_nothing() {
    let mut bench = Bench::new(Mode::Listen);
    bench.hear(event("k", "a-f-G-U-C", 200, 1.0, DEVICE)).unwrap();
    bench.hear(cancel(200)).unwrap();
    assert_eq!(bench.hear(alert(10)), Err(Ignored::Outdated));
}

#[test]
fn a_new_call_sounds_though_the_cancellation_before_it_was_missed() {
    let (mut caller, mut hearer) = (Bench::new(Mode::Active), Bench::new(Mode::Listen));
    hearer.configure(Mode::Listen, |operator| operator.uid = "other".into());
    let mut states = Vec::new();
    for (second, anew) in [(0, true), (3000, false), (3010, true)] {
        caller.run_until(second);
        if anew {
            caller.router.cancel_emergency(caller.now);
            caller.raise();
        }
        hearer.run_until(second).hear(caller.take_sent().pop().unwrap().event).unwrap();
        states.extend(hearer.alert_states());
        hearer.router.alerts_mut().acknowledge("me-9-1-1");
    }
    assert_eq!(states, [AlertState::Sounding, AlertState::Acknowledged, AlertState::Sounding]);
}

#[test]
fn the_lan_can_neither_move_a_mesh_member_nor_change_its_alert() {
    let mut bench = Bench::new(Mode::Listen);
    bench.router.configure(
        bench.now,
        bench.router.operator().clone(),
        Policy { mesh_keyed: true, ..Policy::default() },
    );
    bench
        .router
        .handle_event(bench.now, event("k", "a-f-G-U-C", 0, 1.0, DEVICE), by_mesh(0))
        .unwrap();
    assert_eq!(bench.hear(alert(100)), Ok(()), "dated ahead, it must not shut out the real sender");
    assert_eq!(
        [event("k", "a-f-G-U-C", 2, 9.0, DEVICE), alert(101), cancel(102)]
            .map(|event| bench.hear(event)),
        [Err(Ignored::Unproven); 3]
    );
    assert_eq!(
        (bench.router.handle_event(bench.now, cancel(2), by_mesh(0)), bench.alert_states()),
        (Ok(()), vec![])
    );
}

#[test]
fn one_event_cannot_fill_the_store_of_alerts() {
    let mut bench = Bench::new(Mode::Listen);
    let links = |count| {
        (0..count).map(|index| format!(r#"<link uid="{index}" type="b-a-o"/>"#)).collect::<String>()
    };
    assert_eq!(
        bench.hear(event("c", CANCELLED, 0, 0.0, &links(1000))),
        Err(Ignored::AlertTooLarge)
    );
    bench.hear(event("c", CANCELLED, 0, 0.0, &links(100))).unwrap();
    assert_eq!(bench.router.alerts_mut().take_changes().len(), 4);
}

#[test]
fn a_cancellations_repeats_resume_after_listen() {
    let mut bench = Bench::new(Mode::Active);
    bench.raise().run_until(1);
    bench.router.cancel_emergency(bench.now);
    bench.run_until(1).configure(Mode::Listen, |_| ());
    bench.run_until(9000).configure(Mode::Active, |_| ());
    assert_eq!(bench.run_until(9000).times_sent(CANCELLED), [1, 9000]);
}

#[test]
fn after_a_partition_old_news_of_an_alert_does_not_replace_new() {
    for (old, new, states) in
        [(cancel(0), alert(600), vec![AlertState::Sounding]), (alert(0), cancel(600), vec![])]
    {
        let mut bench = Bench::new(Mode::Listen);
        bench.run_until(600).hear(new).unwrap();
        bench.run_until(900);
        assert_eq!(bench.router.handle_event(bench.now, old, by_mesh(900)), Err(Ignored::Outdated));
        assert_eq!(bench.alert_states(), states);
    }
}
