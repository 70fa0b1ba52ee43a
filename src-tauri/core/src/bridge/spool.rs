//! What waits to cross the bridge to one link: for the rate budget, or for the link to come back.

use std::{
    collections::VecDeque,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, view::Kind};

use crate::{Class, Outbox, Parcel, outbox::URGENT_CAPACITY, route::Refusal};

/// The budget may be spent this far ahead, so that a short burst is not delayed.
const CREDIT: Duration = Duration::from_secs(1);

/// If the server itself was down, what waited goes again after this. Its other clients may come
/// back later than we do: ATAK tries every 15 s.
const ENCORE: Duration = Duration::from_secs(20);

#[derive(Debug)]
pub(crate) struct Spool {
    outbox: Outbox,
    /// The operator's own, which the budget does not hold up.
    free: VecDeque<Parcel>,
    connected: bool,
    /// A time that is always past.
    opened: Instant,
    /// When all that has been released is paid for.
    paid: Instant,
    /// Chat and alerts that the link has, but that are not known to have arrived.
    unconfirmed: VecDeque<Parcel>,
    wants_encore: bool,
    encore: Option<(Instant, Vec<Parcel>)>,
}

impl Spool {
    pub(crate) fn new(now: Instant) -> Self {
        let outbox = Outbox::default();
        Self {
            outbox,
            free: VecDeque::new(),
            connected: false,
            opened: now,
            paid: now,
            unconfirmed: VecDeque::new(),
            wants_encore: false,
            encore: None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.outbox.len()
    }

    /// Queues `parcel`. During an outage a position is not kept, since a newer one will come.
    pub(crate) fn push(&mut self, parcel: Parcel) -> Result<(), Refusal> {
        let event = &parcel.event;
        if !self.connected && !event.is_urgent() && event.kind() != Kind::Delete {
            return Err(Refusal::Disconnected);
        } else if self.unconfirmed.iter().any(|sent| Arc::ptr_eq(&sent.event, event)) {
            return Ok(());
        }
        // An alert must not go again after its cancellation.
        if event.kind() == Kind::Alert {
            let is_other = |earlier: &Parcel| earlier.event.uid() != event.uid();
            self.encore.iter_mut().for_each(|(_, parcels)| parcels.retain(is_other));
            self.unconfirmed.retain(is_other);
        }
        if self.connected && parcel.class == Class::Operator {
            self.free.push_back(parcel);
            return Ok(());
        }
        self.outbox.push(parcel).map_err(|_| Refusal::Overflow)
    }

    /// The next parcel that the budget of `rate` a second allows. With `confirms`, chat and alerts
    /// are kept until the link confirms them. Those that are `spent` are dropped at no cost.
    pub(crate) fn poll(
        &mut self,
        now: Instant,
        rate: u16,
        confirms: bool,
        spent: impl Fn(&Parcel) -> bool,
    ) -> Option<Parcel> {
        if self.due().is_none_or(|due| now < due) {
            return None;
        }
        for parcel in
            self.encore.take_if(|(due, _)| *due <= now).into_iter().flat_map(|(_, all)| all)
        {
            // It has gone once already, so a full queue loses nothing.
            let _ = self.outbox.push(parcel);
        }
        let costs = !self.outbox.has_alert() && self.free.is_empty();
        (!costs || self.paid <= now + CREDIT).then_some(())?;
        let mut queued = std::iter::from_fn(|| self.outbox.pop());
        let parcel = self.free.pop_front().or_else(|| queued.find(|parcel| !spent(parcel)))?;
        if costs {
            self.paid = self.paid.max(now) + Duration::from_secs(1) / u32::from(rate.max(1));
        }
        if confirms {
            self.await_confirmation(&parcel);
        }
        Some(parcel)
    }

    /// When [`Self::poll`] may next give something.
    pub(crate) fn due(&self) -> Option<Instant> {
        let budget = self.paid.checked_sub(CREDIT).unwrap_or(self.paid);
        let is_pressing = self.outbox.has_alert() || !self.free.is_empty();
        let next =
            if is_pressing { Some(self.opened) } else { (self.outbox.len() > 0).then_some(budget) };
        next.into_iter()
            .chain(self.encore.as_ref().map(|(due, _)| *due))
            .min()
            .filter(|_| self.connected)
    }

    pub(crate) fn confirm(&mut self, event: &Arc<Event>) {
        self.unconfirmed.retain(|sent| !Arc::ptr_eq(&sent.event, event));
    }

    /// Forgets what the link drops in Listen, and so will never confirm.
    pub(crate) fn recall(&mut self) {
        self.unconfirmed.retain(|sent| matches!(sent.class, Class::Upstream | Class::Open));
    }

    /// The chat and alerts that wait, or are not known to have arrived.
    pub(crate) fn urgent(&self) -> impl Iterator<Item = &Parcel> {
        self.outbox.urgent().chain(&self.unconfirmed)
    }

    pub(crate) fn plan_encore(&mut self) {
        self.wants_encore = true;
    }

    pub(crate) fn connect(&mut self, now: Instant) {
        if !std::mem::replace(&mut self.connected, true) && std::mem::take(&mut self.wants_encore) {
            let waited: Vec<_> = self.outbox.urgent().cloned().collect();
            self.encore = (!waited.is_empty()).then_some((now + ENCORE, waited));
        }
    }

    /// What the link had not confirmed goes first when it is back. Gives what no longer fits.
    pub(crate) fn disconnect(&mut self) -> Vec<Arc<Event>> {
        self.connected = false;
        let encore = self.encore.take().into_iter().flat_map(|(_, parcels)| parcels);
        let mut queued = std::mem::take(&mut self.outbox);
        let sent = std::mem::take(&mut self.unconfirmed);
        let all = encore.chain(sent).chain(std::iter::from_fn(|| queued.pop()));
        let lost = all.filter(|parcel| self.push(parcel.clone()) == Err(Refusal::Overflow));
        lost.map(|parcel| parcel.event).collect()
    }

    fn await_confirmation(&mut self, parcel: &Parcel) {
        if parcel.event.is_urgent() {
            self.unconfirmed.drain(..(self.unconfirmed.len() + 1).saturating_sub(URGENT_CAPACITY));
            self.unconfirmed.push_back(parcel.clone());
        }
    }
}
