//! Decides which links must get a logged event, and records those deliveries.

use std::time::{Duration, Instant};

use picket_cot::{Now, view::Receipt};

use super::{Record, Router, admission::Placing};
use crate::{
    Addressing, Class, EventId, LinkId, Source, Trust, Uid,
    chat::Delivery,
    log::{Header, MAX_AGE, NewDelivery, NewEvent, Priority, Rank, State, Transaction},
    route::{Audience, Refusal},
    signature::is_picket,
};

/// How often a message without a receipt is sent in all. Some clients never send one.
const MAX_SENDS: usize = 5;

/// A Picket that comes back is often heard on the LAN or a server first. Its events wait this long
/// for the mesh, where they are sealed.
const MESH_GRACE: Duration = Duration::from_secs(15);

/// TAK Server passes on a user's first report before it can deliver to them.
const BINDING_GRACE: Duration = Duration::from_secs(1);

/// Long enough for another bridge to send chat up, and to tell the mesh that it has.
const ACKNOWLEDGEMENT_GRACE: Duration = Duration::from_secs(5);

/// How an event that is being recorded goes out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outbound {
    /// It is the operator's, and any link that comes up is given it until one has carried it.
    pub(super) awaited: bool,
    /// An earlier copy has been to this node's own clients.
    pub(super) is_copy: bool,
}

/// What routing needs to know of an event.
struct Routed<'a> {
    source: &'a Source,
    priority: Priority,
    /// None means everyone.
    to: &'a [Uid],
}

impl Router {
    /// Writes an event, its place in the order and its deliveries, all or nothing, and starts
    /// sending. Says whether a link that is up is owed it.
    pub(super) fn record(
        &mut self,
        now: Now,
        mut new: NewEvent<'_>,
        placing: Option<&Placing<'_>>,
        how: Outbound,
    ) -> bool {
        let NewEvent { id, event, source, to, .. } = new;
        let placing = placing.filter(|placing| !placing.won.is_empty());
        new.stamp = placing.map(|placing| placing.version.stamp);
        let routed = Routed { source, priority: Priority::of(event), to };
        let (mut owed, mut at_once) = (Vec::new(), Vec::new());
        for (link, state) in &self.links {
            let is_local = self.trust(*link) == Trust::Client;
            let is_plain =
                || !self.answers(*link, source.class, to) && !self.is_paced(source.class, *link);
            match self.plan(now.instant, &routed, *link) {
                _ if is_local && how.is_copy => {}
                // A client that keeps up has no need of the log.
                Ok(_) if is_local && state.is_idle() && is_plain() => {
                    at_once.push((*link, self.route(source, *link, Audience::Everyone)))
                }
                Ok(deliveries) => owed.extend(deliveries.into_iter().map(|new| (*link, new))),
                Err(refusal) => at_once.push((*link, Err(refusal))),
            }
        }
        let awaited = self.awaited(now.instant, &routed, how);
        let is_written = source.class == Class::Operator && Receipt::read(event).is_none();
        let (offset, own_uid) = (self.clock_offset(now), &self.operator.uid);
        let is_kept_there = self.trust_of(source).is_some_and(|trust| trust != Trust::Client);
        let retired = self.log.write(|tx| {
            let known = tx.header(id)?;
            let Some(header) = tx.put_event(&new, known.as_ref())? else { return Ok(Vec::new()) };
            let retired = placing
                .map(|placing| replace(tx, &header, placing, offset, own_uid))
                .transpose()?;
            if is_kept_there {
                tx.note_had(id, &new.link)?;
            }
            owed.iter().try_for_each(|(_, delivery)| tx.owe(&header, delivery))?;
            awaited.iter().try_for_each(|to| tx.await_recipient(id, to, is_written))?;
            Ok(retired.unwrap_or_default())
        });
        // A link may drop these from its queue for the later event, and never answer.
        for state in self.links.values_mut().filter(|_| !retired.is_empty()) {
            state.in_flight.retain(|(id, _), _| !retired.contains(id));
        }
        self.upkeep_due.get_or_insert(now.instant + super::UPKEEP_INTERVAL);
        self.report_recorded(now, &new, &awaited);

        let is_going = |(link, delivery): &(LinkId, NewDelivery)| {
            delivery.state == State::Owed && self.links[link].connected
        };
        let is_taken =
            owed.iter().any(is_going) || at_once.iter().any(|(_, verdict)| verdict.is_ok());
        for (link, verdict) in at_once {
            self.hand_over(link, super::sending::outbound(event, source, Vec::new()), verdict);
        }
        owed.dedup_by_key(|(link, _)| *link);
        for (link, _) in owed {
            self.wake(link);
            self.release(now.instant, link);
        }
        is_taken
    }

