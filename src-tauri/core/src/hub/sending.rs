//! Hands events to links, and follows the operator's own until a link has carried them.

use std::{sync::Arc, time::Instant};

use picket_cot::{
    Event, Now,
    view::{Chat, Kind},
};

use super::{Declined, Hub, Output, Record, chat::is_direct_message};
use crate::{
    Class, Letter, LinkId, Mode, Parcel, Source, Uid,
    chat::Delivery,
    post,
    route::{Audience, route},
};

impl Hub {
    /// Puts back a letter that was stored, and that may have been `carried` already.
    pub fn restore_letter(&mut self, now: Now, letter: Letter, carried: bool) {
        let wants_receipt = is_direct_message(&letter.event);
        self.post.add(now.instant, letter, wants_receipt, carried);
    }

    /// Takes a link's word that `event` went toward `to` by the way named, or why it did not.
    pub fn handle_sent(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        to: Option<&Uid>,
        outcome: Result<Arc<str>, String>,
    ) {
        if event.kind() == Kind::Alert {
            self.handle_alert_sent(now, event, outcome);
        } else if outcome.is_ok()
            && let Some((letter, stays)) = self.post.carried(now.instant, event, to)
        {
            self.note_delivery(&letter, Delivery::Sent);
            self.store(if stays { Record::Carried(letter) } else { Record::Unposted(letter) });
        }
    }

    /// Offers `event` to every link, and says whether any took it. `to` is its addressees, if it has any.
    pub(super) fn dispatch(
        &mut self,
        now: Instant,
        event: &Arc<Event>,
        source: &Source,
        to: Option<&[Uid]>,
    ) -> bool {
        self.dispatch_to(now, event, source, to, self.onward(source).collect())
    }

    pub(super) fn dispatch_to(
        &mut self,
        now: Instant,
        event: &Arc<Event>,
        source: &Source,
        to: Option<&[Uid]>,
        links: Vec<LinkId>,
    ) -> bool {
        let mut taken = false;
        for link in links {
            let audience = self.audience(now, source, to, link);
            taken |= self.offer(now, event, source, link, audience);
        }
        taken
    }

    /// Offers `event` to one link, and says whether it took it.
    pub(super) fn offer(
        &mut self,
        now: Instant,
        event: &Arc<Event>,
        source: &Source,
        link: LinkId,
        (audience, to): (Audience, Vec<Uid>),
    ) -> bool {
        let verdict = route(&self.policy, source, self.way(link, audience, source));
        let parcel =
            Parcel { event: event.clone(), class: source.class, origin: source.origin.clone(), to };
        if matches!(
            (source.class, link),
            (_, LinkId::Upstream(_)) | (Class::Upstream, LinkId::Mesh)
        ) {
            return self.cross(now, parcel, source.link, link, verdict);
        }
        self.outputs.push_back(match verdict {
            Ok(()) => Output::Transmit(link, parcel),
            Err(refusal) => Output::Refused(link, parcel.event, refusal),
        });
        verdict.is_ok()
    }

    /// The links that are up, and upstreams that will be again. The mesh has already relayed what
    /// it brought, in its origin's own envelope.
    pub(super) fn onward(&self, source: &Source) -> impl Iterator<Item = LinkId> {
        let links = self.links.iter().copied().filter(|link| !matches!(link, LinkId::Upstream(_)));
        let links = links.filter(|link| (*link, source.link) != (LinkId::Mesh, Some(LinkId::Mesh)));
        links.chain(self.bridge.upstreams())
    }

    fn audience(
        &self,
        now: Instant,
        source: &Source,
        to: Option<&[Uid]>,
        link: LinkId,
    ) -> (Audience, Vec<Uid>) {
        let Some(to) = to else { return (Audience::Everyone, Vec::new()) };
        let reached: Vec<_> =
            to.iter().filter(|uid| self.leads(now, source, uid, link)).cloned().collect();
        (if reached.is_empty() { Audience::Elsewhere } else { Audience::ThisWay }, reached)
    }

    /// Whether `link` is a way for an event from `source` to the device `uid`.
    fn leads(&self, now: Instant, source: &Source, uid: &str, link: LinkId) -> bool {
        let own = source.class == Class::Operator;
        let last = || self.contacts.last_reached(now, uid, link);
        match link {
            // What two teammates say to each other is none of a server's business.
            LinkId::Upstream(_) if !own && self.contacts.is_member(now, uid) => false,
            _ if self.contacts.reaches(now, uid, link) => true,
            LinkId::Upstream(_) | LinkId::Local(_) => last(),
            // The operator's own wait in the post, which outlasts a restart.
            LinkId::Mesh => !own && last(),
            LinkId::Lan => false,
        }
    }

    pub(super) fn require_active(&self) -> Result<(), Declined> {
        (self.policy.mode == Mode::Active).then_some(()).ok_or(Declined::Listening)
    }

    pub(super) fn require_room(&self, letters: usize) -> Result<(), Declined> {
        (self.post.len() + letters <= post::CAPACITY).then_some(()).ok_or(Declined::PostFull)
    }

    /// Stores a letter, which then goes as soon as it can.
    pub(super) fn post(&mut self, now: Now, letter: Letter) {
        self.store(Record::Posted(letter.clone()));
        self.restore_letter(now, letter, false);
    }

    pub(super) fn withdraw(&mut self, which: impl Fn(&Letter) -> bool) {
        let withdrawn = self.post.withdraw(which).into_iter();
        self.outputs.extend(withdrawn.map(|letter| Output::Store(Record::Unposted(letter))));
    }

    pub(super) fn send_post(&mut self, now: Now) {
        let (mut post, source) = (std::mem::take(&mut self.post), Source::operator());
        let (due, given_up) = post.poll(now, |letter| {
            let leads = |link| {
                letter.to.as_ref().is_none_or(|to| self.leads(now.instant, &source, to, link))
            };
            self.policy.mode == Mode::Active && self.onward(&source).any(leads)
        });
        self.post = post;
        for (letter, carried) in given_up {
            if !carried {
                self.note_delivery(&letter, Delivery::Failed);
            }
            self.store(Record::Unposted(letter));
        }
        // One event for several devices is one parcel, which a link may be able to send once.
        for letters in due.chunk_by(|one, other| Arc::ptr_eq(&one.event, &other.event)) {
            let to: Option<Vec<_>> = letters.iter().map(|letter| letter.to.clone()).collect();
            self.dispatch(now.instant, &letters[0].event, &source, to.as_deref());
        }
    }

    fn note_delivery(&mut self, letter: &Letter, delivery: Delivery) {
        if letter.event.cot_type() == Chat::TYPE {
            self.store(Record::Delivery(letter.subject.clone(), delivery));
        }
    }
}
