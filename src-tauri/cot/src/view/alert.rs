//! Emergency alerts and their cancellations.

use std::time::Duration;

use super::{Kind, Presence};
use crate::{Draft, Element, Event, Tag, Timestamp};

const CANCEL: &str = "b-a-o-can";
const UID_SUFFIX: &str = "-9-1-1";
const CALLSIGN_SUFFIX: &str = "-Alert";

/// Alerts that one cancellation may name. A device has only one.
const MAX_CANCELLED: usize = 4;

/// As ATAK writes it. Receivers keep an alert until it is cancelled, whatever this says.
const LIFETIME: Duration = Duration::from_secs(10);

/// One of the four standard alerts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AlertType {
    /// Its CoT type.
    pub cot_type: &'static str,
    /// Its name, in the exact words that TAK Server repeats.
    pub name: &'static str,
}

impl AlertType {
    /// A call for help.
    pub const NINE_ONE_ONE: Self = Self { cot_type: "b-a-o-tbl", name: "911 Alert" };
    /// A call for everyone's attention.
    pub const RING_THE_BELL: Self = Self { cot_type: "b-a-o-pan", name: "Ring The Bell" };
    /// Under attack.
    pub const IN_CONTACT: Self = Self { cot_type: "b-a-o-opn", name: "Troops In Contact" };
    /// A boundary has been crossed.
    pub const GEOFENCE: Self = Self { cot_type: "b-a-g", name: "Geo-fence Breached" };

    const ALL: [Self; 4] =
        [Self::NINE_ONE_ONE, Self::RING_THE_BELL, Self::IN_CONTACT, Self::GEOFENCE];

    /// This alert, first `raised` then, from where the sender is now.
    pub fn draft(self, from: &Presence<'_>, raised: Timestamp, time: Timestamp) -> Draft {
        let placed = !from.point.is_nowhere();
        Draft::new(&Alert::uid_of(from.uid), self.cot_type, time, LIFETIME)
            .how(if placed { Draft::HOW_ENTERED } else { Draft::HOW_UNVERIFIED })
            .at(from.point)
            .with(from.link().set("production_time", raised))
            .with(
                Tag::new("contact")
                    .set("callsign", format_args!("{}{CALLSIGN_SUFFIX}", from.callsign)),
            )
            .with(Tag::new("emergency").set("type", self.name).text(from.callsign))
            .with_all((!placed).then(|| Tag::new("remarks").text("Position unknown")))
    }
}

/// An alert, or the end of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Alert<'a> {
    /// Somebody needs help or attention.
    Raised {
        /// What kind, such as `911 Alert`. It may be free text.
        name: &'a str,
        /// Their device, which the alert's own uid does not always reveal.
        sender: Option<&'a str>,
        /// Their name.
        callsign: Option<String>,
    },
    /// It is over.
    Cancelled {
        /// Uids that the alert may have: the event's own, and any that it links to.
        uids: Vec<&'a str>,
    },
}

impl<'a> Alert<'a> {
    /// The alert that `event` is, if it is one.
    pub fn read(event: &'a Event) -> Option<Self> {
        let emergency = (event.kind() == Kind::Alert).then(|| event.detail("emergency"))?;
        let mut links = event.details_named("link");
        if event.cot_type() == CANCEL || emergency.is_some_and(|emergency| emergency.flag("cancel"))
        {
            let alerts = links
                .filter(|link| link.value("type").is_some_and(|linked| linked.starts_with("b-a-")));
            let uids = [event.uid()].into_iter().chain(alerts.filter_map(|link| link.value("uid")));
            return Some(Self::Cancelled { uids: uids.take(MAX_CANCELLED).collect() });
        }
        let standard = AlertType::ALL.iter().find(|standard| standard.cot_type == event.cot_type());
        let name = emergency.and_then(|emergency| emergency.value("type"));
        let text = emergency
            .map(Element::text)
            .map(|text| text.trim().to_owned())
            .filter(|text| !text.is_empty());
        let labelled =
            event.callsign().map(|label| label.trim_end_matches(CALLSIGN_SUFFIX).to_owned());
        Some(Self::Raised {
            name: name.or(standard.map(|standard| standard.name)).unwrap_or("Alert"),
            sender: links
                .find_map(|link| link.value("uid"))
                .or_else(|| Self::device_of(event.uid())),
            callsign: text.or(labelled),
        })
    }

    /// The uid of the one alert that the device `uid` can have.
    pub fn uid_of(uid: &str) -> String {
        format!("{uid}{UID_SUFFIX}")
    }

    /// The device whose alert has this uid, if the uid says.
    pub fn device_of(uid: &str) -> Option<&str> {
        uid.strip_suffix(UID_SUFFIX)
    }

    /// Whether `later` repeats the alert `earlier`, rather than being a new call after a
    /// cancellation that was missed, or a change of type.
    pub fn is_repeat(earlier: &Event, later: &Event) -> bool {
        // Only Picket says when an alert began. Others repeat theirs within seconds, or never.
        const LONGEST_GAP: Duration = Duration::from_secs(5 * 60);
        let says_when =
            later.detail("link").is_some_and(|link| link.value("production_time").is_some());
        Self::has_same_form(earlier, later)
            && (says_when || later.time().since(earlier.time()) < LONGEST_GAP)
    }

    /// Whether two alerts have the same type and name, and began at the same time if they say when.
    pub fn has_same_form(one: &Event, other: &Event) -> bool {
        let form = |event| {
            let value = |element, name| Event::detail(event, element)?.value(name);
            (event.cot_type(), value("emergency", "type"), value("link", "production_time"))
        };
        form(one) == form(other)
    }

    /// A cancellation of whatever came before `alert` under its uid.
    pub fn draft_cancel_before(alert: &Event) -> Draft {
        let time = Timestamp::from_millis(alert.time().millis().saturating_sub(1));
        let callsign = alert.detail("emergency").map(Element::text).unwrap_or_default();
        cancellation(alert.uid(), &callsign, time)
    }

    /// The end of the sender's alert. It holds no position.
    pub fn draft_cancel(from: &Presence<'_>, time: Timestamp) -> Draft {
        cancellation(&Self::uid_of(from.uid), from.callsign, time)
    }
}

fn cancellation(uid: &str, callsign: &str, time: Timestamp) -> Draft {
    Draft::new(uid, CANCEL, time, LIFETIME)
        .how(Draft::HOW_ENTERED)
        .with(Tag::new("emergency").set("cancel", true).text(callsign))
}
