//! The one path of every event: dedup, then the picture, then routing.

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
    time::Instant,
};

use picket_cot::{
    Event, Now,
    view::{Delete, Kind},
};

use crate::{
    LinkId, Mode, Operator, Parcel, Rate, Source,
    beacon::Beacon,
    picture::{Limits, Picture},
    route::{Audience, Policy, Refusal, route},
    seen::Seen,
};

/// Why an event that parsed went no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Ignored {
    #[error("it has already come")]
    Duplicate,
    #[error("a newer report is known")]
    Outdated,
    #[error("it was deleted after it was sent")]
    Deleted,
    #[error("it speaks for this device")]
    Echo,
    #[error("it concerns only the link that it came by")]
    LinkControl,
    #[error("the picture is full")]
    PictureFull,
}

/// What the hub asks of its owner.
#[derive(Debug)]
pub enum Output {
    /// Queue this on a link.
    Transmit(LinkId, Parcel),
    /// An event was kept from a link.
    Refused(LinkId, Arc<Event>, Refusal),
}

/// A node's protocol state. It is told what happened and when, and says what to do.
#[derive(Debug)]
pub struct Hub {
    operator: Operator,
    policy: Policy,
    links: BTreeSet<LinkId>,
    seen: Seen,
    picture: Picture,
    beacon: Beacon,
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
            beacon: Beacon::new(now.instant),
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

    /// The picture, for changes that stay on this node.
    pub fn picture_mut(&mut self) -> &mut Picture {
        &mut self.picture
    }

    /// Takes new settings. Others hear at once of a change to the operator.
    pub fn configure(&mut self, now: Now, operator: Operator, policy: Policy) {
        if operator != self.operator || policy.mode != self.policy.mode {
            self.beacon.hurry(now.instant);
        }
        (self.operator, self.policy) = (operator, policy);
    }

    /// A link has come up, or reaches somewhere new.
    pub fn handle_link_up(&mut self, now: Now, link: LinkId) {
        self.links.insert(link);
        self.beacon.hurry(now.instant);
    }

    /// A link reaches nobody.
    pub fn handle_link_down(&mut self, link: LinkId) {
        self.links.remove(&link);
    }

    /// Takes an event that a link received.
    pub fn handle_event(
        &mut self,
        now: Now,
        event: Arc<Event>,
        source: Source,
    ) -> Result<(), Ignored> {
        if event.uid() == &*self.operator.uid && event.kind() == Kind::Entity {
            return Err(Ignored::Echo);
        } else if !self.seen.insert(now.instant, &event) {
            return Err(Ignored::Duplicate);
        }
        match event.kind() {
            Kind::Entity => self.handle_report(now, &event, &source)?,
            Kind::Delete => {
                let delete = Delete::read(&event);
                delete.map_or(Ok(()), |delete| self.picture.delete(now, delete, event.time()))?;
            }
            Kind::LinkControl => return Err(Ignored::LinkControl),
            Kind::Chat | Kind::Alert | Kind::Other => {}
        }
        self.dispatch(&event, &source);
        Ok(())
    }

    /// Ages the picture, and reports the operator when that is due.
    pub fn handle_timeout(&mut self, now: Now) {
        self.picture.handle_timeout(now.instant);
        // A position that is set by hand has no speed.
        let rate = Rate::dynamic(0.0);
        if self.reports() && self.beacon.poll(now.instant, rate) {
            let report = self.operator.presence().draft(now.utc, rate.lifetime).finish();
            report
                .into_iter()
                .for_each(|report| self.dispatch(&Arc::new(report), &Source::operator()));
        }
    }

    /// When to call [`Self::handle_timeout`] next.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let report = self.reports().then(|| self.beacon.due());
        [self.picture.poll_timeout(), report].into_iter().flatten().min()
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    fn reports(&self) -> bool {
        self.policy.mode == Mode::Active && !self.links.is_empty()
    }

    fn handle_report(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
    ) -> Result<(), Ignored> {
        let held = self.picture.find(event.uid());
        if held.is_some_and(|held| self.seen.same(&held.event, event)) {
            return Err(Ignored::Duplicate);
        }
        // A device that has just arrived should not wait half a minute to see the operator.
        if held.is_none_or(|held| held.stale) && event.is_device() {
            self.beacon.hurry(now.instant);
        }
        self.picture.update(now, event.clone(), source.clone())
    }

    fn dispatch(&mut self, event: &Arc<Event>, source: &Source) {
        for &link in &self.links {
            self.outputs.push_back(match route(&self.policy, source, Audience::Everyone, link) {
                Ok(()) => Output::Transmit(
                    link,
                    Parcel { event: event.clone(), class: source.class, to: Vec::new() },
                ),
                Err(refusal) => Output::Refused(link, event.clone(), refusal),
            });
        }
    }
}
