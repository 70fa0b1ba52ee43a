//! The operator's marks, as others receive them.

use picket_core::{
    CommandError, LatLon, Mode,
    mark::{Form, Mark, Sharing, Side},
};
use picket_cot::limits;

use crate::support::*;

const A: LatLon = LatLon { lat: 47.0, lon: 8.0 };
const B: LatLon = LatLon { lat: 47.5, lon: 8.25 };
const C: LatLon = LatLon { lat: 46.75, lon: 9.0 };

fn mark(name: &str, form: Form) -> Mark {
    Mark { name: name.into(), remarks: "<note>".into(), color: "#ff7700".into(), form }
}

fn spot(name: &str) -> Mark {
    mark(name, Form::Marker { side: Side::Spot, at: A })
}

fn contact(uid: &str) -> Sharing {
    Sharing::Contact { uid: uid.into() }
}

/// Our router, and those of OTTER and LYNX.
struct Team([Bench; 3]);

impl Team {
    fn new() -> Self {
        let mut benches = [(); 3].map(|()| Bench::new(Mode::Active));
        for (index, uid) in [(1, "otter"), (2, "lynx")] {
            benches[0].meet(uid, "Red");
            benches[index].configure(Mode::Active, |operator| {
                (operator.uid, operator.callsign) = (uid.into(), uid.to_uppercase())
            });
        }
        Self(benches)
    }

    /// Does something at our router, hands all that it sends to everyone, and gives the mark's name on each map.
    fn after(&mut self, action: impl FnOnce(&mut Bench) -> Result<(), CommandError>) -> [&str; 3] {
        action(&mut self.0[0]).unwrap();
        for outbound in self.0[0].take_sent() {
            self.0.iter_mut().for_each(|bench| _ = bench.hear(outbound.event.clone()));
        }
        self.0.each_ref().map(|bench| {
            bench.entity("m").and_then(|entity| entity.event.callsign()).unwrap_or("-")
        })
    }

    fn put(&mut self, name: &str, sharing: Sharing) -> [&str; 3] {
        self.after(|bench| bench.router.put_mark(bench.now, "m", &spot(name), sharing))
    }
}

#[test]
fn every_form_reads_back_from_its_event() {
    let forms = [
        Form::Marker { side: Side::Spot, at: A },
        Form::Line { points: vec![A, B] },
        Form::Polygon { points: vec![A, B, C] },
        Form::Route { points: vec![A, B, C] },
        Form::Circle { centre: A, radius: 250.0 },
    ];
    let mut bench = Bench::new(Mode::Active);
    let mut through = |mark: &Mark| {
        bench.router.put_mark(bench.now, "m", mark, Sharing::Everyone).unwrap();
        Mark::read(&bench.take_sent()[0].event).unwrap()
    };
    forms.map(|form| mark("Gate", form)).iter().for_each(|mark| assert_eq!(through(mark), *mark));
    let Form::RangeLine { to, .. } = through(&mark("R", Form::RangeLine { from: A, to: B })).form
    else {
        panic!()
    };
    assert!(to.way_to(B).metres < 0.001);
}

#[test]
fn a_mark_is_on_just_the_maps_that_it_is_shared_with() {
    let mut team = Team::new();
    assert_eq!(team.put("private", Sharing::Private), ["private", "-", "-"]);
    assert_eq!(team.put("one", contact("otter")), ["one", "one", "-"]);
    assert_eq!(team.put("other", contact("lynx")), ["other", "-", "other"]);
    assert_eq!(team.put("all", Sharing::Everyone), ["all"; 3]);
    assert_eq!(team.put("edited", Sharing::Everyone), ["edited"; 3]);
    assert_eq!(team.put("one", contact("otter")), ["one", "one", "-"]);
    assert_eq!(team.put("mine", Sharing::Private), ["mine", "-", "-"]);
}

#[test]
fn a_delete_goes_to_everyone_and_can_be_undone() {
    let mut team = Team::new();
    team.put("gate", Sharing::Everyone);
    assert_eq!(team.after(|bench| bench.router.delete(bench.now, "m")), ["-"; 3]);
    assert_eq!(team.after(|bench| bench.router.undo_delete(bench.now, "m")), ["gate"; 3]);
}

