//! The devices that have been heard lately, and which links lead to each.

use std::time::{Duration, Instant};

use picket_cot::{
    Point,
    limits::NAME_CHARACTERS,
    view::{Addressees, Party, Presence},
};
use serde::Serialize;
use ts_rs::TS;

use crate::{LinkId, TtlCache, Uid, log::MAX_AGE};

/// How long a silent device still counts as a member of its team.
const CONTACT_TTL: Duration = Duration::from_secs(60 * 60);
const CAPACITY: usize = 16_384;

/// Maximum mesh devices on the roster. Each stays in its team for as long as the mesh keeps chat
/// for it.
const ROSTER_CAPACITY: usize = 2048;

/// A link leads to a device for as long as its report is valid, within these bounds.
const MIN_PATH_TTL: Duration = Duration::from_secs(30);
const MAX_PATH_TTL: Duration = Duration::from_secs(10 * 60);

/// A device that can be written to. Its names are text from the network.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Device {
    /// Its uid.
    pub uid: String,
    /// Its operator.
    pub callsign: String,
    /// Their team.
    pub team: String,
    /// Their role.
    pub role: String,
    /// Some link leads to it now.
    pub is_reached: bool,
}

#[derive(Debug)]
struct Contact {
    callsign: String,
    team: String,
    role: String,
    /// How far its clock is ahead of ours, in milliseconds, by its latest report.
    skew: Option<i64>,
    paths: Vec<Path>,
}

/// A link on which a device was heard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    link: LinkId,
    heard: Instant,
    until: Instant,
    /// The report came from the device itself, or from a node that authenticated it.
    first_hand: bool,
}

impl Path {
    pub(crate) fn new(now: Instant, link: LinkId, lifetime: Duration, first_hand: bool) -> Self {
        let until = now + lifetime.clamp(MIN_PATH_TTL, MAX_PATH_TTL);
        Self { link, heard: now, until, first_hand }
    }
}

#[derive(Debug)]
pub(crate) struct Contacts {
    heard: TtlCache<Uid, Contact>,
    /// The mesh's devices, whether or not they are in reach.
    roster: TtlCache<Uid, Contact>,
}

impl Contact {
    fn new(who: &Presence<'_>, skew: Option<i64>, paths: Vec<Path>) -> Self {
        let [callsign, team, role] = [who.callsign, who.team, who.role]
            .map(|name| name.chars().take(NAME_CHARACTERS).collect());
        Self { callsign, team, role, skew, paths }
    }
}

impl Contacts {
    pub(crate) fn new() -> Self {
        Self {
            heard: TtlCache::new(CONTACT_TTL, CAPACITY),
            roster: TtlCache::new(MAX_AGE, ROSTER_CAPACITY),
        }
    }

    pub(crate) fn enrol(&mut self, now: Instant, who: &Presence<'_>) {
        self.roster.insert(now, who.uid.into(), Contact::new(who, None, Vec::new()));
    }

    pub(crate) fn is_on_roster(&self, now: Instant, uid: &str) -> bool {
        self.roster.get(now, uid).is_some()
    }

    pub(crate) fn clear_roster(&mut self) {
        self.roster = TtlCache::new(MAX_AGE, ROSTER_CAPACITY);
    }

    /// Notes a path to a device, and says whether its link did not lead there before.
    pub(crate) fn hear(
        &mut self,
        now: Instant,
        who: &Presence<'_>,
        path: Path,
        skew: Option<i64>,
    ) -> bool {
        let skew = skew.or(self.skew(now, who.uid));
        let new = !self.reaches(now, who.uid, path.link);
        // A bridge's copy of a report does not replace the device's own report on the same link.
        let own = self
            .live(now, who.uid)
            .find(|held| held.link == path.link && held.first_hand && !path.first_hand);
        let others = self.live(now, who.uid).filter(|other| other.link != path.link);
        let paths = others.chain([own.unwrap_or(path)]).collect();
        self.heard.insert(now, who.uid.into(), Contact::new(who, skew, paths));
        new
    }

    /// Notes the path by which a message came from a device that has no other.
    pub(crate) fn hear_of(
        &mut self,
        now: Instant,
        Party { uid, callsign }: &Party,
        path: Path,
    ) -> bool {
        let known = self
            .heard
            .get(now, &**uid)
            .map(|held| [&held.callsign, &held.team, &held.role].map(String::clone));
        let [callsign, team, role] = known.unwrap_or_else(|| {
            [callsign.clone().unwrap_or_default(), String::new(), String::new()]
        });
        let who =
            Presence { uid, callsign: &callsign, team: &team, role: &role, point: Point::NOWHERE };
        !self.is_reached(now, uid) && self.hear(now, &who, path, None)
    }

    /// How far the device's clock is ahead of ours, in milliseconds, if it has reported lately.
    pub(crate) fn skew(&self, now: Instant, uid: &str) -> Option<i64> {
        self.heard.get(now, uid)?.skew
    }

