//! The operator's own alert: repeated until cancelled, with a record of what carried it.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Timestamp, view::AlertType};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Ack, LinkId};

/// Half the alert's stale time, so that one lost copy does not make it expire in ATAK.
const REPEAT: Duration = Duration::from_secs(5);

/// A link that has not reported a repeat by then no longer counts as carrying the alert.
const ANSWER_LIMIT: Duration = Duration::from_secs(3);

/// The four standard alerts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum EmergencyKind {
    /// 911 Alert.
    NineOneOne,
    /// Ring The Bell.
    RingTheBell,
    /// Troops In Contact.
    InContact,
    /// Geo-fence Breached.
    Geofence,
}

impl EmergencyKind {
    pub(crate) const ALL: [Self; 4] =
        [Self::NineOneOne, Self::RingTheBell, Self::InContact, Self::Geofence];

    /// Its type and name on the wire.
    pub fn alert_type(self) -> AlertType {
        match self {
            Self::NineOneOne => AlertType::NINE_ONE_ONE,
            Self::RingTheBell => AlertType::RING_THE_BELL,
            Self::InContact => AlertType::IN_CONTACT,
            Self::Geofence => AlertType::GEOFENCE,
        }
    }
}

/// The part of the operator's alert that is stored across restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    /// Which alert.
    pub kind: EmergencyKind,
    /// When it was raised.
    pub raised: Timestamp,
    /// The operator has cancelled it, but no link has carried that yet.
    pub cancelling: bool,
}

/// One link by which the operator's alert has gone in the last seconds, and what that proves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Carrier {
    /// Such as `LAN (wlan0)`. It is only for showing.
    pub label: String,
    /// What the link's report proves.
    pub ack: Ack,
    /// Some device has lately been heard on the link.
    pub has_listeners: bool,
}

/// A link's report of the operator's alert.
#[derive(Clone, Copy, Debug)]
struct Sending {
    link: Option<LinkId>,
    /// The report was for the latest repeat.
    is_latest: bool,
}

/// The operator's alert, and how its sending goes.
#[derive(Debug)]
pub struct Emergency {
    /// The alert.
    pub call: Call,
    /// Why no link is carrying it, when none is.
    pub problem: Option<String>,
    /// By their labels.
    carriers: BTreeMap<Arc<str>, Sending>,
    /// The last send error from a link.
    failure: Option<String>,
    /// When to check which links sent the latest repeat.
    review: Option<Instant>,
    due: Instant,
}

impl Emergency {
    pub(crate) fn new(now: Instant, call: Call) -> Self {
        Self {
            call,
            problem: None,
            carriers: BTreeMap::new(),
            failure: None,
            review: None,
            due: now,
        }
    }

    /// The labels of the links that sent it recently, such as `LAN (wlan0)`.
    pub fn carriers(&self) -> impl Iterator<Item = &str> {
        self.carriers.keys().map(|label| &**label)
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = (&str, LinkId)> {
        self.carriers.iter().filter_map(|(label, sending)| Some((&**label, sending.link?)))
    }

    pub(crate) fn due(&self) -> Instant {
        self.review.map_or(self.due, |review| review.min(self.due))
    }

    pub(crate) fn hurry(&mut self, now: Instant) {
        self.due = now;
    }

    /// Whether to send it now.
    pub(crate) fn poll(&mut self, now: Instant) -> bool {
        if self.review.take_if(|review| *review <= now).is_some() {
            self.carriers.retain(|_, sending| sending.is_latest);
            if self.carriers.is_empty() && self.problem.is_none() {
                self.problem = self.failure.take().or_else(|| Some("no link has taken it".into()));
            }
        }
        if now < self.due {
            return false;
        }
        self.due = now + REPEAT;
        self.carriers.values_mut().for_each(|sending| sending.is_latest = false);
        self.review = Some(now + ANSWER_LIMIT);
        true
    }

    /// Records that no link could be given the alert.
    pub(crate) fn set_unsent(&mut self, why: String) {
        self.carriers.clear();
        self.problem = Some(why);
    }

    pub(crate) fn handle_outcome(
        &mut self,
        link: Option<LinkId>,
        outcome: Result<Arc<str>, String>,
    ) {
        match outcome {
            Ok(label) => {
                self.carriers.insert(label, Sending { link, is_latest: true });
                self.problem = None;
            }
            Err(why) if self.carriers.is_empty() => self.problem = Some(why),
            Err(why) => self.failure = Some(why),
        }
    }
}
