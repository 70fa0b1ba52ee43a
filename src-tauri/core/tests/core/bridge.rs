//! The bridge: budgets, filters, outages and origins.

use std::{sync::Arc, time::Duration};

use picket_core::{
    Class, ForwardedEvent, Ignored, LatLon, LinkId, LinkProfile, Mode, Output, Record, Router,
    Source, Trust,
    bridge::{Admission, Area, BridgePolicy, Filter, UpstreamPolicy},
    chat::{Room, RoomId},
    emergency::EmergencyKind,
    route::{Policy, Refusal},
};
use picket_cot::{Event, Now};

use crate::support::*;

const SERVER: LinkId = LinkId::Upstream(1);

/// A bridge between one server and a mesh on which `peer` is onboarded.
struct Bridge {
    router: Router,
    now: Now,
    policy: BridgePolicy,
}

impl Bridge {
    fn new() -> Self {
        let Bench { router, now, .. } = Bench::new(Mode::Active);
        let mut bridge = Self { router, now, policy: BridgePolicy::default() };
        bridge.set_mode(Mode::Active);
        bridge.admit("peer", Admission::Admitted);
        [SERVER, LinkId::Mesh].iter().for_each(|link| bridge.router.handle_link_up(now, *link));
        bridge
    }

    fn set_mode(&mut self, mode: Mode) {
        let policy = Policy { mode, bridge: true, mesh_keyed: true, ..Policy::default() };
        self.router.configure(self.now, self.router.operator().clone(), policy);
    }

    fn change(&mut self, change: impl FnOnce(&mut BridgePolicy)) {
        change(&mut self.policy);
        self.router.configure_bridge(self.now, self.policy.clone());
    }

    fn server(&mut self, change: impl FnOnce(&mut UpstreamPolicy)) {
        self.change(|policy| change(policy.upstreams.entry(1).or_default()));
    }

    fn admit(&mut self, origin: &str, admission: Admission) {
        self.server(|server| _ = server.origins.insert(origin.into(), admission));
    }

    fn hear_server(&mut self, event: Arc<Event>) -> Result<(), Ignored> {
        self.router.handle_event(
            self.now,
            event,
            Source::new(Class::Upstream, Some(SERVER), "".into()),
        )
    }

    fn hear_mesh(&mut self, origin: &str, event: Arc<Event>) {
        let source = Source { origin: Some(origin.into()), ..by_mesh(0) };
        self.router.handle_event(self.now, event, source).unwrap();
    }

    /// As the database would hold them.
    fn forwarded_events(&mut self) -> Vec<ForwardedEvent> {
        let mut forwarded_events = Vec::new();
        while let Some(output) = self.router.poll_output() {
            match output {
                Output::Store(Record::Passed(forwarded)) => forwarded_events.push(*forwarded),
                Output::Store(Record::Crossed(event)) => (forwarded_events.iter_mut())
                    .for_each(|held| held.for_upstream &= held.parcel.event.uid() != event.uid()),
                _ => {}
            }
        }
        forwarded_events
    }

    /// The uids of what goes to `link` within `span`, apart from the operator's reports.
    fn sent(&mut self, link: LinkId, span: Duration) -> Vec<String> {
        let end = self.now + span;
        while let Some(due) = self.router.poll_timeout().filter(|due| *due <= end.instant) {
            self.now = self.now + due.saturating_duration_since(self.now.instant);
            self.router.handle_timeout(self.now);
        }
        self.now = end;
        let sent =
            std::iter::from_fn(|| self.router.poll_output()).filter_map(|output| match output {
                Output::Transmit(to, outbound) if to == link => {
                    Some(outbound.event.uid().to_owned())
                }
                _ => None,
            });
        sent.filter(|uid| uid != "me").collect()
    }
}

fn track(uid: &str) -> Arc<Event> {
    event(uid, "a-n-A", 0, 1.0, "")
}

