//! Events in the shapes that TAK clients send. Each carries a label, by which it is known on arrival.

use std::time::Duration;

use picket_cot::Timestamp;
use picket_links::Clock;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Sample {
    /// A person's position report.
    Position,
    /// An aircraft from a feed.
    Track,
    Chat,
    Alert,
}

impl Sample {
    /// An event about the `subject`th of its kind, dated now.
    pub(crate) fn write(self, subject: usize, label: &str) -> String {
        let (uid, cot_type, detail) = match self {
            Self::Position => (format!("ANDROID-{subject:016x}"), "a-f-G-U-C", position(label)),
            Self::Track => (format!("ICAO-{subject:06X}"), "a-n-A-C-F", track(label)),
            Self::Chat => (format!("GeoChat.heron.All Chat Rooms.{label}"), "b-t-f", chat(label)),
            Self::Alert => (format!("caller-{subject}-9-1-1"), "b-a-o-tbl", alert(label)),
        };
        let time = now();
        let stale = time + Duration::from_secs(600);
        let (lat, lon) =
            (46.0 + (subject % 317) as f64 / 317.0, 7.0 + (subject % 331) as f64 / 331.0);
        format!(
            r#"<event version="2.0" uid="{uid}" type="{cot_type}" how="m-g" time="{time}" start="{time}" stale="{stale}"><point lat="{lat:.7}" lon="{lon:.7}" hae="1032.4" ce="4.9" le="9999999.0"/><detail>{detail}</detail></event>"#
        )
    }
}

pub(crate) fn now() -> Timestamp {
    Clock::utc()
}

fn position(label: &str) -> String {
    format!(
        r#"<takv os="34" version="5.2.0.4" device="PIXEL 8" platform="ATAK-CIV"/><contact endpoint="*:-1:stcp" callsign="{label}"/><uid Droid="HERON"/><precisionlocation altsrc="GPS" geopointsrc="GPS"/><__group role="Team Member" name="Cyan"/><status battery="87"/><track course="184.25" speed="1.31"/>"#
    )
}

fn track(label: &str) -> String {
    format!(r#"<contact callsign="{label}"/><track course="271.0" speed="118.3"/>"#)
}

fn chat(label: &str) -> String {
    format!(
        r#"<__chat parent="RootContactGroup" groupOwner="false" messageId="{label}" chatroom="All Chat Rooms" id="All Chat Rooms" senderCallsign="HERON"><chatgrp uid0="heron" uid1="All Chat Rooms" id="All Chat Rooms"/></__chat><link uid="heron" type="a-f-G-U-C" relation="p-p"/><remarks source="BAO.F.ATAK.heron" to="All Chat Rooms">At the second bridge, and going on to the hut</remarks>"#
    )
}

fn alert(label: &str) -> String {
    format!(r#"<contact callsign="{label}"/><emergency type="911 Alert">HERON</emergency>"#)
}