    /// A link has come up. It is given what the operator made while nothing could carry it.
    pub(super) fn owe_uncarried(&mut self, now: Instant, link: LinkId) {
        for header in self.log.read(|tx| tx.uncarried(i64::MAX)) {
            let is_awaited =
                |to: &Option<Uid>| self.log.read(|tx| tx.sends_toward(header.id, to)) == Some(0);
            let mut deliveries = self.plan_again(now, &header, &header.to, link);
            deliveries.retain(|delivery| is_awaited(&delivery.recipient));
            self.owe_all(link, [(header, deliveries)]);
        }
    }

    /// Routing to `link` has opened for the sources `picked`. The link gets their current alerts
    /// and markers. Chat that was refused stays refused.
    pub(super) fn owe_missed(
        &mut self,
        now: Instant,
        link: LinkId,
        picked: impl Fn(&Self, &Source) -> bool,
    ) {
        let (name, since) = (self.name_of(link), self.clock.born(now, MAX_AGE));
        let missed = self.log.read(|tx| tx.missed_by(&name, since)).into_iter().filter(|header| {
            // Only a store-and-forward link keeps events for an absent device.
            let is_kept = header.class == Class::Operator && self.carries(link);
            (header.to.is_empty() || is_kept) && picked(self, &self.source_of(now, header))
        });
        let planned = missed.map(|header| {
            let deliveries = self.plan_again(now, &header, &header.to, link);
            (header, deliveries)
        });
        let planned: Vec<_> = planned.collect();
        self.owe_all(link, planned);
    }

    /// `link` has come to lead to the device `uid`. It is given all that awaits that device.
    pub(super) fn owe_awaiting(&mut self, now: Instant, uid: &str, link: LinkId) {
        let (to, name) = (Some(Uid::from(uid)), self.name_of(link));
        // Unlike other links, the mesh keeps what it was given. But a bridge cannot forward a
        // sealed event. So for a Picket behind a bridge, the mesh gets the event again, unsealed.
        let carries = self.carries(link);
        let goes_again =
            !carries || (!self.contacts.is_member(now, uid) && self.has_sealing_key(uid));
        let wait = match self.trust(link) {
            _ if !carries && self.has_sealing_key(uid) => MESH_GRACE,
            Trust::Upstream if !self.is_standalone => BINDING_GRACE,
            _ => Duration::ZERO,
        };
        for header in self.log.read(|tx| tx.awaiting(uid)) {
            let mut deliveries = self.plan_again(now, &header, to.as_slice(), link);
            deliveries.iter_mut().for_each(|new| new.due += wait.as_millis() as i64);
            self.log.write(|tx| {
                let sends = tx.sends_toward(header.id, &to)?.unwrap_or(0);
                for delivery in deliveries.iter().filter(|_| sends < MAX_SENDS) {
                    tx.owe(&header, delivery)?;
                    // No receipt has come.
                    if goes_again && (sends > 0 || carries) {
                        tx.update((header.id, &name, &to), (delivery.state, delivery.due), false)?;
                    }
                }
                Ok(())
            });
            self.wake(link);
        }
    }

    /// The upstream `link` is down. The mesh is given what this node wrote to its users, since
    /// another bridge may reach them first.
    pub(super) fn divert_to_mesh(&mut self, now: Instant, link: LinkId) {
        if !self.expects_mesh() {
            return;
        }
        let name = self.name_of(link);
        let planned = self.log.read(|tx| tx.addressed_from_here(&name)).into_iter().map(|header| {
            let deliveries = self.plan_again(now, &header, &header.to, self.team);
            (header, deliveries)
        });
        let planned: Vec<_> = planned.collect();
        self.owe_all(self.team, planned);
    }

