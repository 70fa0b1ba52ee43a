//! What each laptop must show. It is written from the design's rules, and uses none of Picket's code.
//!
//! For each laptop it keeps two sets of acts. The laptop *must* have an act if a path through time
//! led to it by meetings that were long enough. It *may* have one if any path did, however brief.

use std::collections::{BTreeMap, BTreeSet};

/// Why a run failed.
pub(super) type Failure = String;

/// An act's number. They rise with true time.
pub(super) type ActId = usize;

/// Somebody who can write and be written to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Who {
    Operator(usize),
    /// It is a client of this laptop.
    Phone(usize),
    ServerUser,
}

#[derive(Clone, Debug)]
pub(super) struct Act {
    pub(super) author: Who,
    /// What shows it: a message's text, a marker's name, or when an alert was raised.
    pub(super) label: String,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// For these people, or for everyone.
    Chat(Option<Vec<Who>>),
    Change(Change),
}

/// A change to a marker or an alert.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) subject: String,
    /// It is a delete or a cancellation.
    pub(super) removes: bool,
    /// The changes that its author had seen.
    pub(super) after: BTreeSet<ActId>,
    /// Its author's clock was right, and so was that of the laptop where it entered.
    pub(super) is_clock_right: bool,
}

/// What a laptop shows.
#[derive(Debug, Default)]
pub(super) struct View {
    pub(super) chat: Vec<String>,
    /// The label of each marker and active alert, by subject.
    pub(super) picture: BTreeMap<String, String>,
}

#[derive(Debug)]
pub(super) struct Model {
    pub(super) acts: Vec<Act>,
    must: Vec<BTreeSet<ActId>>,
    may: Vec<BTreeSet<ActId>>,
}

impl Act {
    /// Whether it is a message that `who` wrote or is to read.
    pub(super) fn is_chat_of(&self, who: Who) -> bool {
        let is_read = |to: &Option<Vec<Who>>| to.as_ref().is_none_or(|to| to.contains(&who));
        matches!(&self.kind, Kind::Chat(to) if self.author == who || is_read(to))
    }
}

impl Model {
    pub(super) fn new(laptops: usize) -> Self {
        let nothing = vec![BTreeSet::new(); laptops];
        Self { acts: Vec::new(), must: nothing.clone(), may: nothing }
    }

    /// Notes an act that is on its way to the laptops `entries`.
    pub(super) fn add(&mut self, mut act: Act, entries: &[usize]) -> ActId {
        if let Kind::Change(new) = &mut act.kind {
            let earlier = self.changes(&new.subject);
            let seen = earlier.filter(|(id, _)| new.after.contains(id));
            let seen_by_those: Vec<_> = seen.flat_map(|(_, seen)| seen.after.clone()).collect();
            new.after.extend(seen_by_those);
        }
        let id = self.acts.len();
        entries.iter().for_each(|laptop| _ = self.may[*laptop].insert(id));
        self.acts.push(act);
        id
    }

    /// The laptop at which an act entered has finished with it. It may never lose it now.
    pub(super) fn store(&mut self, laptop: usize, act: ActId) {
        self.must[laptop].insert(act);
    }

    /// News may pass between the laptops of `group`.
    pub(super) fn touch(&mut self, group: &[usize]) {
        share(&mut self.may, group);
    }

    /// The laptops of `group` have been together for long enough to share everything.
    pub(super) fn settle(&mut self, group: &[usize]) {
        share(&mut self.must, group);
    }

    pub(super) fn must_have(&self, laptop: usize) -> impl Iterator<Item = (ActId, &Act)> {
        self.must[laptop].iter().map(|id| (*id, &self.acts[*id]))
    }

    /// Whether `laptop` must have every change to `subject` that it may have.
    pub(super) fn is_certain(&self, laptop: usize, subject: &str) -> bool {
        self.changes(subject)
            .all(|(id, _)| self.must[laptop].contains(&id) == self.may[laptop].contains(&id))
    }

    pub(super) fn find(&self, label: &str) -> Option<ActId> {
        self.acts.iter().position(|act| act.label == label)
    }

    pub(super) fn changes(&self, subject: &str) -> impl Iterator<Item = (ActId, &Change)> {
        self.acts.iter().enumerate().filter_map(move |(id, act)| match &act.kind {
            Kind::Change(change) if change.subject == subject => Some((id, change)),
            _ => None,
        })
    }

    /// Fails unless the rules allow `laptop` to show `view`.
    pub(super) fn judge(&self, laptop: usize, view: &View) -> Result<(), Failure> {
        let mut subjects: BTreeSet<_> = view.picture.keys().collect();
        for (id, act) in self.acts.iter().enumerate() {
            if let Kind::Change(change) = &act.kind {
                subjects.insert(&change.subject);
                continue;
            }
            let times = |held: &[BTreeSet<ActId>]| {
                usize::from(held[laptop].contains(&id) && act.is_chat_of(Who::Operator(laptop)))
            };
            let shown = view.chat.iter().filter(|text| **text == act.label).count();
            if !(times(&self.must)..=times(&self.may)).contains(&shown) {
                return Err(format!("laptop {laptop} shows {act:?} {shown} times"));
            }
        }
        for subject in subjects {
            let (shown, allowed) = (view.picture.get(subject), self.allowed(laptop, subject));
            if !allowed.contains(&shown) {
                return Err(format!(
                    "laptop {laptop} shows {shown:?} for {subject}, not one of {allowed:?}"
                ));
            }
        }
        Ok(())
    }

    /// Each change that a laptop may have, unless one that it must have beats that.
    fn allowed(&self, laptop: usize, subject: &str) -> Vec<Option<&String>> {
        let clocks_agree = self.changes(subject).all(|(_, change)| change.is_clock_right);
        let certain = || self.changes(subject).filter(|(id, _)| self.must[laptop].contains(id));
        // Rule 2, and then rule 3.
        let is_beaten = |id: &ActId| {
            certain()
                .any(|(other, change)| change.after.contains(id) || (clocks_agree && other > *id))
        };
        self.changes(subject)
            .filter(|(id, _)| self.may[laptop].contains(id) && !is_beaten(id))
            .map(|(id, change)| (!change.removes).then_some(&self.acts[id].label))
            .chain(certain().next().is_none().then_some(None))
            .collect()
    }
}

fn share(held: &mut [BTreeSet<ActId>], group: &[usize]) {
    let all: BTreeSet<_> = group.iter().flat_map(|laptop| held[*laptop].clone()).collect();
    group.iter().for_each(|laptop| held[*laptop] = all.clone());
}