fn alert(uid: &str) -> Arc<Event> {
    event(uid, "b-a-o-tbl", 0, 1.0, r#"<emergency type="911 Alert"/>"#)
}

fn chat(uid: &str, to: &str) -> Arc<Event> {
    let detail = format!(
        r#"<__chat id="{to}"><chatgrp uid0="someone" uid1="{to}"/></__chat><remarks>hi</remarks>"#
    );
    event(uid, "b-t-f", 0, 1.0, &detail)
}

const ALL: &str = "All Chat Rooms";

#[test]
fn with_a_thousand_tracks_queued_an_alert_goes_first_and_the_rest_keep_to_the_budget() {
    let mut bridge = Bridge::new();
    (0..1026).for_each(|index| bridge.hear_server(track(&format!("t{index}"))).unwrap());
    assert_eq!(bridge.sent(LinkId::Mesh, seconds(0)).len(), 26, "one second's burst");
    assert_eq!(bridge.router.flows().1.waiting, 1000);

    bridge.hear_server(chat("hello", ALL)).unwrap();
    bridge.hear_server(alert("help")).unwrap();
    assert_eq!(bridge.sent(LinkId::Mesh, seconds(0)), ["help"]);
    let later = bridge.sent(LinkId::Mesh, seconds(10));
    assert_eq!((&*later[0], later.len()), ("hello", 250));
}

#[test]
fn a_filter_picks_by_type_and_area_but_never_stops_chat_or_alerts() {
    let mut bridge = Bridge::new();
    let area = Some(Area { centre: LatLon { lat: 46.0, lon: 8.0 }, radius_km: 100.0 });
    bridge.change(|policy| {
        policy.up = Filter { types: vec!["a-f".into()], area, ..Filter::default() }
    });
    let far = event("far", "a-f-G", 0, 47.0, "");
    let heard = [
        event("near", "a-f-G", 0, 46.8, ""),
        far,
        event("foe", "a-h-G", 0, 46.0, ""),
        chat("hello", ALL),
        alert("help"),
    ];
    heard.into_iter().for_each(|event| bridge.hear_mesh("peer", event));
    assert_eq!(bridge.sent(SERVER, seconds(1)), ["near", "hello", "help"]);
    assert_eq!(bridge.router.flows().0.refused, [(Refusal::Filtered, 2)].into());

    bridge.change(|policy| policy.up.area = None);
    assert!(
        bridge.sent(SERVER, seconds(1)).contains(&"far".into()),
        "a wider filter needs no new report"
    );
}

#[test]
fn chat_and_alerts_wait_out_an_outage_and_positions_do_not() {
    let mut bridge = Bridge::new();
    bridge.hear_server(event("hq", "a-f-G-U-C", 0, 1.0, DEVICE)).unwrap();
    let confirmed = chat("confirmed", ALL);
    bridge.hear_mesh("peer", confirmed.clone());
    bridge.hear_mesh("peer", chat("in flight", ALL));
    bridge.router.handle_confirmed(SERVER, &confirmed);
    assert_eq!(bridge.sent(SERVER, seconds(1)).len(), 2);

    bridge.router.handle_link_down(bridge.now, SERVER);
    bridge.hear_mesh("peer", track("old"));
    assert!(bridge.sent(SERVER, seconds(600)).is_empty());
    bridge.hear_mesh("peer", chat("direct", "hq"));
    bridge.hear_mesh("peer", alert("help"));

    bridge.router.handle_upstream_restart(SERVER);
    bridge.router.handle_link_up(bridge.now, SERVER);
    bridge.router.catch_up(bridge.now, SERVER);
    assert_eq!(bridge.sent(SERVER, seconds(19)), ["help"]);
    bridge.router.handle_confirmed(SERVER, &alert("help"));
    assert_eq!(
        bridge.sent(SERVER, seconds(600)),
        ["help", "in flight", "direct"],
        "chat waits for the server's users, who are also told again of an alert that stands"
    );
}

#[test]
fn a_server_that_stayed_up_gets_what_waited_only_once() {
    let mut bridge = Bridge::new();
    bridge.router.handle_link_down(bridge.now, SERVER);
    bridge.hear_mesh("peer", chat("hello", ALL));
    bridge.router.handle_link_up(bridge.now, SERVER);
    assert_eq!(bridge.sent(SERVER, seconds(600)), ["hello"]);
}

#[test]
fn an_active_alert_goes_up_once_through_changes_of_role_and_late_copies() {
    let mut bridge = Bridge::new();
    bridge.hear_mesh("peer", alert("help"));
    let forwarded = bridge.forwarded_events().remove(0);
    bridge.router.handle_confirmed(SERVER, &forwarded.parcel.event);
    [true, false]
        .into_iter()
        .for_each(|standby| bridge.server(|server| server.standby_up = standby));
    [Admission::Connected, Admission::Admitted].into_iter().for_each(|to| bridge.admit("peer", to));
    assert!(bridge.sent(SERVER, seconds(3000)).is_empty());
    let late = Source { origin: Some("peer".into()), ..by_mesh(0) };
    assert_eq!(
        bridge.router.handle_event(bridge.now, alert("help"), late),
        Err(Ignored::Duplicate)
    );

    [Admission::Barred, Admission::Admitted].into_iter().for_each(|to| bridge.admit("peer", to));
    assert!(bridge.sent(SERVER, seconds(1)).is_empty());
}

#[test]
fn a_restart_neither_loses_nor_repeats_other_peoples_chat() {
    let mut before = Bridge::new();
    let crossed = chat("crossed", ALL);
    before.hear_mesh("peer", crossed.clone());
    before.router.handle_confirmed(SERVER, &crossed);
    before.hear_mesh("peer", chat("in flight", ALL));
    before.hear_server(chat("from the server", ALL)).unwrap();
    before.hear_mesh("peer", chat("for others", "hq"));
    let forwarded_events = before.forwarded_events();
    assert_eq!(forwarded_events.len(), 3, "what is addressed to others is not stored");

    let restarted = || {
        let mut after = Bridge::new();
        forwarded_events
            .iter()
            .for_each(|forwarded| after.router.restore_passage(after.now, forwarded.clone()));
        after.admit("another", Admission::Admitted);
        after.router.catch_up(after.now, LinkId::Mesh);
        after
    };
    assert_eq!(restarted().sent(LinkId::Mesh, seconds(1)), ["from the server"]);
    let mut after = restarted();
    assert_eq!(after.sent(SERVER, seconds(3600)), ["in flight"]);
    let offered_again = Source { origin: Some("peer".into()), ..by_mesh(3600) };
    assert_eq!(
        after.router.handle_event(after.now, crossed, offered_again),
        Err(Ignored::Duplicate)
    );
}

#[test]
fn what_was_owed_to_a_server_that_is_removed_is_not_kept_for_the_next() {
    let mut bridge = Bridge::new();
    bridge.router.handle_link_down(bridge.now, SERVER);
    bridge.hear_mesh("peer", chat("hello", ALL));
    bridge.change(|policy| policy.upstreams.clear());
    assert!(matches!(&*bridge.forwarded_events(), [ForwardedEvent { for_upstream: false, .. }]));
}

#[test]
fn a_restarted_mesh_gets_the_servers_active_alert() {
    let mut bridge = Bridge::new();
    bridge.hear_server(alert("help")).unwrap();
    bridge.hear_mesh("peer", alert("its own"));
    assert_eq!(bridge.sent(LinkId::Mesh, seconds(1)), ["help"]);
    bridge.router.catch_up(bridge.now, LinkId::Mesh);
    assert_eq!(bridge.sent(LinkId::Mesh, seconds(1)), ["help"]);
}

#[test]
fn an_alert_does_not_go_again_after_its_cancellation() {
    let mut bridge = Bridge::new();
    bridge.router.handle_link_down(bridge.now, SERVER);
    bridge.hear_mesh("peer", alert("help"));
    bridge.router.handle_upstream_restart(SERVER);
    bridge.router.handle_link_up(bridge.now, SERVER);
    assert_eq!(bridge.sent(SERVER, seconds(1)), ["help"]);
    bridge.hear_mesh("peer", event("help", "b-a-o-can", 1, 1.0, ""));
    assert_eq!(bridge.sent(SERVER, seconds(600)), ["help"], "only the cancellation");
}

#[test]
fn the_operators_all_chat_reaches_a_server_that_was_down_though_the_mesh_carried_it() {
    let mut bridge = Bridge::new();
    bridge.router.handle_link_down(bridge.now, SERVER);
    let room = Room { id: RoomId::All, name: ALL.into(), members: Vec::new() };
    bridge.router.send_chat(bridge.now, "1", room, "anyone?").unwrap();
    bridge.router.handle_timeout(bridge.now);
    while let Some(output) = bridge.router.poll_output() {
        if let Output::Transmit(LinkId::Mesh, outbound) = output {
            bridge.router.handle_outcome(
                bridge.now,
                LinkId::Upstream(1),
                &outbound.event,
                None,
                Ok("Mesh".into()),
            );
        }
    }
    bridge.router.handle_link_up(bridge.now, SERVER);
    assert_eq!(bridge.sent(SERVER, seconds(1)), ["GeoChat.me.All Chat Rooms.1"]);
}

#[test]
fn the_operators_alert_goes_upstream_at_once_whether_or_not_anything_else_waits() {
    for backlog in [0, 1000] {
        let mut bridge = Bridge::new();
        (0..backlog).for_each(|index| bridge.hear_mesh("peer", track(&format!("t{index}"))));
        bridge.sent(SERVER, seconds(0));
        bridge.router.raise_emergency(bridge.now, EmergencyKind::NineOneOne).unwrap();
        assert_eq!(bridge.sent(SERVER, seconds(0)), ["me-9-1-1"]);
    }
}

#[test]
fn a_server_user_who_writes_before_reporting_gets_a_receipt() {
    let mut bridge = Bridge::new();
    bridge.hear_server(chat("GeoChat.someone.me.1", "me")).unwrap();
    assert_eq!(bridge.sent(SERVER, seconds(1)), ["1"]);
}

#[test]
fn what_waits_is_judged_again_before_it_goes() {
    for go_silent in [true, false] {
        let mut bridge = Bridge::new();
        bridge.router.handle_link_down(bridge.now, SERVER);
        bridge.hear_mesh("peer", chat("hello", ALL));
        if go_silent {
            bridge.set_mode(Mode::Listen)
        } else {
            bridge.admit("peer", Admission::Barred)
        }
        bridge.router.handle_link_up(bridge.now, SERVER);
        assert!(bridge.sent(SERVER, seconds(60)).is_empty());
    }
}

#[test]
fn events_that_outrun_their_origins_discovery_wait_for_the_verdict() {
    for (admission, expected) in
        [(Admission::Admitted, vec!["help", "here"]), (Admission::Barred, vec![])]
    {
        let mut bridge = Bridge::new();
        bridge.hear_mesh("newcomer", alert("help"));
        bridge.hear_mesh("newcomer", track("here"));
        assert!(bridge.sent(SERVER, seconds(5)).is_empty());
        bridge.admit("newcomer", admission);
        assert_eq!(bridge.sent(SERVER, seconds(5)), expected);
    }
}

#[test]
fn three_thousand_messages_wait_for_a_verdict_and_a_server_and_each_goes_once() {
    let mut bridge = Bridge::new();
    bridge.change(|policy| policy.up.rate = 1000);
    bridge.router.handle_link_down(bridge.now, SERVER);
    let said: Vec<_> = (0..3000).map(|index| index.to_string()).collect();
    said.iter().for_each(|uid| bridge.hear_mesh("newcomer", chat(uid, ALL)));
    bridge.hear_mesh("newcomer", alert("help"));
    bridge.admit("newcomer", Admission::Admitted);
    bridge.router.handle_link_up(bridge.now, SERVER);

    let mut sent = Vec::new();
    while let window @ [_, ..] = &bridge.sent(SERVER, seconds(1))[..] {
        assert!(window.len() <= 64, "the backlog stays in the log until the server answers");
        for uid in window {
            bridge
                .router
                .handle_confirmed(SERVER, &if uid == "help" { alert(uid) } else { chat(uid, ALL) });
        }
        sent.extend_from_slice(window);
    }
    assert_eq!((&*sent[0], &sent[1..]), ("help", &said[..]));
}

#[test]
fn chat_that_another_bridge_has_sent_up_is_not_sent_again() {
    let mut bridge = Bridge::new();
    bridge.router.declare_link(
        bridge.now,
        LinkId::Upstream(1),
        LinkProfile::new(Trust::Upstream),
        ("base", Some("its tag")),
    );
    let id = picket_core::EventId::of(&chat("old", ALL));
    bridge.router.log().write(|tx| tx.acknowledge(id, "its tag", 0, true));
    ["old", "new"].into_iter().for_each(|uid| bridge.hear_mesh("peer", chat(uid, ALL)));
    assert_eq!(bridge.sent(SERVER, seconds(60)), ["new"]);
}

#[test]
fn a_standby_bridge_carries_only_chat_and_alerts_until_it_takes_over() {
    let mut bridge = Bridge::new();
    bridge.server(|server| server.standby_down = true);
    [track("t"), chat("hello", ALL), alert("help")]
        .into_iter()
        .for_each(|event| bridge.hear_server(event).unwrap());
    assert_eq!(bridge.sent(LinkId::Mesh, seconds(5)), ["hello", "help"]);
    bridge.server(|server| server.standby_down = false);
    assert_eq!(bridge.sent(LinkId::Mesh, seconds(5)), ["t"]);
}

#[test]
fn of_a_peer_with_its_own_connection_only_alerts_and_its_phones_chat_are_bridged() {
    let mut bridge = Bridge::new();
    bridge.admit("peer", Admission::Connected);
    [track("t"), chat("hello", ALL), alert("help")]
        .into_iter()
        .for_each(|event| bridge.hear_mesh("peer", event));
    bridge.admit("someone", Admission::Connected);
    bridge.hear_mesh("someone", chat("its own", ALL));
    assert_eq!(bridge.sent(SERVER, seconds(5)), ["hello", "help"]);
}

#[test]
fn a_copy_that_may_not_cross_does_not_hide_the_one_that_may() {
    let (mut bridge, help) = (Bridge::new(), alert("help"));
    bridge.router.handle_event(bridge.now, help.clone(), lan()).unwrap();
    assert!(bridge.sent(SERVER, seconds(1)).is_empty());
    let source = Source { origin: Some("peer".into()), ..by_mesh(0) };
    for _ in 0..2 {
        assert_eq!(
            bridge.router.handle_event(bridge.now, alert("help"), source.clone()),
            Err(Ignored::Duplicate)
        );
    }
    assert_eq!(bridge.sent(SERVER, seconds(1)), ["help"]);
}

#[test]
fn an_alert_that_was_never_confirmed_does_not_outlive_its_cancellation() {
    let mut bridge = Bridge::new();
    let cancel = event("help", "b-a-o-can", 1, 1.0, r#"<emergency cancel="true"/>"#);
    [alert("help"), cancel.clone()].into_iter().for_each(|event| bridge.hear_mesh("peer", event));
    bridge.sent(SERVER, seconds(1));
    bridge.router.handle_confirmed(SERVER, &cancel);
    bridge.router.handle_link_down(bridge.now, SERVER);
    bridge.router.handle_link_up(bridge.now, SERVER);
    assert!(bridge.sent(SERVER, seconds(60)).is_empty());
}

#[test]
fn an_active_alert_crosses_when_its_origin_is_allowed_though_the_bridge_stands_by() {
    let mut bridge = Bridge::new();
    bridge.server(|server| server.standby_up = true);
    bridge.admit("guest", Admission::Barred);
    [track("t"), alert("help")].into_iter().for_each(|event| bridge.hear_mesh("guest", event));
    assert!(bridge.sent(SERVER, seconds(1)).is_empty());
    bridge.admit("guest", Admission::Allowed);
    assert_eq!(bridge.sent(SERVER, seconds(1)), ["help", "t"]);
}

#[test]
fn tracks_that_run_out_in_the_queue_are_dropped() {
    let mut bridge = Bridge::new();
    bridge.change(|policy| policy.down.rate = 1);
    (0..1000).for_each(|index| bridge.hear_server(track(&format!("t{index}"))).unwrap());
    let sent = bridge.sent(LinkId::Mesh, seconds(400)).len();
    assert!((360..=362).contains(&sent), "a minute's life and five of lingering, not {sent}");
    assert_eq!(bridge.router.flows().1.waiting, 0);
}

#[test]
fn a_teammates_echo_does_not_route_private_chat_to_the_server() {
    let mut bridge = Bridge::new();
    bridge.hear_mesh("peer", event("mate", "a-f-G-U-C", 0, 1.0, DEVICE));
    assert_eq!(
        bridge.hear_server(event("mate", "a-f-G-U-C", 0, 1.0, DEVICE)),
        Err(Ignored::Duplicate)
    );
    bridge.hear_server(event("mate", "a-f-G-U-C", 1, 1.0, DEVICE)).unwrap();
    bridge.sent(SERVER, seconds(1));
    bridge.hear_mesh("peer", chat("private", "mate"));
    assert!(bridge.sent(SERVER, seconds(5)).is_empty());
}

#[test]
fn a_new_client_gets_the_picture_and_active_alerts_but_nothing_addressed() {
    let mut bridge = Bridge::new();
    let for_us = event("for us", "a-h-G", 0, 1.0, r#"<marti><dest callsign="ALPHA"/></marti>"#);
    [track("t"), for_us, alert("help")]
        .into_iter()
        .for_each(|event| bridge.hear_server(event).unwrap());
    bridge.router.handle_link_up(bridge.now, LinkId::Local(1));
    bridge.router.catch_up(bridge.now, LinkId::Local(1));
    assert_eq!(bridge.sent(LinkId::Local(1), seconds(1)), ["t", "help"]);
}
