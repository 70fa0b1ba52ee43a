//! Events as XML or as the gateway's JSON, parted by the byte 1E, and what the router makes of them.
//!
//! `#uid type detail` is short for an event, so that more changes fall in what the views read.

#![no_main]

use std::{sync::Arc, time::Duration};

use picket_core::{Class, LatLon, LinkId, Mode, Operator, Output, Router, Source, route::Policy};
use picket_cot::{
    Event, Now,
    view::{GatewayEvent, JsonEvent},
};
use picket_fuzz::{check_refusal, event, start};

const WAYS: [(Class, LinkId); 4] = [
    (Class::Peer, LinkId::Mesh),
    (Class::Upstream, LinkId::Upstream(1)),
    (Class::Open, LinkId::Lan),
    (Class::Vouched, LinkId::Local(1)),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (mut now, mut router) = (start(), None);
    for message in input.split(|byte| *byte == 0x1E).take(4) {
        let read = match serde_json::from_slice::<JsonEvent>(message) {
            Ok(json) => json.into_event(now.utc),
            Err(_) => Event::from_xml_bytes(&in_full(now, message).unwrap_or(message.into())),
        };
        let Ok(event) = read.inspect_err(check_refusal) else { continue };
        event::check(&event);
        event::check_uses(&event);
        check_json(now, &event);

        let router = router.get_or_insert_with(|| bridge(now));
        let (class, link) = WAYS[message.len() % WAYS.len()];
        let uid = event.uid().to_owned();
        let _ =
            router.handle_event(now, Arc::new(event), Source::new(class, Some(link), "".into()));
        while let Some(output) = router.poll_output() {
            if let Output::Transmit(to, outbound) = output {
                let is_theirs = outbound.class != Class::Operator && outbound.event.uid() == uid;
                assert!(!is_theirs || to != link, "it went back by {link:?}");
            }
        }
        now = now + Duration::from_secs(20);
        router.handle_timeout(now);
        while router.poll_output().is_some() {}
    }
});

fn in_full(now: Now, short: &[u8]) -> Option<Vec<u8>> {
    let (uid, rest) = str::from_utf8(short).ok()?.strip_prefix('#')?.split_once(' ')?;
    let (cot_type, detail) = rest.split_once(' ')?;
    let (time, stale) = (now.utc, now.utc + Duration::from_secs(30));
    let head = format!("<event uid='{uid}' type='{cot_type}' time='{time}' stale='{stale}'>");
    Some(format!("{head}<point lat='47' lon='8'/><detail>{detail}</detail></event>").into())
}

/// What one gateway serves, another takes as the same event.
fn check_json(now: Now, event: &Event) {
    let json = serde_json::to_string(&GatewayEvent::new(event, now.utc)).unwrap();
    let taken = serde_json::from_str::<JsonEvent>(&json).unwrap().into_event(now.utc).unwrap();
    if event::rewritten(Event::from_xml(&event.xml())).is_some() {
        assert_eq!(taken.xml(), event.xml());
    }
}

fn bridge(now: Now) -> Router {
    let operator = Operator {
        uid: "me".into(),
        callsign: "ALPHA".into(),
        team: "Cyan".into(),
        role: "Team Lead".into(),
        position: Some(LatLon { lat: 45.0, lon: 7.0 }),
        fix: None,
    };
    let policy = Policy { mode: Mode::Active, bridge: true, mesh_keyed: true, ..Policy::default() };
    let mut router = Router::new(now, operator, policy);
    WAYS.iter().for_each(|(_, link)| router.handle_link_up(now, *link));
    router
}
