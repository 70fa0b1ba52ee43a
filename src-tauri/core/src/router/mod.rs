//! The one path of every event: the log, then the picture, then the links.

mod admission;
mod alerts;
mod authority;
mod bridging;
mod catch_up;
mod chat;
mod delivering;
mod links;
mod marks;
mod outcomes;
mod output;
mod owing;
mod receiving;
mod sending;
mod signed_versions;
mod standalone;

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now, Timestamp};

pub use output::{CommandError, Ignored, MessageSource, Output, Record};
pub use receiving::SEALED_TYPE;
pub use signed_versions::SignedVersion;
pub use standalone::{ForwardedEvent, OutboxEntry};

use crate::{
    CatchUp, LinkId, LinkProfile, Log, Mode, Operator, Source, Trust, Uid,
    alerts::Alerts,
    beacon::Beacon,
    contacts::{Contacts, Device},
    dedup::DedupCache,
    emergency::Emergency,
    link_state::LinkState,
    log::{Header, LogClock},
    picture::{CLOCK_TOLERANCE, Limits, Picture},
    route::Policy,
    signature::SigningKey,
};

/// How often expired entries are removed from the log.
const UPKEEP_INTERVAL: Duration = Duration::from_hours(1);

/// A node's protocol state. It is told what happened and when, and says what to do.
///
/// Declare each link with [`Self::declare_link`]. Tell it of links, events and outcomes with the `handle_*` methods, and call
/// [`Self::handle_timeout`] when [`Self::poll_timeout`] says. After each of those, take every
/// [`Self::poll_output`]: first store the records, and only then transmit.
#[derive(Debug)]
pub struct Router {
    operator: Operator,
    signing_key: Option<SigningKey>,
    policy: Policy,
    log: Log,
    clock: LogClock,
    /// Nothing else writes to its log, which is in memory.
    is_standalone: bool,
    upkeep_due: Option<Instant>,
    /// The links that are up, and those that are owed events while they are down.
    links: BTreeMap<LinkId, LinkState>,
    declared: BTreeMap<LinkId, links::Declaration>,
    /// The link with [`Trust::Team`], which shares the log.
    team: LinkId,
    seen: DedupCache,
    picture: Picture,
    contacts: Contacts,
    alerts: Alerts,
    beacon: Beacon,
    emergency: Option<Emergency>,
    marks: marks::Marks,
    signed_versions: BTreeMap<Uid, SignedVersion>,
    bridge: bridging::Bridge,
    /// Forwarded events that wait for an upstream to be configured, each with whether the upstream
    /// still needs it.
    restored: Vec<(Header, bool)>,
    last_stamp: Timestamp,
    /// The operator's latest position report, while it is current.
    last_report: Option<Arc<Event>>,
    /// The latest repeat of the operator's alert, while it is active.
    last_call: Option<Arc<Event>>,
    outputs: VecDeque<Output>,
    message_sources: Vec<MessageSource>,
}

impl Router {
    /// A router with no links, an empty picture, and a log of its own in memory.
    pub fn new(now: Now, operator: Operator, policy: Policy) -> Self {
        Self { is_standalone: true, ..Self::with_log(now, operator, policy, Log::in_memory()) }
    }

    /// A router on a log that outlasts it, and that the mesh's relay shares. Restore what was stored,
    /// and then call [`Self::resume`]. Store its records together with [`Log::mark_saved`].
    pub fn with_log(now: Now, operator: Operator, policy: Policy, log: Log) -> Self {
        let clock = log.clock(now);
        let reading = clock.read(now.instant);
        log.review_jump((log.latest_reading().unwrap_or(reading), reading), now.utc);
        log.keep_time(reading, now.utc);
        Self {
            operator,
            signing_key: None,
            policy,
            log,
            clock,
            is_standalone: false,
            upkeep_due: None,
            links: BTreeMap::new(),
            declared: BTreeMap::new(),
            team: LinkId::Mesh,
            seen: DedupCache::new(),
            picture: Picture::new(Limits::default()),
            contacts: Contacts::new(),
            alerts: Alerts::default(),
            beacon: Beacon::new(now.instant),
            emergency: None,
            marks: marks::Marks::default(),
            signed_versions: BTreeMap::new(),
            bridge: bridging::Bridge::default(),
            restored: Vec::new(),
            last_stamp: Timestamp::MIN,
            last_report: None,
            last_call: None,
            outputs: VecDeque::new(),
            message_sources: Vec::new(),
        }
    }

    /// Who and where the operator is.
    pub fn operator(&self) -> &Operator {
        &self.operator
    }

    /// Its log.
    pub fn log(&self) -> &Log {
        &self.log
    }

