//! Handles send results and receipts.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now, view::Kind};

use super::{Record, Router};
use crate::{
    Class, EventId, LinkId, Log, Trust, Uid,
    chat::Delivery,
    link_state::DeliveryKey,
    log::{Header, MAX_AGE, Priority, State},
    signature::is_picket,
};

impl Router {
    /// Takes the result of sending `event` to `to` on `link`: the link's label, or the error.
    pub fn handle_outcome(
        &mut self,
        now: Now,
        link: LinkId,
        event: &Arc<Event>,
        to: Option<&Uid>,
        outcome: Result<Arc<str>, String>,
    ) {
        self.take_outcome(now, Some(link), event, to, outcome);
    }

    /// Without a link, the outcome counts for all.
    pub(crate) fn take_outcome(
        &mut self,
        now: Now,
        from: Option<LinkId>,
        event: &Arc<Event>,
        to: Option<&Uid>,
        outcome: Result<Arc<str>, String>,
    ) {
        let is_carried = outcome.is_ok();
        if event.kind() == Kind::Alert {
            self.handle_alert_sent(from, event, outcome);
        }
        if !Log::keeps(event) {
            return;
        }
        let key @ (id, _) = (EventId::of(event), to.cloned());
        let (header, sends) =
            self.log.read(|tx| Ok((tx.header(id)?, tx.sends_toward(id, &key.1)?)));
        // A link that failed tries again only while no other has carried the event.
        if !is_carried && sends.is_some() {
            return;
        }
        let links: Vec<_> = self
            .links
            .keys()
            .copied()
            .filter(|link| from.is_none_or(|from| from == *link) && !self.confirms(*link))
            .collect();
        let answered =
            links.into_iter().filter(|link| self.answer(now.instant, *link, &key)).count();
        // A link may report the same attempt once for each interface.
        if let Some(header) = header.filter(|_| is_carried && (answered > 0 || sends == Some(0))) {
            self.note_carried(now.instant, &header, &key.1);
        }
    }

    /// `link` has delivered `event`, or will never accept it. It is not sent there again.
    pub fn handle_confirmed(&mut self, link: LinkId, event: &Arc<Event>) {
        if !Log::keeps(event) || !self.confirms(link) {
            return;
        }
        let (id, name) = (EventId::of(event), self.name_of(link));
        let (header, open) = self.log.read(|tx| Ok((tx.header(id)?, tx.open_deliveries(id)?)));
        let flying = self.links.get_mut(&link).map(|state| {
            state.wake();
            state.in_flight.extract_if(.., |(flying, _), _| *flying == id).map(|((_, to), _)| to)
        });
        let mut recipients: Vec<_> = flying.into_iter().flatten().collect();
        if recipients.is_empty() {
            recipients.extend(open.into_iter().filter(|(link, _)| *link == name).map(|(_, to)| to));
        }
        let Some(header) = header else { return };
        // Alerts repeat, and each repeat is a new event.
        let tag = self.tag_of(link).filter(|_| header.priority != Priority::Alert);
        let carries = self.carries(link);
        self.log.write(|tx| {
            for to in &recipients {
                tx.update((id, &name, to), (State::Done, 0), true)?;
                // The first sending is judged when the link reports it as sent.
                let is_repeat = !carries && tx.sends_toward(id, to)? > Some(0);
                let is_final = carries || !header.direct || is_repeat;
                if header.class != Class::Operator && is_final {
                    tx.stop_awaiting(id, to)?;
                } else if is_repeat {
                    tx.count_send(id, to)?;
                }
            }
            // Other bridges need no acknowledgement of an event that is not on the mesh.
            let is_shared = tx.is_sealed(id)?.is_some();
            tag.map_or(Ok(()), |tag| tx.acknowledge(id, tag, header.born, !is_shared))
        });
        if carries && let Some(sealed) = self.log.read(|tx| tx.is_sealed(id)) {
            self.note_privacy(&header, sealed);
        }
        self.report_crossed(id);
    }

    /// A link has had a delivery. With `repeat`, it goes again after that.
    pub(super) fn finish(
        &mut self,
        now: Instant,
        link: LinkId,
        (id, to): DeliveryKey,
        repeat: Option<Duration>,
    ) {
        let name = self.name_of(link);
        let next =
            repeat.map_or((State::Done, 0), |wait| (State::Owed, self.clock.read(now + wait)));
        let trust = self.trust(link);
        self.log.write(|tx| match trust {
            // A client that comes back is another link.
            Trust::Client => tx.cancel((id, &name, &to)),
            _ => tx.update((id, &name, &to), next, true),
        });
    }

