//! The one path of every event: dedup, then the picture, then routing.

mod alerts;
mod bridging;
mod chat;
mod marks;
mod output;
mod sending;

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{
    Event, Now, Timestamp,
    view::{Addressees, Alert, Chat, Delete, Kind, Presence},
};

pub use output::{Declined, Ignored, Output, Record};

use crate::{
    Class, LinkId, Mode, Operator, Source,
    alerts::{Alerts, Standing},
    beacon::Beacon,
    contacts::{Contacts, Path},
    emergency::Emergency,
    picture::{CLOCK_TOLERANCE, Limits, Picture},
    post::Post,
    route::{Audience, Policy, Way, route},
    seen::{Arrival, Seen},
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

    /// `link` leads to a device for about `lifetime`, whether or not that reports a position.
    pub fn handle_presence(
        &mut self,
        now: Now,
        who: &Presence<'_>,
        link: LinkId,
        lifetime: Duration,
    ) {
        self.hear_device(
            now,
            who,
            link,
            Path::new(now.instant, link, lifetime, self.policy.mesh_keyed),
            None,
        );
    }

    /// Takes an event that a link received.
    pub fn handle_event(
        &mut self,
        now: Now,
        event: Arc<Event>,
        source: Source,
    ) -> Result<(), Ignored> {
        let kind = event.kind();
        if kind == Kind::LinkControl {
            return Err(Ignored::LinkControl);
        } else if self.is_echo(&event, kind) || event.has_flowed_through(&self.operator.uid) {
            return Err(Ignored::Echo);
        } else if self.policy.mesh_keyed
            && source.class == Class::Open
            && self.is_unproven(now, &event, kind)
        {
            return Err(Ignored::Unproven);
        } else if source.class == Class::Upstream && self.is_bridged_back(now, &event, kind) {
            return Err(Ignored::Duplicate);
        }
        // A copy by another link is no news, but it shows another way to its sender.
        if let Some((who, link)) =
            event.presence().zip(source.link.filter(|link| self.bridge.is_two_way(*link)))
        {
            let skew = event.time().millis() - (now.utc - source.delay).millis();
            let lifetime = event.lifetime().saturating_sub(source.delay);
            let path = Path::new(now.instant, link, lifetime, source.class.is_first_hand());
            self.hear_device(now, &who, link, path, Some(skew));
        }
        self.hear_writer(now, &event, &source);
        let earlier = match self.seen.note(now.instant, &event, &source) {
            Arrival::First => None,
            Arrival::Better(earlier) => Some(earlier),
            Arrival::Again => return Err(Ignored::Duplicate),
        };
        // What is for others is passed on unread.
        let addressees = Addressees::read(&event);
        let is_for_us =
            |them: &Addressees| them.subscribers || them.include(&self.operator.presence());
        if earlier.is_none() && addressees.as_ref().is_none_or(is_for_us) {
            self.take(now, &event, kind, &source)
                .inspect_err(|_| self.seen.close(now.instant, &event))?;
        }
        // A position that has run out on its way here would look fresh to the next node.
        if kind == Kind::Entity
            && source.delay > event.lifetime() + CLOCK_TOLERANCE
            && !event.is_archived()
        {
            return Ok(());
        }
        // Looking up addressees is the costly part, and is no use if no link would take the event.
        let may_go = |source: &Source, link| {
            route(&self.policy, source, Way { link, audience: Audience::ThisWay, onboarded: true })
                .is_ok()
        };
        let goes_on = || self.onward(&source).any(|link| may_go(&source, link));
        let to = addressees.map(|them| {
            if goes_on() { self.contacts.among(now.instant, &them) } else { Vec::new() }
        });
        // A better copy goes only where the first could not.
        let lacks = |link: &LinkId| {
            earlier.as_ref().is_none_or(|first| first.link != Some(*link) && !may_go(first, *link))
        };
        let links = self.onward(&source).filter(lacks).collect();
        self.dispatch_to(now.instant, &event, &source, to.as_deref(), links);
        earlier.map_or(Ok(()), |_| Err(Ignored::Duplicate))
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

    fn hurry(&mut self, now: Instant) {
        self.beacon.hurry(now);
        self.emergency.iter_mut().for_each(|emergency| emergency.hurry(now));
        self.post.wake(now);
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

    /// Whether `event` claims to come from this device. Passing it on could give away the operator.
    fn is_echo(&self, event: &Event, kind: Kind) -> bool {
        let own = &*self.operator.uid;
        match kind {
            Kind::Entity => event.uid() == own,
            Kind::Chat => event.cot_type() == Chat::TYPE && Chat::sender(event) == Some(own),
            Kind::Alert => event.uid() == Alert::uid_of(own),
            Kind::Delete | Kind::LinkControl | Kind::Other => false,
        }
    }

    /// Whether `event` would move or delete a device that is in reach first hand, or change or
    /// cancel its alert. Its own word will come that way. A first call for help is heard from anywhere.
    fn is_unproven(&self, now: Now, event: &Event, kind: Kind) -> bool {
        let is_member = |uid: &str| self.contacts.is_member(now.instant, uid);
        match (kind, Alert::read(event)) {
            (Kind::Entity, _) => is_member(event.uid()),
            (Kind::Delete, _) => Delete::read(event).is_some_and(|delete| is_member(delete.target)),
            (_, Some(Alert::Cancelled { uids })) => {
                uids.into_iter().filter_map(Alert::device_of).any(is_member)
            }
            (_, Some(Alert::Raised { .. })) => {
                Alert::device_of(event.uid()).is_some_and(is_member)
                    && self.alerts.get(event.uid()).is_some_and(Standing::is_live)
            }
            _ => false,
        }
    }

    /// Whether `event` is a server's old news of a device that is in reach first hand: a report that
    /// some bridge sent up, or word that the bridge's connection for it has closed.
    fn is_bridged_back(&self, now: Now, event: &Event, kind: Kind) -> bool {
        let is_member = |uid| self.contacts.is_member(now.instant, uid);
        let is_newer =
            || self.picture.find(event.uid()).is_some_and(|held| event.time() > held.event.time());
        match kind {
            Kind::Entity => is_member(event.uid()) && !is_newer(),
            _ => Delete::read(event).is_some_and(|delete| is_member(delete.target)),
        }
    }

    fn hear_device(
        &mut self,
        now: Now,
        who: &Presence<'_>,
        link: LinkId,
        path: Path,
        skew: Option<i64>,
    ) {
        if self.contacts.hear(now.instant, who, path, skew) {
            // A device that has just arrived should not wait half a minute to see the operator.
            // On the mesh it catches up instead.
            if link != LinkId::Mesh {
                self.beacon.hurry(now.instant);
            }
            self.post.wake_for(now.instant, who.uid);
        }
    }

    /// Acts on an event that is for this node.
    fn take(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        kind: Kind,
        source: &Source,
    ) -> Result<(), Ignored> {
        match kind {
            Kind::Entity => match self.picture.find(event.uid()) {
                Some(held) if !held.is_pinned() && self.seen.same(&held.event, event) => {
                    Err(Ignored::Duplicate)
                }
                _ => self.picture.update(now, event.clone(), source.clone()),
            },
            Kind::Delete => Delete::read(event)
                .map_or(Ok(()), |delete| self.take_delete(now, delete, event.time(), source)),
            Kind::Chat => self.take_chat(now, event, source),
            Kind::Alert => self.take_alert(now, event, source),
            Kind::LinkControl | Kind::Other => Ok(()),
        }
    }
}
