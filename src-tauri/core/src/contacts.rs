//! The devices that have been heard lately, and which links lead to each.

use std::time::{Duration, Instant};

use picket_cot::{
    Point, Timestamp,
    view::{Addressees, Party, Presence},
};

use crate::{LinkId, Recent, Uid};

/// How long a silent device still counts as a member of its team.
const MEMORY: Duration = Duration::from_secs(60 * 60);
const CAPACITY: usize = 16_384;

/// A link leads to a device for as long as its report holds, within these bounds.
const SHORTEST_PATH: Duration = Duration::from_secs(30);
const LONGEST_PATH: Duration = Duration::from_secs(10 * 60);

/// Names are kept up to this many characters.
const NAME_CHARACTERS: usize = 200;

#[derive(Debug)]
struct Contact {
    callsign: String,
    team: String,
    role: String,
    /// How far its clock is ahead of ours, in milliseconds, by its latest report.
    skew: i64,
    /// Each link that it was heard on, and until when that counts.
    paths: Vec<(LinkId, Instant)>,
}

#[derive(Debug)]
pub(crate) struct Contacts(Recent<Uid, Contact>);

impl Contacts {
    pub(crate) fn new() -> Self {
        Self(Recent::new(MEMORY, CAPACITY))
    }

    /// Notes that `link` leads to a device for a while, and says whether it did not before.
    pub(crate) fn hear(
        &mut self,
        now: Instant,
        who: &Presence<'_>,
        link: LinkId,
        lifetime: Duration,
        skew: Option<i64>,
    ) -> bool {
        let skew = skew.or(self.0.get(now, who.uid).map(|contact| contact.skew)).unwrap_or(0);
        let new = !self.reaches(now, who.uid, link);
        let earlier = self.0.get(now, who.uid).into_iter().flat_map(|contact| &contact.paths);
        let mut paths: Vec<_> =
            earlier.copied().filter(|(other, until)| *other != link && now < *until).collect();
        paths.push((link, now + lifetime.clamp(SHORTEST_PATH, LONGEST_PATH)));
        let [callsign, team, role] = [who.callsign, who.team, who.role]
            .map(|name| name.chars().take(NAME_CHARACTERS).collect());
        self.0.insert(now, who.uid.into(), Contact { callsign, team, role, skew, paths });
        new
    }

    /// What the device's own clock says when ours says `ours`.
    pub(crate) fn clock(&self, now: Instant, uid: &str, ours: Timestamp) -> Timestamp {
        Timestamp::from_millis(
            ours.millis() + self.0.get(now, uid).map_or(0, |contact| contact.skew),
        )
    }

    /// `link` leads nowhere any more.
    pub(crate) fn forget_link(&mut self, link: LinkId) {
        self.0.values_mut().for_each(|contact| contact.paths.retain(|(found, _)| *found != link));
    }

    /// Whether `link` leads to the device `uid`.
    pub(crate) fn reaches(&self, now: Instant, uid: &str, link: LinkId) -> bool {
        let mut paths = self.0.get(now, uid).into_iter().flat_map(|contact| &contact.paths);
        paths.any(|(found, until)| *found == link && now < *until)
    }

    /// The device `uid`, named if its callsign is known.
    pub(crate) fn party(&self, now: Instant, uid: &str) -> Party {
        let callsign = self.0.get(now, uid).map(|contact| contact.callsign.clone());
        Party { uid: uid.into(), callsign: callsign.filter(|callsign| !callsign.is_empty()) }
    }

    /// The known devices among `addressees`, in the order of their uids.
    pub(crate) fn among(&self, now: Instant, addressees: &Addressees) -> Vec<Uid> {
        let included = self.0.iter(now).filter(|(uid, Contact { callsign, team, role, .. })| {
            addressees.include(&Presence { uid, callsign, team, role, point: Point::NOWHERE })
        });
        let mut uids: Vec<_> = included.map(|(uid, _)| uid.clone()).collect();
        uids.sort();
        uids
    }
}
