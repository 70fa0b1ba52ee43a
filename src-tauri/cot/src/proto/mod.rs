//! TAK Protocol version 1 payloads: events to and from protobuf.

mod detail;

use std::time::Duration;

use prost::Message;

use crate::{Draft, Error, Event, Point, Timestamp, error::excerpt, mesh::Control};

#[allow(unreachable_pub, clippy::all, reason = "generated")]
mod wire {
    include!(concat!(env!("OUT_DIR"), "/atakmap.commoncommo.protobuf.v1.rs"));
}

/// A `TakMessage` that holds only `event`.
pub(crate) fn encode_event(event: &Event) -> Vec<u8> {
    let optional = |name| event.root().attribute(name).unwrap_or_default().to_owned();
    let millis = |time: Timestamp| time.millis().unsigned_abs();
    let Point { lat, lon, hae, ce, le } = event.point();
    let cot_event = wire::CotEvent {
        r#type: event.cot_type().into(),
        uid: event.uid().into(),
        how: event.how().into(),
        send_time: millis(event.time()),
        start_time: millis(event.start()),
        stale_time: millis(event.stale()),
        access: optional("access"),
        qos: optional("qos"),
        opex: optional("opex"),
        caveat: optional("caveat"),
        releaseable_to: optional("releasableTo"),
        detail: event.root().child("detail").and_then(detail::encode),
        lat,
        lon,
        hae,
        ce,
        le,
    };
    wire::TakMessage { tak_control: None, cot_event: Some(cot_event) }.encode_to_vec()
}

/// A `TakMessage` that holds only `control`. Protobuf merges messages that follow one another,
/// so this can go in front of an event that is already encoded.
pub(crate) fn encode_control(control: &Control) -> Vec<u8> {
    let tak_control = wire::TakControl {
        min_proto_version: *control.versions.start(),
        max_proto_version: *control.versions.end(),
        contact_uid: control.uid.clone().unwrap_or_default(),
        extension_ids: Vec::new(),
    };
    wire::TakMessage { tak_control: Some(tak_control), cot_event: None }.encode_to_vec()
}

pub(crate) fn decode(payload: &[u8]) -> Result<(Option<Control>, Option<Event>), Error> {
    let message = wire::TakMessage::decode(payload)
        .map_err(|cause| Error::BadProtobuf(excerpt(&cause.to_string())))?;
    let control = message.tak_control.map(|control| Control {
        versions: control.min_proto_version.max(1)..=control.max_proto_version.max(1),
        uid: Some(control.contact_uid).filter(|uid| !uid.is_empty()),
    });
    Ok((control, message.cot_event.map(decode_event).transpose()?))
}

fn decode_event(event: wire::CotEvent) -> Result<Event, Error> {
    let time = |millis: u64| Timestamp::from_millis(millis.try_into().unwrap_or(i64::MAX));
    let wire::CotEvent { lat, lon, hae, ce, le, .. } = event;
    let mut draft = Draft::new(&event.uid, &event.r#type, Timestamp::MIN, Duration::ZERO)
        .times(time(event.send_time), time(event.start_time), time(event.stale_time))
        .how(&event.how)
        .at(Point { lat, lon, hae, ce, le }.checked()?);
    let optional = [
        ("access", event.access),
        ("qos", event.qos),
        ("opex", event.opex),
        ("caveat", event.caveat),
        ("releasableTo", event.releaseable_to),
    ];
    for (name, value) in optional.into_iter().filter(|(_, value)| !value.is_empty()) {
        draft = draft.set(name, value);
    }
    detail::decode(event.detail.unwrap_or_default(), draft)?.finish()
}