    /// The uid and clock skew of each device that `link` leads to.
    pub(crate) fn skews_on(&self, now: Instant, link: LinkId) -> impl Iterator<Item = (&Uid, i64)> {
        let is_there = move |path: &Path| path.link == link && now < path.until;
        let there =
            self.heard.iter(now).filter(move |(_, contact)| contact.paths.iter().any(is_there));
        there.filter_map(|(uid, contact)| Some((uid, contact.skew?)))
    }

    /// Whether `link` leads to any device.
    pub(crate) fn is_anybody_on(&self, now: Instant, link: LinkId) -> bool {
        let mut paths = self.heard.iter(now).flat_map(|(_, contact)| &contact.paths);
        paths.any(|path| path.link == link && now < path.until)
    }

    /// Whether the device `uid` has been heard lately.
    pub(crate) fn is_known(&self, now: Instant, uid: &str) -> bool {
        self.paths(now, uid).next().is_some()
    }

    /// The links on which the device `uid` has been heard lately.
    pub(crate) fn links_to(&self, now: Instant, uid: &str) -> impl Iterator<Item = LinkId> {
        self.paths(now, uid).map(|path| path.link)
    }

    /// Whether any link leads to the device `uid`.
    pub(crate) fn is_reached(&self, now: Instant, uid: &str) -> bool {
        self.live(now, uid).next().is_some()
    }

    /// `link` says that the device `uid` has left it.
    pub(crate) fn end_path(&mut self, now: Instant, uid: &str, link: LinkId) {
        let paths = self.heard.get_mut(uid).into_iter().flat_map(|contact| &mut contact.paths);
        paths.filter(|path| path.link == link).for_each(|path| path.until = path.until.min(now));
    }

    /// How long ago the device `uid` was itself heard on `link`, if that still leads to it.
    pub(crate) fn silence(&self, now: Instant, uid: &str, link: LinkId) -> Option<Duration> {
        let path = self.live(now, uid).find(|path| path.link == link && path.first_hand)?;
        Some(now.saturating_duration_since(path.heard))
    }

    /// `link` leads nowhere any more.
    pub(crate) fn forget_link(&mut self, link: LinkId) {
        self.heard.values_mut().for_each(|contact| contact.paths.retain(|path| path.link != link));
    }

    /// Whether `link` leads to the device `uid`.
    pub(crate) fn reaches(&self, now: Instant, uid: &str, link: LinkId) -> bool {
        self.live(now, uid).any(|path| path.link == link)
    }

    /// Whether `link` last led to a device whose reports have all expired. The device may still be
    /// there, or may get the event when it returns.
    pub(crate) fn last_reached(&self, now: Instant, uid: &str, link: LinkId) -> bool {
        !self.is_reached(now, uid) && self.paths(now, uid).any(|path| path.link == link)
    }

    /// Whether the device `uid` is in reach first hand: directly, or through a node that
    /// authenticated it.
    pub(crate) fn is_member(&self, now: Instant, uid: &str) -> bool {
        self.live(now, uid).any(|path| path.first_hand)
    }

    fn live(&self, now: Instant, uid: &str) -> impl Iterator<Item = Path> {
        self.paths(now, uid).filter(move |path| now < path.until)
    }

    fn paths(&self, now: Instant, uid: &str) -> impl Iterator<Item = Path> {
        self.heard.get(now, uid).into_iter().flat_map(|contact| &contact.paths).copied()
    }

    /// The device `uid`, named if its callsign is known.
    pub(crate) fn party(&self, now: Instant, uid: &str) -> Party {
        let contact = self.heard.get(now, uid).or_else(|| self.roster.get(now, uid));
        let callsign = contact.map(|contact| contact.callsign.clone());
        Party { uid: uid.into(), callsign: callsign.filter(|callsign| !callsign.is_empty()) }
    }

    /// Every device that has been heard lately or belongs to the mesh, in the order of their uids.
    pub(crate) fn all(&self, now: Instant) -> Vec<Device> {
        let device = |(uid, contact): (&Uid, &Contact)| Device {
            uid: uid.to_string(),
            callsign: contact.callsign.clone(),
            team: contact.team.clone(),
            role: contact.role.clone(),
            is_reached: self.is_reached(now, uid),
        };
        let mut all: Vec<_> = self.known(now).map(device).collect();
        all.sort_by(|one, other| one.uid.cmp(&other.uid));
        all
    }

    fn known(&self, now: Instant) -> impl Iterator<Item = (&Uid, &Contact)> {
        let away =
            self.roster.iter(now).filter(move |(uid, _)| self.heard.get(now, *uid).is_none());
        self.heard.iter(now).chain(away)
    }

    /// The known devices among `addressees`, in the order of their uids.
    pub(crate) fn among(&self, now: Instant, addressees: &Addressees) -> Vec<Uid> {
        let included = self.known(now).filter(|(uid, Contact { callsign, team, role, .. })| {
            addressees.include(&Presence { uid, callsign, team, role, point: Point::NOWHERE })
        });
        let mut uids: Vec<_> = included.map(|(uid, _)| uid.clone()).collect();
        uids.sort();
        uids
    }
}
