//! The test vectors of `docs/reference/mesh-protocol.md`. A change to the wire format shows up here.
//!
//! `tests/test_mesh_vectors.py` derives the same values from the document's rules alone.

use picket_core::EventId;
use picket_cot::Event;
use picket_mesh::{Envelope, Lane, Output, Signed, Transport};
use serde_json::json;

use crate::{pair::*, simulator::*};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/mesh-vectors.json");

const CHAT: &str = r#"<event version="2.0" uid="GeoChat.otter.All Chat Rooms.1" type="b-t-f" how="h-g-i-g-o" time="2026-05-01T10:00:00Z" start="2026-05-01T10:00:00Z" stale="2026-05-02T10:00:00Z"><point lat="47.1" lon="8.2" hae="512.5" ce="10" le="10"/><detail><__chat id="All Chat Rooms" senderCallsign="OTTER"><chatgrp uid0="otter" uid1="All Chat Rooms"/></__chat><link uid="otter" relation="p-p"/><track speed="1.50" course="90"/><contact callsign="OTTER" endpoint="192.0.2.1:4242:tcp"/><remarks> At the café </remarks><_flow-tags_ server="2026-05-01T10:00:01Z"/></detail></event>"#;

#[test]
fn the_wire_format_is_as_published() {
    let (dialler, listener) = (credentials(1), credentials(2));
    let mission = dialler.mission.as_ref().unwrap();
    let payload = r#"<event version="2.0" uid="gate" type="a-u-G" how="h-e" time="2026-05-01T10:00:00Z" start="2026-05-01T10:00:00Z" stale="2026-05-01T10:05:00Z"><point lat="47.1" lon="8.2" hae="0" ce="0" le="0"/></event>"#;
    let fields = [
        ("type", "cot"),
        ("id", "5f0c6d2e-8a41-4b7e-9c35-1d2e3f405162"),
        ("timestamp", "2026-05-01T10:00:00.000Z"),
        ("source", "operator"),
        ("payload", payload),
    ];
    let envelope = Signed::new(&dialler.device, fields.map(|(name, value)| (name, json!(value))))
        .to_json(3, 0);
    assert_eq!(
        Envelope::parse(envelope.as_bytes()).unwrap().verify().unwrap().origin(),
        dialler.device.uid()
    );

    let handshake: Vec<_> = shake(&dialler, &listener, [9; 32])
        .1
        .into_iter()
        .map(|message| String::from_utf8(message).unwrap())
        .collect();
    let device = |index: u8, who: &picket_mesh::Credentials| json!({"seed": hex::encode([index; 32]), "uid": &**who.device.uid(), "instance": who.instance, "keyHint": who.advert(true).key_hint});
    let published: serde_json::Value =
        serde_json::from_str(&std::fs::read_to_string(PATH).unwrap()).unwrap();
    let (sealing_key, sealed) = seal();
    // Sealing is random, so a new one is made only if none is published.
    let sealed = published["sealed"].as_str().unwrap_or(&sealed);
    let (opened, opening) = open(sealed);
    let made = json!({
        "missionKey": *mission.link(),
        "fingerprint": mission.fingerprint(),
        "binding": hex::encode([9; 32]),
        "dialler": device(1, &dialler),
        "listener": device(2, &listener),
        "handshake": handshake,
        "envelope": envelope,
        "event": {"xml": CHAT, "id": hex::encode(EventId::of(&Event::from_xml(CHAT).unwrap()).bytes())},
        "listenerSealingKey": sealing_key,
        "sealed": sealed,
        "sealedEvent": opened,
        "reconciliation": opening,
    });
    assert_eq!(made, published, "they are now {made:#}");
}

/// The listener's sealing key, and an envelope that the dialler has sealed to it.
fn seal() -> (serde_json::Value, String) {
    let now = start();
    let (mut dialler, mut listener) = (End::new(now, 1), End::new(now, 2));
    meet(now, &mut dialler, &mut listener);
    dialler.say(now, "Meet at the gate", &[listener.uid()]);
    meet(now, &mut dialler, &mut listener);
    let last_envelope = |end: &End| {
        let frame = end.sent.iter().rfind(|frame| frame[0] == 1).unwrap();
        String::from_utf8(frame[5..].into()).unwrap()
    };
    let discovery: serde_json::Value = serde_json::from_str(&last_envelope(&listener)).unwrap();
    (discovery["payload"]["seal"].clone(), last_envelope(&dialler))
}

/// The event that the listener finds in `sealed`, and the frame with which it then opens a
/// reconciliation of the chat lane.
fn open(sealed: &str) -> (String, String) {
    let now = start();
    let End { mut relay, .. } = End::new(now, 2);
    let [neighbour, _] = shake(&credentials(2), &credentials(1), [1; 32]).0.unwrap();
    relay.handle_link_up(now.instant, LINK, neighbour, Transport::Quic).unwrap();
    let frame = [&[1, 0, 0, 0, 0], sealed.as_bytes()].concat();
    relay.handle_frame(now.instant, LINK, Lane::Chat, &frame).unwrap();
    let Some(Output::Deliver(delivery)) = relay.poll_output() else { panic!("it did not open") };
    relay.handle_timeout(now);
    let mut frames = std::iter::from_fn(|| relay.poll_transmit(now.instant, LINK, Lane::Chat));
    (delivery.event.xml(), hex::encode(frames.find(|frame| frame[0] == 2).unwrap()))
}
