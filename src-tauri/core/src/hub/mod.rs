//! The one path of every event: dedup, then the picture, then routing.

mod alerts;
mod bridging;
mod catch_up;
mod chat;
mod marks;
mod output;
mod passages;
mod receiving;
mod sending;

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now, Timestamp};

pub use output::{Declined, Ignored, Output, Record};
pub use passages::Passage;

use crate::{
    LinkId, Mode, Operator, Source,
    alerts::Alerts,
    beacon::Beacon,
    contacts::Contacts,
    emergency::Emergency,
    picture::{CLOCK_TOLERANCE, Limits, Picture},
    post::Post,
    route::{Audience, Policy, Way, route},
    seen::Seen,
};

/// A node's protocol state. It is told what happened and when, and says what to do.
#[derive(Debug)]
pub struct Hub {
    operator: Operator,
    policy: Policy,
    links: BTreeSet<LinkId>,
    seen: Seen,
    picture: Picture,
    contacts: Contacts,
    alerts: Alerts,
    beacon: Beacon,
    emergency: Option<Emergency>,
    marks: marks::Marks,
    post: Post,
    bridge: bridging::Bridge,
    restored: passages::Restored,
    last_stamp: Timestamp,
    /// The operator's latest position report, while it is true.
    last_report: Option<Arc<Event>>,
    /// The latest repeat of the operator's alert, while that stands.
    last_call: Option<Arc<Event>>,
    outputs: VecDeque<Output>,
}

impl Hub {
    /// A hub with no links and an empty picture.
    pub fn new(now: Now, operator: Operator, policy: Policy) -> Self {
        Self {
            operator,
            policy,
            links: BTreeSet::new(),
            seen: Seen::new(),
            picture: Picture::new(Limits::default()),
            contacts: Contacts::new(),
            alerts: Alerts::default(),
            beacon: Beacon::new(now.instant),
            emergency: None,
            marks: marks::Marks::default(),
            post: Post::default(),
            bridge: bridging::Bridge::new(now.instant),
            restored: passages::Restored::default(),
            last_stamp: Timestamp::MIN,
            last_report: None,
            last_call: None,
            outputs: VecDeque::new(),
        }
    }

    /// Who and where the operator is.
    pub fn operator(&self) -> &Operator {
        &self.operator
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
        self.beacon.quicken(operator.rate());
        if !operator.follows(&self.operator) || policy.mode != self.policy.mode {
            self.last_report = None;
            self.hurry(now.instant);
        }
        if policy.mode != self.policy.mode {
            self.emergency.iter_mut().for_each(|emergency| emergency.echo_afresh(now.instant));
            if policy.mode == Mode::Listen {
                self.bridge.recall();
            }
        }
        self.operator = operator;
        let before = std::mem::replace(&mut self.policy, policy);
        // A crossing may have opened.
        for link in self.links.clone() {
            let way = Way { link, audience: Audience::Everyone, onboarded: true };
            if before != policy && !matches!(link, LinkId::Local(_)) {
                self.reopen(now, link, |source| route(&before, source, way).is_err());
            }
            if before.mode != policy.mode && !matches!(link, LinkId::Mesh | LinkId::Lan) {
                self.reshare(now, link);
            }
        }
    }

    /// A link has come up, or reaches somewhere new.
    pub fn handle_link_up(&mut self, now: Now, link: LinkId) {
        self.links.insert(link);
        self.connect_spool(now.instant, link);
        self.hurry(now.instant);
    }

    /// A link reaches nobody.
    pub fn handle_link_down(&mut self, now: Now, link: LinkId) {
        self.links.remove(&link);
        self.disconnect_spool(now.instant, link);
        // Chat for a server's users waits for it to come back.
        if !matches!(link, LinkId::Upstream(_)) {
            self.contacts.forget_link(link);
        }
        // If that was the alert's only way out, the operator must learn of it now.
        self.emergency.iter_mut().for_each(|emergency| emergency.hurry(now.instant));
    }

    /// Ages the picture, and sends whatever of the operator's is due.
    pub fn handle_timeout(&mut self, now: Now) {
        self.picture.handle_timeout(now.instant);
        self.release(now.instant);
        if self.emergency_due().is_some() {
            self.repeat_emergency(now);
        }
        let rate = self.operator.rate();
        if self.reports() && self.beacon.poll(now.instant, rate) {
            let time = self.stamp(now);
            if let Ok(report) = self.operator.report(time, rate.lifetime).finish() {
                let report = self.last_report.insert(Arc::new(report)).clone();
                self.dispatch(now.instant, &report, &Source::operator(), None);
            }
        }
        self.send_post(now);
    }

    /// When to call [`Self::handle_timeout`] next.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let report = self.reports().then(|| self.beacon.due());
        let alert = self.emergency_due();
        [self.picture.poll_timeout(), report, alert, self.post.poll_timeout(), self.bridge.due()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Sends the operator's report, alert and waiting letters without the usual wait.
    pub fn hurry(&mut self, now: Instant) {
        self.beacon.hurry(now);
        self.emergency.iter_mut().for_each(|emergency| emergency.hurry(now));
        self.post.wake(now);
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// A cancellation's echoes wait out a spell in Listen, rather than being used up unsent.
    fn emergency_due(&self) -> Option<Instant> {
        self.emergency
            .as_ref()
            .filter(|emergency| self.policy.mode == Mode::Active || !emergency.is_over())?
            .due()
    }

    fn reports(&self) -> bool {
        self.policy.mode == Mode::Active && !self.links.is_empty()
    }

    /// A time for one of the operator's events, later than the last, so that receivers can order them.
    fn stamp(&mut self, now: Now) -> Timestamp {
        let next = self.last_stamp + Duration::from_millis(1);
        // After the clock is put right, its old error is not carried on.
        self.last_stamp =
            if next.since(now.utc) > CLOCK_TOLERANCE { now.utc } else { next.max(now.utc) };
        self.last_stamp
    }

    fn store(&mut self, record: Record) {
        self.outputs.push_back(Output::Store(record));
    }
}