    /// Some link has carried an event toward `to`.
    pub(super) fn note_carried(&mut self, now: Instant, header: &Header, to: &Option<Uid>) {
        // A server takes a message for a user who has left, and most servers then drop it. A Picket
        // shows a second copy only once, so it gets one even if it seemed to be there.
        let has_left =
            |uid: &str| self.contacts.is_known(now, uid) && !self.contacts.is_reached(now, uid);
        let is_away = |uid: &str| header.direct && (is_picket(uid) || has_left(uid));
        let stays = to.as_ref().is_some_and(|uid| self.wants_receipt(header, uid) || is_away(uid));
        let sends = self.log.write(|tx| {
            let sends = tx.sends_toward(header.id, to)?;
            if stays {
                tx.count_send(header.id, to)?
            } else {
                _ = tx.stop_awaiting(header.id, to)?
            }
            Ok(sends)
        });
        if sends == Some(0) {
            self.note_delivery(header, Delivery::Sent);
            self.report_entry(header, to, if stays { Record::Carried } else { Record::Unposted });
        }
    }

    /// Records that the device `from` has the message `message_id`, or all its addressees if `from`
    /// is `None`. Links stop carrying it to them. The mesh continues, because all its nodes keep
    /// the same envelopes.
    pub(super) fn note_received(&mut self, message_id: &str, from: Option<&str>, is_trusted: bool) {
        let messages = self.log.read(|tx| tx.messages(message_id));
        for header in messages.iter().filter(|header| is_trusted || header.class == Class::Operator)
        {
            let has_it = |uid: &&Uid| from.map_or(header.direct, |from| from == &***uid);
            for to in header.to.iter().filter(has_it).cloned().map(Some) {
                let was_awaited = self.log.write(|tx| {
                    for (link, _) in
                        tx.open_deliveries(header.id)?.iter().filter(|(_, other)| *other == to)
                    {
                        tx.update((header.id, link, &to), (State::Done, 0), false)?;
                    }
                    tx.stop_awaiting(header.id, &to)
                });
                let key = (header.id, to);
                self.links.values_mut().for_each(|state| _ = state.in_flight.remove(&key));
                if was_awaited {
                    self.report_entry(header, &key.1, Record::Unposted);
                }
            }
        }
    }

    /// A server has bounced the direct message `message_id`. It is sent again when its addressee is
    /// next heard. Gives that addressee.
    pub(super) fn await_again(&mut self, message_id: &str) -> Vec<Uid> {
        let messages = self.log.read(|tx| tx.messages(message_id));
        let mut absent = Vec::new();
        for header in messages.iter().filter(|header| header.direct) {
            for uid in header.to.iter().filter(|uid| **uid != self.operator.uid) {
                let to = Some(uid.clone());
                // The operator's own already waits for its receipt.
                self.log.write(|tx| match tx.sends_toward(header.id, &to)? {
                    None if header.class != Class::Operator => {
                        tx.await_recipient(header.id, &to, false)?;
                        tx.count_send(header.id, &to)
                    }
                    _ => Ok(()),
                });
                absent.push(uid.clone());
            }
        }
        absent
    }

    /// Whether `header` is the operator's message, and `uid` is expected to confirm it.
    pub(super) fn wants_receipt(&self, header: &Header, uid: &str) -> bool {
        let is_message = header.priority == Priority::Chat && header.about.is_some();
        header.class == Class::Operator
            && is_message
            && (header.direct || self.has_sealing_key(uid))
    }

    /// Gives up the operator's events that no link has carried for a week.
    pub(super) fn give_up(&mut self, now: Instant) {
        let oldest = self.clock.born(now, MAX_AGE);
        for header in self.log.read(|tx| tx.uncarried(oldest)) {
            let everyone = header.to.is_empty().then_some(None);
            for to in header.to.iter().cloned().map(Some).chain(everyone) {
                if self.log.write(|tx| tx.stop_awaiting(header.id, &to)) {
                    self.report_entry(&header, &to, Record::Unposted);
                }
            }
            self.note_delivery(&header, Delivery::Failed);
        }
    }

    /// Takes an answer for `link`, and says whether that was waiting for one.
    fn answer(&mut self, now: Instant, link: LinkId, key: &DeliveryKey) -> bool {
        let Some(flight) = self.links.get_mut(&link).and_then(|state| state.in_flight.remove(key))
        else {
            return false;
        };
        self.finish(now, link, key.clone(), flight.repeat);
        self.wake(link);
        true
    }

    fn note_delivery(&mut self, header: &Header, delivery: Delivery) {
        let is_own_chat = header.class == Class::Operator && header.priority == Priority::Chat;
        if let Some(message_id) = header.about.as_deref().filter(|_| is_own_chat) {
            self.store(Record::Delivery(message_id.into(), delivery));
        }
    }
}
