//! What only Pickets say to each other: who has a radio, and signed alerts.

use picket_core::{
    Fix,
    signature::{self, Signature, UID_PREFIX},
};
use picket_cot::{
    Event, Point, Timestamp,
    view::{Alert, Presence},
};
use prost::Message;

use super::{
    Payload, numbered,
    version_2::{ALERTS, CANCELLATION, alert_number},
};
use crate::wire::{Hello, Picket, SignedAlert, picket::Content, port, text};

/// Others use private ports too. The last byte is the version.
const MAGIC: &[u8] = b"PK\x01";
const MAX_BYTES: usize = 231;

pub(crate) enum Word {
    Hello { uid: String, bridges: bool, wants_answer: bool },
    Alert(Box<Event>),
}

pub(crate) fn write_hello(uid: &str, bridges: bool, wants_answer: bool) -> Option<Payload> {
    let uid = hex::decode(uid.strip_prefix(UID_PREFIX)?).ok()?;
    write(Content::Hello(Hello { uid, bridges, wants_answer }))
}

/// `None` unless a Picket has signed `event`, and it can be made again from the packet.
pub(crate) fn write_alert(event: &Event) -> Option<Payload> {
    let event = signature::as_signed(event)?;
    let Signature { raised, key, value } = Signature::read(&event)?;
    let known = |number| (number != Point::UNKNOWN).then_some(number);
    let (point, remarks) = (event.point(), event.remarks().unwrap_or_default());
    let fix_time =
        remarks.rsplit(' ').next().and_then(|last| Timestamp::parse(last.trim_end_matches('.')));
    let alert = SignedAlert {
        kind: alert_number(&event),
        key,
        signature: value,
        time: event.time().millis(),
        raised: raised?.millis(),
        latitude: point.lat,
        longitude: point.lon,
        hae: known(point.hae),
        ce: known(point.ce),
        le: known(point.le),
        callsign: event.detail("emergency")?.text().as_bytes().into(),
        fix_time: fix_time.map(Timestamp::millis),
    };
    rebuild(&alert).and_then(|_| write(Content::Alert(alert)))
}

/// `None` for what is not Picket's, and for an alert whose signature is not good.
pub(crate) fn read(payload: &[u8]) -> Option<Word> {
    Some(match Picket::decode(payload.strip_prefix(MAGIC)?).ok()?.content? {
        Content::Hello(Hello { uid, bridges, wants_answer }) => Word::Hello {
            uid: format!("{UID_PREFIX}{}", hex::encode_upper(uid)),
            bridges,
            wants_answer,
        },
        Content::Alert(alert) => Word::Alert(rebuild(&alert)?.into()),
    })
}

fn rebuild(alert: &SignedAlert) -> Option<Event> {
    let [time, raised] = [alert.time, alert.raised].map(Timestamp::from_millis);
    let signature =
        Signature { raised: Some(raised), key: alert.key.clone(), value: alert.signature.clone() };
    let [hae, ce, le] = [alert.hae, alert.ce, alert.le].map(|it| it.unwrap_or(Point::UNKNOWN));
    let point = Point { lat: alert.latitude, lon: alert.longitude, hae, ce, le };
    let (uid, callsign) = (signature.claimed_signer()?, text(&alert.callsign));
    let from = Presence { uid: &uid, callsign: &callsign, team: "", role: "", point };
    let draft = if alert.kind == CANCELLATION {
        Alert::draft_cancel(&from, time)
    } else {
        let caveat = alert.fix_time.map(|time| Fix::lost_remark(Timestamp::from_millis(time)));
        numbered(&ALERTS, alert.kind)?.alert_type().draft(&from, raised, time).with_all(caveat)
    };
    signature::as_signed(&signature.attach(&draft.finish().ok()?).ok()?)
}

fn write(content: Content) -> Option<Payload> {
    let payload = [MAGIC, &Picket { content: Some(content) }.encode_to_vec()].concat();
    (payload.len() <= MAX_BYTES).then_some((port::PICKET, payload))
}
