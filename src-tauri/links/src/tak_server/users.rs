//! The devices that are on the server by themselves.
//!
//! Of two connections with one uid or callsign the later gets the direct messages, and when either
//! closes, neither does. So no proxy connection may take such a device's names.

use std::time::{Duration, Instant};

use picket_core::{TtlCache, Uid, signature::UID_PREFIX};
use picket_cot::Event;

use super::proxies::lease;

const MAX_USERS: usize = 10_000;

/// No lease is longer.
const MAX_AGE: Duration = Duration::from_hours(1);

/// The server announces the end of a connection within this time.
const NOTICE_WITHIN: Duration = Duration::from_secs(5);

pub(super) struct Users {
    /// Each one's callsign, and when it is taken to have left.
    present: TtlCache<Uid, (String, Instant)>,
    /// Devices whose proxy connection has just ended.
    closed: TtlCache<Uid, ()>,
}

impl Default for Users {
    fn default() -> Self {
        Self {
            present: TtlCache::new(MAX_AGE, MAX_USERS),
            closed: TtlCache::new(NOTICE_WITHIN, MAX_USERS),
        }
    }
}

impl Users {
    /// Takes any event from the server.
    pub(super) fn handle_event(&mut self, now: Instant, event: &Event) {
        let is_bridge = |name: &str| name.starts_with(UID_PREFIX) && name != event.uid();
        if event.is_device() && event.has_endpoint() && !event.flow_tag_names().any(is_bridge) {
            let callsign = event.callsign().unwrap_or_default().into();
            self.present.insert(now, event.uid().into(), (callsign, now + lease(event)));
        }
    }

    /// The proxy connection of `uid` has ended.
    pub(super) fn expect_notice(&mut self, now: Instant, uid: Uid) {
        self.closed.insert(now, uid, ());
    }

    /// The server says that `uid` has left. Says whether that is about more than a proxy connection.
    pub(super) fn handle_departure(&mut self, now: Instant, uid: &Uid) -> bool {
        let is_expected = self.closed.get(now, uid).is_some();
        if is_expected {
            self.closed.remove(uid);
        } else {
            self.present.remove(uid);
        }
        !is_expected
    }

    pub(super) fn has_uid(&self, now: Instant, uid: &str) -> bool {
        self.present.get(now, uid).is_some_and(|(_, until)| now < *until)
    }

    /// Whether one of them has the uid or the callsign in `report`.
    pub(super) fn has_names_of(&self, now: Instant, report: &Event) -> bool {
        let is_named = |(callsign, until): &(String, Instant)| {
            now < *until && Some(&**callsign) == report.callsign()
        };
        self.has_uid(now, report.uid()) || self.present.iter(now).any(|(_, user)| is_named(user))
    }
}
