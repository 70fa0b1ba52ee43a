//! Events to test with.

use std::time::{Duration, Instant};

use picket_cot::{Element, Event, Now, Timestamp, Version, mesh};

pub(crate) const TIMES: &str = r#"time="2026-05-01T10:00:00.000Z" start="2026-05-01T10:00:00.000Z" stale="2026-05-01T10:01:15.000Z""#;

pub(crate) fn xml(uid: &str, cot_type: &str, detail: &str) -> String {
    format!(
        r#"<event version="2.0" uid="{uid}" type="{cot_type}" how="m-g" {TIMES}><point lat="47.1" lon="8.2" hae="512" ce="5" le="9999999"/><detail>{detail}</detail></event>"#
    )
}

pub(crate) fn typed(cot_type: &str, detail: &str) -> Event {
    Event::from_xml(&xml("KESTREL-1", cot_type, detail)).unwrap()
}

pub(crate) fn with_detail(detail: &str) -> Event {
    typed("a-f-G-U-C", detail)
}

pub(crate) fn through_protobuf(event: &Event) -> Event {
    mesh::decode(&mesh::encode(event, Version::Protobuf, None)).unwrap().event.unwrap()
}

/// The details in a form that does not depend on the order of children or attributes.
pub(crate) fn meaning(event: &Event) -> Vec<String> {
    fn spell(element: Element<'_>) -> String {
        let mut attributes: Vec<_> = element.attributes().collect();
        attributes.sort_unstable();
        let children: Vec<_> = element.children().map(spell).collect();
        format!("{} {attributes:?} {:?} {children:?}", element.name(), element.text())
    }
    let mut details: Vec<_> = event.details().map(spell).collect();
    details.sort();
    details
}

pub(crate) fn start() -> Now {
    Now { instant: Instant::now(), utc: Timestamp::parse("2026-05-01T10:00:00Z").unwrap() }
}

pub(crate) const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}
