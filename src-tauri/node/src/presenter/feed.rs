//! Batches of changes for one front end.
//!
//! The window asks for each batch, so a busy one gets fewer and larger batches instead of a
//! backlog. A batch is little-endian:
//!
//! | Bytes | Content |
//! |---|---|
//! | 4 | the number of fixes |
//! | 4 | the length of the JSON |
//! | 48 each | fixes: id, lat, lon, course, speed and time heard, as 64-bit floats; NaN is unknown |
//! | the rest | [`Changes`] as JSON |

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use foldhash::{HashMap, HashSet};
use picket_core::{
    Router,
    picture::{Entity, EntityId, Picture},
};
use picket_cot::Now;
use serde::Serialize;
use tokio::sync::oneshot;
use ts_rs::TS;

use crate::{
    api::{Described, NodeStatus, Summary},
    describe,
};

/// Batches are at least this far apart: quicker than the eye, and still large under load.
const SPACING: Duration = Duration::from_millis(50);

/// Entities in one batch, so that neither the node nor the page is held up for long.
const MAX_FIXES: usize = 10_000;

/// Points of shapes after which a batch ends, for the same reason.
const MAX_POINTS: usize = 50_000;

/// Below this speed, in metres a second, a course is a receiver's noise.
const MOVING: f64 = 0.45;

/// The JSON part of a batch: whatever changed since the last one, apart from movement.
#[derive(Debug, Default, PartialEq, Serialize, TS)]
pub(crate) struct Changes {
    /// The node's status, if it changed. The first batch always has it.
    #[ts(type = "Status | null")]
    status: Option<NodeStatus>,
    /// Entities that are new, or look different. Each also has a fix in the same batch.
    described: Vec<Described>,
    /// Entities that are gone.
    removed: Vec<u32>,
}

/// What one front end has not yet been told.
#[derive(Debug)]
pub(crate) struct Feed {
    /// Entities to send, in turn. An entity is here once, however often it changes.
    queue: VecDeque<EntityId>,
    queued: HashSet<EntityId>,
    removed: Vec<u32>,
    /// With their figures emptied, because those can be large.
    sent: HashMap<EntityId, Described>,
    sent_status: Option<NodeStatus>,
    asker: Option<oneshot::Sender<Vec<u8>>>,
    /// The status may have changed.
    status_touched: bool,
    earliest: Instant,
}

impl Feed {
    /// A feed that begins with the whole picture.
    pub(crate) fn new(now: Instant, picture: &Picture) -> Self {
        let queue: VecDeque<_> = picture.iter().map(|(id, _)| id).collect();
        Self {
            queued: queue.iter().copied().collect(),
            queue,
            removed: Vec::new(),
            sent: HashMap::default(),
            sent_status: None,
            asker: None,
            status_touched: true,
            earliest: now,
        }
    }

    pub(crate) fn ask(&mut self, asker: oneshot::Sender<Vec<u8>>) {
        self.asker = Some(asker);
    }

    pub(crate) fn touch_status(&mut self) {
        self.status_touched = true;
    }

    pub(crate) fn update(&mut self, id: EntityId) {
        if self.queued.insert(id) {
            self.queue.push_back(id);
        }
    }

    pub(crate) fn remove(&mut self, id: EntityId) {
        self.queued.remove(&id);
        self.removed.extend(self.sent.remove(&id).map(|_| id.0));
        // A window that has stopped asking must not make the queue grow without end.
        if self.queue.len() > 2 * self.queued.len() + MAX_FIXES {
            self.queue.retain(|id| self.queued.contains(id));
        }
    }

    /// When to call [`Self::answer`], if the window waits and there may be news.
    pub(crate) fn due(&self) -> Option<Instant> {
        let news = self.status_touched || !self.queue.is_empty() || !self.removed.is_empty();
        (news && self.asker.is_some()).then_some(self.earliest)
    }

    pub(crate) fn answer(&mut self, now: Now, router: &Router, status: &NodeStatus) {
        let status = (self.sent_status.as_ref() != Some(status)).then(|| status.clone());
        self.sent_status = status.clone().or(self.sent_status.take());
        self.status_touched = false;
        let mut changes =
            Changes { status, described: Vec::new(), removed: std::mem::take(&mut self.removed) };
        let (mut fixes, mut points) = (Vec::new(), 0);
        while fixes.len() < MAX_FIXES
            && points < MAX_POINTS
            && let Some(id) = self.queue.pop_front()
        {
            self.queued.remove(&id);
            let Some(entity) = router.picture().get(id) else { continue };
            let mut described = describe::entity(router, now, id, entity);
            fixes.push(fix(entity, &described.summary));
            let figure = described.summary.figure.as_mut().map(std::mem::take);
            points += figure
                .iter()
                .flat_map(|figure| &figure.paths)
                .map(|path| path.points.len())
                .sum::<usize>();
            if figure.is_some() || self.sent.get(&id) != Some(&described) {
                self.sent.insert(id, described.clone());
                described.summary.figure = figure;
                changes.described.push(described);
            }
        }
        if !fixes.is_empty() || changes != Changes::default() {
            self.earliest = now.instant + SPACING;
            // A window that has gone asks for a new feed when it comes back.
            let _ = self.asker.take().map(|asker| asker.send(encode(&fixes, &changes)));
        }
    }
}

fn fix(entity: &Entity, summary: &Summary) -> [f64; 6] {
    let position = entity.position().or_else(|| summary.figure.as_ref()?.anchor());
    let speed = entity.event.speed();
    let course = entity.event.course().filter(|_| speed.is_some_and(|speed| speed >= MOVING));
    let (lat, lon) = position.map(|position| (position.lat, position.lon)).unzip();
    let (id, heard) = (f64::from(summary.id), entity.heard.millis() as f64);
    [Some(id), lat, lon, course, speed, Some(heard)].map(|number| number.unwrap_or(f64::NAN))
}

fn encode(fixes: &[[f64; 6]], changes: &Changes) -> Vec<u8> {
    // Plain data with string keys always serialises.
    let json = serde_json::to_vec(changes).unwrap_or_default();
    let mut bytes = Vec::with_capacity(8 + size_of_val(fixes) + json.len());
    bytes.extend((fixes.len() as u32).to_le_bytes());
    bytes.extend((json.len() as u32).to_le_bytes());
    fixes.as_flattened().iter().for_each(|number| bytes.extend_from_slice(&number.to_le_bytes()));
    bytes.extend(json);
    bytes
}