    /// The devices that have been heard in the last hour, and the members of the mesh.
    pub fn devices(&self, now: Now) -> Vec<Device> {
        self.contacts.all(now.instant)
    }

    /// Everything on the map.
    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    /// The picture, to restore it and to follow its changes.
    pub fn picture_mut(&mut self) -> &mut Picture {
        &mut self.picture
    }

    /// Takes new settings. Others hear at once of a change to the operator.
    pub fn configure(&mut self, now: Now, operator: Operator, policy: Policy) {
        self.beacon.apply_rate(operator.rate());
        if !operator.follows(&self.operator) || policy.mode != self.policy.mode {
            self.last_report = None;
            self.hurry(now.instant);
        }
        self.operator = operator;
        let before = std::mem::replace(&mut self.policy, policy);
        if before == policy {
            return;
        } else if (before.mode, policy.mode) == (Mode::Active, Mode::Listen) {
            // The links drop what they were handed, and will never answer for it.
            self.links.values_mut().for_each(|state| state.in_flight.clear());
        }
        self.release_held(None, None);
        // A crossing may have opened.
        for link in self.links.keys().copied().collect::<Vec<_>>() {
            let LinkProfile { trust, catch_up, .. } = self.profile(link);
            if trust == Trust::Client {
                continue;
            }
            self.reopen(now, link, |router, source| {
                // A link that keeps nothing has no use for what the operator shared before.
                let is_wanted = catch_up != CatchUp::Nothing || source.link.is_some();
                is_wanted && !router.could_route(&before, source, link)
            });
        }
    }

    /// Ages the picture, and sends whatever is due.
    pub fn handle_timeout(&mut self, now: Now) {
        self.keep_time(now);
        self.picture.handle_timeout(now.instant);
        self.repeat_emergency(now);
        if self.upkeep_due.take_if(|due| *due <= now.instant).is_some() {
            self.maintain_log(now);
        }
        for link in self.links.keys().copied().collect::<Vec<_>>() {
            self.release(now.instant, link);
        }
        let rate = self.operator.rate();
        if self.reports() && self.beacon.poll(now.instant, rate) {
            let time = self.stamp(now);
            let draft = self.operator.report(time, rate.lifetime);
            // While the alert stands, others take no unsigned position. Some may have missed its end.
            let is_calling = self.emergency.is_some()
                || self.log.read(|tx| tx.has_cancelled(&self.operator.uid));
            let report =
                if is_calling { self.sign(draft, None) } else { draft.finish().map(Arc::new) };
            if let Ok(report) = report {
                let (report, source) =
                    (self.last_report.insert(report).clone(), Source::operator());
                self.dispatch(now.instant, &report, &source, None, self.onward(&source).collect());
            }
        }
    }

    /// When to call [`Self::handle_timeout`] next.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let report = self.reports().then(|| self.beacon.due());
        let alert = self.emergency.as_ref().map(Emergency::due);
        let own = [self.picture.poll_timeout(), report, alert, self.upkeep_due];
        own.into_iter().flatten().chain(self.links.values().filter_map(LinkState::due)).min()
    }

    /// Sends the operator's report and alert without the usual wait.
    pub fn hurry(&mut self, now: Instant) {
        self.beacon.hurry(now);
        self.emergency.iter_mut().for_each(|emergency| emergency.hurry(now));
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// How the messages came that have been received since the last call. Take these with the
    /// outputs, and store them after the records. A router with a log of its own gives none.
    pub fn take_message_sources(&mut self) -> Vec<MessageSource> {
        std::mem::take(&mut self.message_sources)
    }

    fn reports(&self) -> bool {
        self.policy.mode == Mode::Active && self.links.values().any(|state| state.connected)
    }

    fn keep_time(&mut self, now: Now) {
        self.log.advance(&mut self.clock, now);
        self.log.keep_time(self.clock.read(now.instant), now.utc);
    }

    fn maintain_log(&mut self, now: Now) {
        self.give_up(now.instant);
        self.renew_marks(now);
        let reading = self.clock.read(now.instant);
        let has_events = self.log.write(|tx| tx.expire(reading));
        // The mesh adds to a log that it shares.
        self.upkeep_due =
            (has_events || !self.is_standalone).then(|| now.instant + UPKEEP_INTERVAL);
    }

    /// A time for one of the operator's events, later than the last, so that receivers can order them.
    fn stamp(&mut self, now: Now) -> Timestamp {
        let next = self.last_stamp + Duration::from_millis(1);
        // After the clock is corrected, do not continue from the old, wrong time.
        self.last_stamp =
            if next.since(now.utc) > CLOCK_TOLERANCE { now.utc } else { next.max(now.utc) };
        self.last_stamp
    }

    fn store(&mut self, record: Record) {
        self.outputs.push_back(Output::Store(record));
    }
}
