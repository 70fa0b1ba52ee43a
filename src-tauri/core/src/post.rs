//! What the operator has sent that no link has carried yet: chat, receipts, markers and deletes.
//!
//! Letters are stored, so they outlast a restart, and go when a path appears.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now};

use crate::Uid;

/// Letters that may wait. Receipts get only half, since others can cause them at will.
pub(crate) const CAPACITY: usize = 10_000;

/// A letter that has found no way for this long is given up.
const PATIENCE: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// The wait for a link's word on a letter. It doubles with each failure, up to the longest.
const FIRST_RETRY: Duration = Duration::from_secs(8);
const LONGEST_RETRY: Duration = Duration::from_secs(64);

/// How often letters with no way out are looked at, to give up the old ones.
const REVIEW: Duration = Duration::from_secs(60 * 60);

/// The wait for a receipt each time that a direct message has been carried. Its recipient may have
/// crashed before storing it, but may also be a client that sends none. Coming back in reach cuts
/// a wait short.
const RECEIPT_WAITS: [Duration; 4] =
    [Duration::from_secs(10), Duration::from_secs(60), PATIENCE, PATIENCE];

/// One event for one device, or for everyone.
#[derive(Clone, Debug)]
pub struct Letter {
    /// A message id or a marker's uid. A later letter on it to the same device replaces this one.
    pub subject: Uid,
    /// `None` is everyone.
    pub to: Option<Uid>,
    /// What is sent.
    pub event: Arc<Event>,
}

#[derive(Debug)]
struct Waiting {
    letter: Letter,
    due: Instant,
    retry: Duration,
    /// A link has carried it, and it stays only in case no receipt comes.
    carried: bool,
    /// It has been handed to a link since it was last carried.
    tried: bool,
    waits: &'static [Duration],
}

#[derive(Debug, Default)]
pub(crate) struct Post {
    /// In the order of posting, which is the order of sending.
    waiting: Vec<Waiting>,
    next_due: Option<Instant>,
}

impl Post {
    pub(crate) fn len(&self) -> usize {
        self.waiting.len()
    }

    /// Whether a letter on `subject` has yet to be carried.
    pub(crate) fn holds(&self, subject: &str) -> bool {
        self.waiting.iter().any(|waiting| !waiting.carried && &*waiting.letter.subject == subject)
    }

    /// With `wants_receipt`, the letter goes again a few times until it is withdrawn.
    pub(crate) fn add(&mut self, now: Instant, letter: Letter, wants_receipt: bool, carried: bool) {
        self.withdraw(|held| held.subject == letter.subject && held.to == letter.to);
        let waits: &[Duration] = if wants_receipt { &RECEIPT_WAITS } else { &[] };
        self.waiting.push(Waiting {
            letter,
            due: now,
            retry: FIRST_RETRY,
            carried,
            tried: false,
            waits,
        });
        self.next_due = Some(now);
    }

    pub(crate) fn withdraw(&mut self, which: impl Fn(&Letter) -> bool) -> Vec<Letter> {
        self.waiting
            .extract_if(.., |waiting| which(&waiting.letter))
            .map(|waiting| waiting.letter)
            .collect()
    }

    /// Tries again at once all that has not been carried.
    pub(crate) fn wake(&mut self, now: Instant) {
        self.wake_where(now, |waiting| !waiting.carried);
    }

    /// A path to `uid` has appeared.
    pub(crate) fn wake_for(&mut self, now: Instant, uid: &str) {
        self.wake_where(now, |waiting| waiting.letter.to.as_deref() == Some(uid));
    }

    fn wake_where(&mut self, now: Instant, which: impl Fn(&Waiting) -> bool) {
        for waiting in self.waiting.iter_mut().filter(|waiting| which(waiting)) {
            (waiting.due, waiting.retry, self.next_due) = (now, FIRST_RETRY, Some(now));
        }
    }

    /// A link carried `event` toward `to`. Returns the letter, and whether it stays for a receipt.
    pub(crate) fn carried(
        &mut self,
        now: Instant,
        event: &Arc<Event>,
        to: Option<&Uid>,
    ) -> Option<(Letter, bool)> {
        let is_it = |letter: &Letter| Arc::ptr_eq(&letter.event, event) && letter.to.as_ref() == to;
        let index = self.waiting.iter().position(|waiting| is_it(&waiting.letter))?;
        let waiting = &mut self.waiting[index];
        // Several links may report the same attempt.
        if !std::mem::take(&mut waiting.tried) && waiting.carried {
            return None;
        }
        let Some(wait) = waiting.waits.split_off_first() else {
            return Some((self.waiting.remove(index).letter, false));
        };
        (waiting.due, waiting.retry) = (now + *wait, FIRST_RETRY);
        self.next_due = self.next_due.into_iter().chain([waiting.due]).min();
        (!std::mem::replace(&mut waiting.carried, true)).then(|| (waiting.letter.clone(), true))
    }

    /// The oldest receipt, once receipts have used up their half of the post.
    pub(crate) fn surplus_receipt(&self) -> Option<Letter> {
        let mut receipts = self
            .waiting
            .iter()
            .map(|waiting| &waiting.letter)
            .filter(|letter| letter.event.cot_type().starts_with("b-t-f-"));
        receipts
            .next()
            .filter(|_| self.len() >= CAPACITY / 2 && receipts.count() + 1 >= CAPACITY / 2)
            .cloned()
    }

    pub(crate) fn poll_timeout(&self) -> Option<Instant> {
        self.next_due
    }

    /// The letters to try now; and those to give up, each with whether it was ever carried.
    pub(crate) fn poll(
        &mut self,
        now: Now,
        has_way: impl Fn(&Letter) -> bool,
    ) -> (Vec<Letter>, Vec<(Letter, bool)>) {
        if self.next_due.is_none_or(|due| now.instant < due) {
            return (Vec::new(), Vec::new());
        }
        let old = self
            .waiting
            .extract_if(.., |waiting| now.utc.since(waiting.letter.event.time()) >= PATIENCE);
        let given_up = old.map(|waiting| (waiting.letter, waiting.carried)).collect();
        let mut due = Vec::new();
        for waiting in self.waiting.iter_mut().filter(|waiting| waiting.due <= now.instant) {
            if has_way(&waiting.letter) {
                waiting.due = now.instant + waiting.retry;
                waiting.retry = (2 * waiting.retry).min(LONGEST_RETRY);
                waiting.tried = true;
                due.push(waiting.letter.clone());
            } else {
                waiting.due = now.instant + REVIEW;
            }
        }
        self.next_due = self.waiting.iter().map(|waiting| waiting.due).min();
        (due, given_up)
    }
}