#[test]
fn somebody_elses_mark_goes_from_this_map_only() {
    let mut bench = Bench::new(Mode::Active);
    bench.hear(event("m", "a-h-G", 0, 1.0, "")).unwrap();
    assert!(bench.router.put_mark(bench.now, "m", &spot("taken"), Sharing::Everyone).is_err());
    bench.router.delete(bench.now, "m").unwrap();
    assert!(bench.entity("m").is_none());
    bench.router.undo_delete(bench.now, "m").unwrap();
    assert!(bench.entity("m").is_some() && bench.take_sent().is_empty());
}

#[test]
fn in_listen_a_mark_waits_and_only_its_last_state_goes() {
    let mut bench = Bench::new(Mode::Listen);
    for (uid, name, sharing) in [
        ("m", "a", Sharing::Everyone),
        ("m", "b", Sharing::Everyone),
        ("n", "secret", Sharing::Everyone),
        ("n", "secret", Sharing::Private),
    ] {
        bench.router.put_mark(bench.now, uid, &spot(name), sharing).unwrap();
    }
    assert!(bench.run_until(100).sent.is_empty() && bench.router.is_waiting("m"));
    bench.configure(Mode::Active, |_| ());
    assert_eq!(
        bench
            .take_sent()
            .iter()
            .filter_map(|outbound| outbound.event.callsign())
            .collect::<Vec<_>>(),
        ["b"]
    );
}

#[test]
fn the_largest_mark_fits_a_datagram_and_a_bad_one_says_why() {
    let mut bench = Bench::new(Mode::Active);
    let uid = "u".repeat(36);
    let route = |count| Form::Route {
        points: vec![LatLon { lat: -89.123_456_7, lon: -179.123_456_7 }; count],
    };
    let largest = Mark { remarks: "&".repeat(2000), ..mark(&"\"".repeat(100), route(300)) };
    bench.router.put_mark(bench.now, &uid, &largest, Sharing::Everyone).unwrap();
    assert!(bench.take_sent()[0].event.xml().len() < limits::DATAGRAM_BYTES - 1000);

    let bad = [
        (mark("x", route(301)), "2 to 300 points"),
        (mark("x", Form::Polygon { points: Vec::new() }), "3 to 300 points"),
        (mark("x", Form::Circle { centre: A, radius: f64::NAN }), "radius"),
        (
            mark("x", Form::Line { points: vec![A, LatLon { lat: 0.0, lon: 181.0 }] }),
            "not on Earth",
        ),
        (spot(" "), "a name has"),
        (Mark { color: "red".into(), ..spot("x") }, "#rrggbb"),
    ];
    for (mark, why) in bad {
        assert!(
            bench
                .router
                .put_mark(bench.now, "m", &mark, Sharing::Private)
                .unwrap_err()
                .to_string()
                .contains(why),
            "{why}"
        );
    }
}

#[test]
fn a_mark_for_one_contact_follows_the_device_and_not_its_callsign() {
    let mut team = Team::new();
    team.0[1].configure(Mode::Active, |operator| operator.callsign = "RENAMED".into());
    team.0[2].configure(Mode::Active, |operator| operator.callsign = "OTTER".into());
    assert_eq!(team.put("one", contact("otter")), ["one", "one", "-"]);
}

#[test]
fn a_link_that_starts_empty_gets_the_shared_marks_in_active_only() {
    let mut bench = Bench::new(Mode::Active);
    for (uid, sharing) in [("m", Sharing::Everyone), ("n", Sharing::Private)] {
        bench.router.put_mark(bench.now, uid, &spot(uid), sharing).unwrap();
    }
    bench.take_sent();
    for (mode, expected) in [(Mode::Active, &["m"][..]), (Mode::Listen, &[])] {
        bench.configure(mode, |_| ());
        bench.router.catch_up(bench.now, picket_core::LinkId::Mesh);
        assert_eq!(
            bench.take_sent().iter().map(|outbound| outbound.event.uid()).collect::<Vec<_>>(),
            expected
        );
    }
}
