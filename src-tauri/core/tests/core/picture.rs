//! What the picture makes of reports, copies, deletes and time.

use std::sync::Arc;

use picket_core::{
    Ignored, Mode,
    picture::{Change, Limits, Picture},
};
use picket_cot::{Event, Version, mesh};

use crate::support::*;

fn report(second: i64, lat: f64) -> Arc<Event> {
    event("k", "a-f-G-U-C", second, lat, DEVICE)
}

fn marker(second: i64) -> Arc<Event> {
    event("m", "a-h-G", second, 1.0, "<archive/>")
}

fn delete(second: i64, force: &str) -> Arc<Event> {
    event("d", "t-x-d-d", second, 0.0, &format!(r#"<link uid="m"/>{force}"#))
}

const FORCE: &str = "<__forcedelete/>";

fn bench() -> Bench {
    Bench::new(Mode::Listen)
}

fn lat(bench: &Bench) -> f64 {
    bench.entity("k").unwrap().event.point().lat
}

#[test]
fn reports_move_an_entity_and_leave_a_trail() {
    let mut bench = bench();
    for (second, lat) in [(0, 47.0), (1, 47.000_001), (2, 47.1), (3, 47.2)] {
        bench.hear(report(second, lat)).unwrap();
    }
    let trail: Vec<_> = bench.entity("k").unwrap().trail().map(|position| position.lat).collect();
    assert_eq!(trail, [47.0, 47.1, 47.2], "a receiver's jitter is no step");
    assert_eq!(bench.router.picture().iter().len(), 1);
}

#[test]
fn a_trail_keeps_only_its_end() {
    let mut bench = bench();
    (1..=600).for_each(|step| bench.hear(report(step, step as f64 / 100.0)).unwrap());
    let trail: Vec<_> = bench.entity("k").unwrap().trail().collect();
    assert_eq!((trail.len(), trail[0].lat), (513, 0.88));
}

#[test]
fn the_same_event_by_another_path_is_a_duplicate() {
    let mut bench = bench();
    let by_lan = r#"<remarks>hi</remarks><track speed="1.0" course="2.0"/><contact callsign="K" endpoint="192.0.2.1:4242:tcp"/>"#;
    let by_server =
        by_lan.replace("192.0.2.1:4242:tcp", "*:-1:stcp") + r#"<_flow-tags_ server="1"/>"#;
    let frame = mesh::encode(&event("x", "b-f-t-r", 0, 1.0, &by_server), Version::Protobuf, None);
    assert_eq!(bench.hear(event("x", "b-f-t-r", 0, 1.0, by_lan)), Ok(()));
    assert_eq!(
        bench.hear(mesh::decode(&frame).unwrap().event.unwrap().into()),
        Err(Ignored::Duplicate)
    );
    assert_eq!(bench.hear(event("x", "b-f-t-r", 0, 1.0, &by_lan.replace("hi", "ho"))), Ok(()));
}

#[test]
fn an_older_report_never_replaces_a_newer_one() {
    let mut bench = bench();
    bench.hear(report(10, 2.0)).unwrap();
    assert_eq!(bench.hear(report(5, 1.0)), Err(Ignored::Outdated));
    assert_eq!(lat(&bench), 2.0);
}

#[test]
fn a_device_with_a_wrong_clock_appears_flagged_and_ages_from_arrival() {
    for offset in [-86_400, 86_400] {
        let mut bench = bench();
        bench.hear(report(offset, 1.0)).unwrap();
        assert_eq!(bench.entity("k").unwrap().clock_offset(), Some(offset as f64));
        assert!(!bench.run_until(59).entity("k").unwrap().stale);
        assert!(bench.run_until(60).entity("k").unwrap().stale);
    }
}

#[test]
fn a_device_that_corrects_its_clock_moves_on() {
    let mut bench = bench();
    bench.hear(report(86_400, 1.0)).unwrap();
    assert_eq!(bench.hear(report(86_390, 9.0)), Err(Ignored::Outdated));
    bench.hear(report(0, 2.0)).unwrap();
    assert_eq!((lat(&bench), bench.entity("k").unwrap().clock_offset()), (2.0, None));
}

#[test]
fn an_old_marker_is_no_sign_of_a_wrong_clock() {
    let mut bench = bench();
    bench.hear(marker(-3600)).unwrap();
    assert_eq!(bench.entity("m").unwrap().clock_offset(), None);
}

#[test]
fn a_stale_entity_fades_and_goes_five_minutes_later() {
    let mut bench = bench();
    bench.hear(report(0, 1.0)).unwrap();
    assert!(bench.run_until(100).entity("k").unwrap().stale);
    bench.hear(report(100, 1.0)).unwrap();
    assert!(!bench.entity("k").unwrap().stale);
    assert!(bench.run_until(459).entity("k").unwrap().stale);
    assert!(bench.run_until(460).entity("k").is_none());
    assert_eq!(bench.router.poll_timeout(), None);
}

#[test]
fn an_archived_entity_is_stored_and_stays_when_stale() {
    let mut bench = bench();
    bench.hear(marker(0)).unwrap();
    assert!(bench.router.picture_mut().take_changes().contains(&Change::Archive("m".into())));
    assert!(bench.run_until(86_400).entity("m").unwrap().stale);
    assert_eq!(bench.hear(marker(0)), Err(Ignored::Duplicate));
}

#[test]
fn a_forced_delete_removes_and_a_late_copy_does_not_revive() {
    let mut bench = bench();
    bench.hear(marker(0)).unwrap();
    bench.router.picture_mut().take_changes();
    bench.run_until(10).hear(delete(10, FORCE)).unwrap();
    assert!(bench.router.picture_mut().take_changes().contains(&Change::Archive("m".into())));
    assert_eq!(bench.hear(marker(5)), Err(Ignored::Deleted));
    assert!(bench.entity("m").is_none());
    assert_eq!(bench.hear(marker(11)), Ok(()));
}

#[test]
fn a_delete_that_overtakes_its_target_still_holds() {
    let mut bench = bench();
    bench.hear(delete(0, FORCE)).unwrap();
    assert_eq!(bench.hear(marker(-1)), Err(Ignored::Deleted));
}

#[test]
fn a_late_delete_spares_a_newer_marker_unless_its_clock_is_wrong() {
    let mut bench = bench();
    bench.hear(marker(0)).unwrap();
    assert_eq!(bench.hear(delete(-5, FORCE)), Err(Ignored::Outdated));
    assert_eq!(bench.hear(delete(-86_400, FORCE)), Ok(()));
    assert!(bench.entity("m").is_none());
}

#[test]
fn a_weak_delete_only_turns_its_target_stale() {
    let mut bench = bench();
    bench.hear(marker(0)).unwrap();
    bench.hear(delete(1, "")).unwrap();
    assert!(bench.entity("m").unwrap().stale);
    assert!(bench.run_until(300).entity("m").is_none());
}

#[test]
fn pings_file_offers_and_our_own_echo_stay_off_the_map() {
    let mut bench = bench();
    assert_eq!(bench.hear(event("p", "t-x-c-t", 0, 1.0, "")), Err(Ignored::LinkControl));
    assert_eq!(bench.hear(event("me", "a-f-G-U-C", 0, 1.0, DEVICE)), Err(Ignored::Echo));
    assert_eq!(bench.hear(event("f", "b-f-t-a", 0, 1.0, "")), Ok(()));
    assert_eq!(bench.router.picture().iter().len(), 0);
}

#[test]
fn a_flood_of_tracks_leaves_room_for_people() {
    let now = bench().now;
    let mut picture = Picture::new(Limits { entities: 10, archived: 3, ..Limits::default() });
    let mut add =
        |uid: &str, detail| picture.update(now, event(uid, "a-u-A", 0, 1.0, detail), lan());
    let taken = (0..20).filter(|index| add(&index.to_string(), "<archive/>").is_ok()).count();
    assert_eq!(
        (taken, add("k", DEVICE), add("j", DEVICE), add("0", "")),
        (9, Ok(()), Err(Ignored::PictureFull), Ok(()))
    );
    assert_eq!(picture.iter().filter(|(_, entity)| entity.archived).count(), 2);
}

#[test]
fn memory_is_bounded_too() {
    let now = bench().now;
    let mut picture = Picture::new(Limits { bytes: 10_000, ..Limits::default() });
    let large = |uid| event(uid, "a-u-A", 0, 1.0, &"x".repeat(5000));
    assert_eq!(picture.update(now, large("a"), lan()), Ok(()));
    assert_eq!(picture.update(now, large("b"), lan()), Err(Ignored::PictureFull));
    picture.remove("a");
    assert_eq!(picture.update(now, large("b"), lan()), Ok(()));
}

#[test]
fn a_delete_that_is_caught_up_on_spares_a_newer_marker() {
    let mut bench = bench();
    bench.hear(marker(1)).unwrap();
    bench.run_until(3600);
    assert_eq!(
        bench.router.handle_event(bench.now, delete(0, FORCE), by_mesh(3600)),
        Err(Ignored::Outdated)
    );
}

#[test]
fn a_report_that_is_caught_up_on_is_as_old_as_it_is() {
    let mut bench = bench();
    bench.router.handle_event(bench.now, report(-50, 1.0), by_mesh(50)).unwrap();
    assert_eq!(bench.entity("k").unwrap().heard, time(-50));
    assert!(bench.run_until(10).entity("k").unwrap().stale);
}

#[test]
fn a_teammate_whose_clock_is_set_back_goes_on_moving() {
    let mut bench = Bench::new(Mode::Listen);
    let mut hear = |second, lat, delay| {
        let source = picket_core::Source { origin: Some("k".into()), ..by_mesh(delay) };
        bench.router.handle_event(bench.now, event("k", "a-f-G-U-C", second, lat, DEVICE), source)
    };
    assert_eq!([hear(0, 1.0, 0), hear(-9 * 3600, 2.0, 0)], [Ok(()), Ok(())]);
    assert_eq!(hear(-10 * 3600, 3.0, 40), Err(Ignored::Outdated), "this one left before the last");
}

#[test]
fn after_a_partition_an_old_position_or_marker_does_not_replace_a_new_one() {
    for (old, new) in [(report(0, 1.0), report(600, 2.0)), (marker(0), marker(600))] {
        let mut bench = bench();
        bench.run_until(600).hear(new.clone()).unwrap();
        assert_eq!(bench.router.handle_event(bench.now, old, by_mesh(600)), Err(Ignored::Outdated));
        assert_eq!(bench.entity(new.uid()).unwrap().event.time(), time(600));
    }
}

#[test]
fn a_delete_is_remembered_long_after_its_event_has_left_the_log() {
    let mut bench = bench();
    bench.run_until(10).hear(delete(10, FORCE)).unwrap();
    let month = 30 * 86_400;
    bench.run_until(month);
    for late in [marker(0), event("m", "a-h-G", 0, 1.0, "")] {
        assert_eq!(bench.router.handle_event(bench.now, late, by_mesh(0)), Err(Ignored::Deleted));
    }
}

#[test]
fn a_device_with_a_slow_clock_appears_again_after_a_delete() {
    let mut bench = bench();
    bench.hear(event("d", "t-x-d-d", 0, 0.0, &format!(r#"<link uid="k"/>{FORCE}"#))).unwrap();
    assert_eq!(bench.run_until(10).hear(report(-86_400, 1.0)), Ok(()));
}

#[test]
fn a_flood_from_the_lan_does_not_make_the_log_forget_a_members_delete() {
    let mut bench = Bench::new(Mode::Listen);
    let delete = picket_cot::view::Delete { target: "hut", forced: true }.draft("gone", time(0));
    bench.router.handle_event(bench.now, delete.finish().unwrap().into(), by_mesh(0)).unwrap();
    let flood = "WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200000)
                 INSERT INTO version SELECT i, zeroblob(16), 0, 0, 0, 0, 1, 'lan' FROM n";
    bench.router.log().connection().execute(flood, []).unwrap();
    bench.run_until(2 * 3600);
    let late = event("hut", "a-f-G", -10, 1.0, "<archive/>");
    assert_eq!(bench.router.handle_event(bench.now, late, by_mesh(7210)), Err(Ignored::Deleted));
}