    /// Gives the mesh an event for everyone that an earlier mesh brought. One that it has had stays done.
    pub(super) fn owe_mesh_again(&mut self, header: &Header) {
        if header.link == NewDelivery::MESH && header.to.is_empty() && !header.replaced {
            let (link, rank) = (NewDelivery::MESH.into(), Rank::of(header.priority, false));
            let delivery = NewDelivery { link, recipient: None, state: State::Owed, rank, due: 0 };
            self.owe_all(self.team, [(header.clone(), vec![delivery])]);
        }
    }

    /// Tries again all that is held: for every link or for one, and of every origin or of one.
    pub(super) fn release_held(&mut self, only: Option<LinkId>, origin: Option<&str>) {
        let links = self.links.keys().copied().filter(|link| only.is_none_or(|only| only == *link));
        for link in links.collect::<Vec<_>>() {
            let name = self.name_of(link);
            self.log.write(|tx| tx.release_held(&name, origin));
            self.wake(link);
        }
    }

    /// As much of an event's source as the log keeps.
    pub(super) fn source_of(&self, now: Instant, header: &Header) -> Source {
        Source {
            class: header.class,
            link: self.link_named(&header.link),
            origin: header.origin.clone(),
            label: header.label.clone(),
            delay: self.clock.age(now, header.born),
        }
    }

    /// Whether events for the device `uid` can be sealed, and the mesh reaches it.
    pub(super) fn prefers_mesh(&self, now: Instant, uid: &str) -> bool {
        let is_near =
            self.contacts.reaches(now, uid, self.team) && self.contacts.is_member(now, uid);
        is_near && self.has_sealing_key(uid)
    }

    /// Whether nodes on `link` carry an addressed event until they meet its addressee.
    pub(super) fn carries(&self, link: LinkId) -> bool {
        self.profile(link).addressing == Addressing::Carried
    }

    pub(super) fn has_sealing_key(&self, uid: &str) -> bool {
        is_picket(uid) && self.log.read(|tx| tx.sealing_key(uid)).is_some()
    }

    /// Whether a refusal by [`Self::route`] only makes an event wait.
    pub(super) fn is_temporary(&self, refusal: Refusal, source: &Source, link: LinkId) -> bool {
        match refusal {
            Refusal::Listening => source.class == Class::Operator,
            // Chat can arrive before its origin's profile.
            Refusal::OriginNotOnboarded => {
                self.bridge.admission(link, source.origin.as_deref()).is_none()
            }
            _ => false,
        }
    }

    pub(super) fn wake(&mut self, link: LinkId) {
        self.links.entry(link).and_modify(|state| state.wake());
    }

    fn owe_all(&mut self, link: LinkId, planned: impl AsRef<[(Header, Vec<NewDelivery>)]>) {
        let each = || {
            planned
                .as_ref()
                .iter()
                .flat_map(|(header, all)| all.iter().map(move |new| (header, new)))
        };
        if each().next().is_some() {
            self.log.write(|tx| each().try_for_each(|(header, new)| tx.owe(header, new)));
            self.wake(link);
        }
    }

    fn plan_again(
        &self,
        now: Instant,
        header: &Header,
        to: &[Uid],
        link: LinkId,
    ) -> Vec<NewDelivery> {
        let source = self.source_of(now, header);
        let routed = Routed { source: &source, priority: header.priority, to };
        self.plan(now, &routed, link).unwrap_or_default()
    }

