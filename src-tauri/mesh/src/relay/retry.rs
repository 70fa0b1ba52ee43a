//! An envelope that came faster than its origin's rate is asked for again, so it is late but not lost.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use super::{LinkKey, Relay};
use crate::{Lane, envelope::Digest, frame::Note};

/// Each lane of a link requests this many envelopes in each interval. That is the rate of one
/// origin's alerts.
const BATCH: usize = 200;
const INTERVAL: Duration = Duration::from_secs(10);

/// Maximum pending retries on a lane: twice the alerts that a node keeps. Above this, the lane is
/// reconciled again.
const CAPACITY: usize = 2048;

/// What is to be asked for again on one link.
#[derive(Debug, Default)]
pub(super) struct Retries([VecDeque<Digest>; 3]);

impl Relay {
    pub(super) fn retry_later(&mut self, now: Instant, key: LinkKey, lane: Lane, digest: Digest) {
        let waiting = self.links.get_mut(&key).map(|link| &mut link.retries.0[lane as usize]);
        if let Some(waiting) = waiting.filter(|waiting| waiting.len() < CAPACITY) {
            waiting.push_back(digest);
            self.retry_due.get_or_insert(now + INTERVAL);
        } else {
            self.catch_up_at(now + INTERVAL, Some(key), &[lane]);
        }
    }

    pub(super) fn retry(&mut self, now: Instant) {
        if self.retry_due.take_if(|due| *due <= now).is_none() {
            return;
        }
        for link in self.links.values_mut() {
            for (waiting, queue) in link.retries.0.iter_mut().zip(&mut link.lanes) {
                // Another link may have brought it since.
                waiting.retain(|digest| self.seen.get(now, digest).is_none());
                let envelopes: Vec<_> = waiting.drain(..waiting.len().min(BATCH)).collect();
                if !envelopes.is_empty() {
                    queue.push_note(&Note::Want { envelopes });
                    self.retry_due = Some(now + INTERVAL);
                }
            }
        }
    }
}
