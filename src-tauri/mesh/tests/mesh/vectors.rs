//! The test vectors of `docs/mesh-protocol.md`. A change to the wire format shows up here.
//!
//! `tests/test_mesh_vectors.py` derives the same values from the document's rules alone.

use picket_mesh::{Envelope, Signed};
use serde_json::json;

use crate::simulator::*;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/mesh-vectors.json");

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
    let made = json!({
        "missionKey": *mission.link(),
        "fingerprint": mission.fingerprint(),
        "binding": hex::encode([9; 32]),
        "dialler": device(1, &dialler),
        "listener": device(2, &listener),
        "handshake": handshake,
        "envelope": envelope,
    });
    assert_eq!(
        made,
        serde_json::from_str::<serde_json::Value>(&std::fs::read_to_string(PATH).unwrap()).unwrap()
    );
}