    /// The deliveries that `link` is owed, or why it is owed none.
    fn plan(
        &self,
        now: Instant,
        event: &Routed<'_>,
        link: LinkId,
    ) -> Result<Vec<NewDelivery>, Refusal> {
        let Routed { source, priority, to } = *event;
        // The mesh has already relayed what it brought, in its origin's own envelope.
        if link == self.team && self.is_from_team(source) {
            return Err(Refusal::WouldLoop);
        }
        let (audience, reached) = self.audience(now, source, (!to.is_empty()).then_some(to), link);
        let state = match self.route(source, link, audience) {
            Ok(()) => State::Owed,
            Err(refusal) if self.is_temporary(refusal, source, link) => State::Held,
            Err(refusal) => return Err(refusal),
        };
        let due =
            self.clock.read(now) + self.wait_for_other_bridges(event, link).as_millis() as i64;
        let (name, rank) =
            (self.name_of(link), Rank::of(priority, self.is_paced(source.class, link)));
        let recipients = reached.into_iter().map(Some).chain(to.is_empty().then_some(None));
        let delivery = |recipient| NewDelivery { link: name.clone(), recipient, state, rank, due };
        Ok(recipients.map(delivery).collect())
    }

    /// How long a teammate's chat waits for an acknowledgement that another bridge has sent it to
    /// the upstream `link`.
    fn wait_for_other_bridges(&self, event: &Routed<'_>, link: LinkId) -> Duration {
        let is_shared = event.priority == Priority::Chat && self.is_from_team(event.source);
        let is_caught_up = event.source.delay > 6 * ACKNOWLEDGEMENT_GRACE;
        match self.trust(link) {
            Trust::Upstream if is_shared => {
                ACKNOWLEDGEMENT_GRACE * u32::from(is_caught_up) + self.standby_wait(link)
            }
            _ => Duration::ZERO,
        }
    }

    /// A bridge that stands by lets the other one go first.
    pub(super) fn standby_wait(&self, link: LinkId) -> Duration {
        ACKNOWLEDGEMENT_GRACE * u32::from(!self.is_standalone && self.bridge.stands_by(link))
    }

    /// The recipients for whom an event is kept until a link has carried it.
    fn awaited(&self, now: Instant, event: &Routed<'_>, how: Outbound) -> Vec<Option<Uid>> {
        let Routed { source, to, .. } = *event;
        let is_own = source.class == Class::Operator;
        // The mesh delivers to its own members, except events that the origin left unsealed for a
        // bridge.
        let is_for_bridge = |uid: &str| to.len() == 1 && self.has_sealing_key(uid);
        let is_left_to_mesh = |uid: &str| {
            self.is_from_team(source) && self.contacts.is_on_roster(now, uid) && !is_for_bridge(uid)
        };
        let is_ours_to_deliver = |uid: &&Uid| **uid != self.operator.uid && !is_left_to_mesh(uid);
        let each = to.iter().filter(is_ours_to_deliver).cloned().map(Some);
        let everyone = (to.is_empty() && is_own).then_some(None);
        each.chain(everyone).filter(|_| how.awaited || !is_own).collect()
    }

    /// Notes that one of the operator's addressed messages has been sent, `sealed` or not.
    pub(super) fn note_privacy(&mut self, header: &Header, sealed: bool) {
        let is_message = header.priority == Priority::Chat && header.class == Class::Operator;
        let Some(id) = header.about.as_deref().filter(|_| is_message && !header.to.is_empty())
        else {
            return;
        };
        let own = &self.operator.uid;
        let has_changed = self.log.write(|tx| {
            let before = tx.is_end_to_end(own, id)?;
            tx.note_privacy(own, id, sealed)?;
            Ok(before != tx.is_end_to_end(own, id)?)
        });
        // A delivery state never moves back, so this record only refreshes the display.
        if has_changed && !self.is_standalone {
            self.store(Record::Delivery(id.into(), Delivery::Queued));
        }
    }
}

/// Makes an event the current version. Retires and returns the events that it replaces for the same
/// recipients.
fn replace(
    tx: &mut Transaction<'_>,
    new: &Header,
    Placing { version, won }: &Placing<'_>,
    offset: i64,
    own_uid: &str,
) -> rusqlite::Result<Vec<EventId>> {
    let mut retired = Vec::new();
    for (subject, earlier) in won {
        tx.set_version(*subject, version, offset)?;
        if let Some(earlier) = earlier.filter(|earlier| *earlier != new.id)
            && tx.header(earlier)?.is_some_and(|earlier| new.to.is_empty() || earlier.to == new.to)
        {
            tx.retire(earlier, own_uid)?;
            retired.push(earlier);
        }
    }
    Ok(retired)
}
