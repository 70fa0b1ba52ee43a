//! Whom to link with, so that fifty laptops on one access point do not make 1,225 links.
//!
//! Nodes that see each other pick the same seven backbone nodes, and each links with three of them.
//! The triples are the lines of the Fano plane, so any two nodes share a backbone node. A node also
//! dials every device that it sees and cannot reach in two hops. So the network never splits, and
//! one segment never uses more than two of an envelope's hops.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

use picket_core::Backoff;

use crate::Instance;

/// The most links that a node keeps: enough for a backbone node among a hundred nodes.
pub(crate) const MAX_LINKS: usize = 48;

const BACKBONE_SIZE: usize = 7;

/// Any two of its shifts, modulo seven, have a number in common.
const LINE: [usize; 3] = [0, 1, 3];

/// Maximum number of devices remembered for dialling.
const MAX_CANDIDATES: usize = 512;

/// The pause between steps, in milliseconds. It differs, so that two nodes seldom step together.
const PACE_MS: std::ops::Range<u64> = 200..600;

/// The pause after a step that found nothing to do.
const REST: Duration = Duration::from_secs(1);

/// Wait before adding a missing link or dropping a needless one. Other nodes make their own links
/// during it.
const SETTLE_DELAY: Duration = Duration::from_secs(5);

/// The wait before dialling a device again.
const REDIAL: Backoff = Backoff::new(Duration::from_secs(3), Duration::from_secs(12));

/// What a node knows of one of its links.
pub(crate) struct Linked<'a> {
    /// Only the end that made a link drops it.
    pub(crate) dialled: bool,
    /// Whom the neighbour would relay to.
    pub(crate) reach: &'a [Instance],
}

pub(crate) enum Step {
    Dial(Instance),
    Drop(Instance),
}

#[derive(Debug)]
struct Candidate {
    relays: bool,
    retry_at: Instant,
    backoff: Backoff,
    /// Since when a needed link has been missing, or a needless link has existed.
    needs_change_since: Option<Instant>,
}

#[derive(Debug)]
pub(crate) struct Topology {
    own: Instance,
    candidates: BTreeMap<Instance, Candidate>,
    next_step: Instant,
}

impl Topology {
    pub(crate) fn new(now: Instant, own: Instance) -> Self {
        Self { own, candidates: BTreeMap::new(), next_step: now }
    }

    pub(crate) fn found(&mut self, now: Instant, instance: Instance, relays: bool) {
        if self.candidates.len() < MAX_CANDIDATES {
            let new =
                Candidate { relays, retry_at: now, backoff: REDIAL, needs_change_since: None };
            self.candidates.entry(instance).or_insert(new).relays = relays;
        }
    }

    pub(crate) fn lost(&mut self, instance: Instance) {
        self.candidates.remove(&instance);
    }

    pub(crate) fn due(&self) -> Option<Instant> {
        (!self.candidates.is_empty()).then_some(self.next_step)
    }

    /// The next change to make, if any. `relays` is whether this node does.
    pub(crate) fn poll(
        &mut self,
        now: Instant,
        random: &mut fastrand::Rng,
        relays: bool,
        links: &BTreeMap<Instance, Linked<'_>>,
    ) -> Option<Step> {
        let chosen = self.chosen(relays);
        let covered = |among: &dyn Fn(&Instance) -> bool| -> BTreeSet<Instance> {
            links
                .iter()
                .filter(|(instance, _)| among(instance))
                .flat_map(|(_, link)| link.reach)
                .copied()
                .collect()
        };
        let (by_any, by_chosen) =
            (covered(&|_| true), covered(&|instance| chosen.contains(instance)));

        let mut steps = Vec::new();
        for (instance, candidate) in &mut self.candidates {
            let (link, is_chosen) = (links.get(instance), chosen.contains(instance));
            let needs_change = match link {
                Some(link) => link.dialled && !is_chosen && by_chosen.contains(instance),
                None => is_chosen || !by_any.contains(instance),
            };
            candidate.needs_change_since =
                needs_change.then(|| candidate.needs_change_since.unwrap_or(now));
            let overdue = candidate
                .needs_change_since
                .is_some_and(|since| is_chosen || now >= since + SETTLE_DELAY);
            if link.is_some() && candidate.retry_at <= now {
                candidate.backoff.reset();
            }
            if overdue && candidate.retry_at <= now && (link.is_some() || links.len() < MAX_LINKS) {
                steps.push((!is_chosen, candidate.backoff.failures(), random.u32(..), *instance));
            }
        }
        let step = steps.into_iter().min().map(|(.., instance)| instance);
        self.next_step = now
            + Duration::from_millis(random.u64(PACE_MS))
            + if step.is_none() { REST } else { Duration::ZERO };
        let candidate = self.candidates.get_mut(&step?)?;
        (candidate.retry_at, candidate.needs_change_since) =
            (now + candidate.backoff.next_wait(), None);
        step.map(|instance| {
            if links.contains_key(&instance) { Step::Drop(instance) } else { Step::Dial(instance) }
        })
    }

    /// The nodes that this node always links with: its backbone nodes, or every node in a small
    /// mesh.
    fn chosen(&self, relays: bool) -> BTreeSet<Instance> {
        let others = self
            .candidates
            .iter()
            .filter(|(_, candidate)| candidate.relays)
            .map(|(instance, _)| *instance);
        let mut eligible: BTreeSet<_> = others.chain(relays.then_some(self.own)).collect();
        if self.candidates.len() <= BACKBONE_SIZE || eligible.len() < BACKBONE_SIZE {
            return self.candidates.keys().copied().collect();
        }
        // Each slot is chosen by a different byte of the instance, so one node joining or leaving
        // changes only one slot.
        let slots = (0..BACKBONE_SIZE).filter_map(|slot| {
            let node = *eligible.iter().min_by_key(|instance| instance.0[slot])?;
            eligible.take(&node)
        });
        let backbone: Vec<_> = slots.collect();
        let shift = usize::from(self.own.0[BACKBONE_SIZE]);
        if backbone.contains(&self.own) {
            backbone.into_iter().collect()
        } else {
            LINE.map(|slot| backbone[(slot + shift) % BACKBONE_SIZE]).into()
        }
    }
}
