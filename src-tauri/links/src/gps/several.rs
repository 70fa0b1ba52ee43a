//! Several receivers behind one source. One with a fix is followed until it loses that fix.

use std::time::Duration;

use tokio::time::Instant;

use super::Reading;

/// Receivers that are told apart. The one that has been silent longest makes room for another.
const MAX_RECEIVERS: usize = 8;

/// A receiver that has reported no fix for this long gives way to another.
const SILENCE: Duration = Duration::from_secs(3);

/// Each receiver by its name, with the state `S` of its parser.
#[derive(Default)]
pub(super) struct Several<S> {
    /// The most recently heard is last.
    receivers: Vec<Known<S>>,
    followed: String,
}

struct Known<S> {
    name: String,
    state: S,
    /// When it last reported, if that was a fix.
    fixed: Option<Instant>,
}

impl<S: Default> Several<S> {
    /// How many have been heard of.
    pub(super) fn count(&self) -> usize {
        self.receivers.len()
    }

    /// Forgets a receiver that was unplugged.
    pub(super) fn remove(&mut self, name: &str) {
        self.receivers.retain(|known| known.name != name);
    }

    /// Lets `read` work on the state of the receiver `name`. Gives its reading if that counts.
    pub(super) fn read(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut S) -> Option<Reading>,
    ) -> Option<Reading> {
        let place = self.receivers.iter().position(|known| known.name == name);
        let mut known = match place {
            Some(place) => self.receivers.remove(place),
            None => Known { name: name.into(), state: S::default(), fixed: None },
        };
        let reading = read(&mut known.state);
        let has_fix = |known: &&Known<S>| known.fixed.is_some_and(|at| at.elapsed() < SILENCE);
        let mut others = self.receivers.iter().filter(has_fix);
        let counts = match reading {
            Some(Reading::Fix(_)) => others.all(|other| other.name != self.followed),
            Some(Reading::NoFix) => others.next().is_none(),
            None => false,
        };
        if let Some(reading) = &reading {
            known.fixed = matches!(reading, Reading::Fix(_)).then(Instant::now);
        }
        if counts {
            name.clone_into(&mut self.followed);
        }
        if self.receivers.len() == MAX_RECEIVERS {
            self.receivers.remove(0);
        }
        self.receivers.push(known);
        reading.filter(|_| counts)
    }
}
