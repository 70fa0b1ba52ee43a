//! Hands events to links, and follows the operator's own until a link has carried them.

use std::{sync::Arc, time::Instant};

use picket_cot::{
    Event, Now,
    view::{Chat, Kind},
};

use super::{Declined, Hub, Output, Record, chat::is_direct_message};
use crate::{
    Letter, LinkId, Mode, Parcel, Source, Uid,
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
        let mut taken = false;
        for link in self.onward(source).collect::<Vec<_>>() {
            let (audience, to) = self.audience(now, to, link);
            let verdict = route(&self.policy, source, audience, link);
            taken |= verdict.is_ok();
            self.outputs.push_back(match verdict {
                Ok(()) => {
                    Output::Transmit(link, Parcel { event: event.clone(), class: source.class, to })
                }
                Err(refusal) => Output::Refused(link, event.clone(), refusal),
            });
        }
        taken
    }

    /// The mesh has already relayed what it brought, in its origin's own envelope.
    pub(super) fn onward(&self, source: &Source) -> impl Iterator<Item = LinkId> {
        self.links
            .iter()
            .copied()
            .filter(|link| (*link, source.link) != (LinkId::Mesh, Some(LinkId::Mesh)))
    }

    fn audience(&self, now: Instant, to: Option<&[Uid]>, link: LinkId) -> (Audience, Vec<Uid>) {
        let Some(to) = to else { return (Audience::Everyone, Vec::new()) };
        let reached: Vec<_> =
            to.iter().filter(|uid| self.contacts.reaches(now, uid, link)).cloned().collect();
        (if reached.is_empty() { Audience::Elsewhere } else { Audience::ThisWay }, reached)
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
        let (due, given_up) = self.post.poll(now, |letter| {
            let leads = |link: &LinkId| {
                letter.to.as_ref().is_none_or(|to| self.contacts.reaches(now.instant, to, *link))
            };
            self.policy.mode == Mode::Active && self.links.iter().any(leads)
        });
        for (letter, carried) in given_up {
            if !carried {
                self.note_delivery(&letter, Delivery::Failed);
            }
            self.store(Record::Unposted(letter));
        }
        // One event for several devices is one parcel, which a link may be able to send once.
        for letters in due.chunk_by(|one, other| Arc::ptr_eq(&one.event, &other.event)) {
            let to: Option<Vec<_>> = letters.iter().map(|letter| letter.to.clone()).collect();
            self.dispatch(now.instant, &letters[0].event, &Source::operator(), to.as_deref());
        }
    }

    fn note_delivery(&mut self, letter: &Letter, delivery: Delivery) {
        if letter.event.cot_type() == Chat::TYPE {
            self.store(Record::Delivery(letter.subject.clone(), delivery));
        }
    }
}
