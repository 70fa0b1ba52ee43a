//! The connections by which bridged devices can be sent direct messages.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::Uid;
use picket_cot::Event;
use tokio::sync::watch;

use super::{
    audience::ConnectionId,
    secondary::{Retry, Secondaries},
    users::Users,
};

/// The limit is low, because the server sends every broadcast to each proxy connection.
const MAX_PROXIES: usize = 32;

/// A device counts as present this long after its report expires, so that one lost report does not
/// close its connection.
const GRACE: Duration = Duration::from_secs(60);
const MAX_LEASE: Duration = Duration::from_secs(10 * 60);

/// The wait before a connection opens. In that time the server says who else has its names, and
/// finishes with an earlier connection that had them.
const OPEN_DELAY: Duration = Duration::from_secs(1);

/// Call [`Self::review`] after each change, and at [`Self::poll_timeout`].
#[derive(Default)]
pub(super) struct Proxies {
    pub(super) users: Users,
    all: BTreeMap<Uid, Proxy>,
}

struct Proxy {
    latest: Arc<Event>,
    origin: Uid,
    until: Instant,
    connection: Option<Open>,
    retry: Retry,
    /// Another connection has its uid or its callsign.
    is_displaced: bool,
}

struct Open {
    id: ConnectionId,
    /// The server learns a connection's callsign only once, so these all have the same.
    reports: watch::Sender<Arc<Event>>,
    is_introduced: bool,
}

/// What the link knows that decides which connections stay.
pub(super) struct Conditions<'a> {
    /// Whether the devices of an origin may have connections.
    pub(super) admits: &'a dyn Fn(&Uid) -> bool,
    pub(super) operator_callsign: &'a str,
    /// Two connections with one uid share its messages, and one can close without harm to the other.
    pub(super) shares_routes: bool,
}

/// How long the device of `report` counts as present.
pub(super) fn lease(report: &Event) -> Duration {
    report.lifetime().min(MAX_LEASE) + GRACE
}

impl Proxies {
    /// How many can be sent direct messages.
    pub(super) fn connected(&self) -> usize {
        let placed = self.all.values().filter(|proxy| !proxy.is_displaced);
        placed.filter_map(|proxy| proxy.connection.as_ref()).filter(|it| it.is_introduced).count()
    }

    /// Whether the device `uid` is present on this side of the bridge.
    pub(super) fn has(&self, now: Instant, uid: &str) -> bool {
        self.all.get(uid).is_some_and(|proxy| now < proxy.until)
    }

    /// Takes a device's report, and says whether its proxy connection will send it.
    pub(super) fn send(&mut self, now: Instant, report: &Arc<Event>, origin: Uid) -> bool {
        let (latest, until) = (report.clone(), now + lease(report));
        let Some(proxy) = self.all.get_mut(report.uid()) else {
            if self.all.len() < MAX_PROXIES {
                let retry = Retry::at(now + OPEN_DELAY);
                let proxy =
                    Proxy { latest, origin, until, connection: None, retry, is_displaced: false };
                self.all.insert(report.uid().into(), proxy);
            }
            return false;
        };
        (proxy.latest, proxy.origin, proxy.until) = (latest, origin, until);
        let open = proxy.connection.as_ref().filter(|_| !proxy.is_displaced && !proxy.is_renamed());
        open.inspect(|open| drop(open.reports.send_replace(report.clone())))
            .is_some_and(|it| it.is_introduced)
    }

    /// The device `uid` has left this side of the bridge.
    pub(super) fn end_lease(&mut self, now: Instant, uid: &str) {
        self.all.get_mut(uid).into_iter().for_each(|proxy| proxy.until = now);
    }

    pub(super) fn handle_introduced(&mut self, id: ConnectionId) {
        let open = self.all.values_mut().filter_map(|proxy| proxy.connection.as_mut());
        open.filter(|open| open.id == id).for_each(|open| open.is_introduced = true);
    }

    pub(super) fn handle_end(&mut self, now: Instant, id: ConnectionId) {
        for (uid, proxy) in &mut self.all {
            if let Some(open) = proxy.connection.take_if(|open| open.id == id) {
                proxy.retry.back_off(now);
                if open.is_introduced {
                    self.users.expect_notice(now, uid.clone());
                }
            }
        }
    }

    /// Opens and closes connections.
    pub(super) fn review(
        &mut self,
        now: Instant,
        conditions: &Conditions<'_>,
        connections: &mut Secondaries,
    ) {
        let mut callsigns: Vec<_> = self.all.values().filter_map(Proxy::callsign_in_use).collect();
        callsigns.push(conditions.operator_callsign.into());
        self.all.retain(|uid, proxy| {
            let is_on_server = self.users.has_names_of(now, &proxy.latest);
            let is_admitted = (conditions.admits)(&proxy.origin);
            let is_wanted = is_admitted && now < proxy.until;
            let stays_open = if is_on_server {
                // Closing it would delete the route of the device's own connection.
                is_admitted
                    && !conditions.shares_routes
                    && proxy.connection.as_ref().is_some_and(|it| it.is_introduced)
            } else {
                // When the other connection closed, this one lost its route.
                is_wanted && !proxy.is_displaced && !proxy.is_renamed()
            };
            if let Some(open) = proxy.connection.take_if(|_| !stays_open) {
                connections.close(open.id);
                if open.is_introduced {
                    self.users.expect_notice(now, uid.clone());
                }
                proxy.retry = Retry::at(now + OPEN_DELAY);
            }
            let callsign = proxy.latest.callsign().unwrap_or_default().to_owned();
            let is_closed = proxy.connection.is_none();
            proxy.is_displaced = is_on_server || (is_closed && callsigns.contains(&callsign));
            if proxy.is_displaced {
                proxy.retry = Retry::at(now + OPEN_DELAY);
            } else if is_wanted && is_closed && proxy.retry.due <= now {
                let (reports, receiver) = watch::channel(proxy.latest.clone());
                proxy.connection = Some(Open {
                    id: connections.open(Some(receiver)),
                    reports,
                    is_introduced: false,
                });
                callsigns.push(callsign);
            }
            is_wanted || proxy.connection.is_some()
        });
    }

    /// When a connection is next to be opened.
    pub(super) fn poll_timeout(&self) -> Option<Instant> {
        let waiting = self.all.values().filter(|it| it.connection.is_none() && !it.is_displaced);
        waiting.map(|proxy| proxy.retry.due).min()
    }
}

impl Proxy {
    fn callsign_in_use(&self) -> Option<String> {
        Some(self.connection.as_ref()?.reports.borrow().callsign()?.into())
    }

    fn is_renamed(&self) -> bool {
        self.connection.is_some() && self.callsign_in_use().as_deref() != self.latest.callsign()
    }
}
