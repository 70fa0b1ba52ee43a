//! The team's last version of each marker that an open source or an upstream has since changed.

use std::sync::Arc;

use picket_cot::{
    Draft, Event, Now, Timestamp,
    view::{Addressees, Kind},
};

use super::{CommandError, Router};
use crate::{Class, Source, Uid, mark::Sharing, picture::Change};

/// Versions that are kept, and the size of each. When there are more, the oldest goes.
const MAX_VERSIONS: usize = 2000;
const MAX_BYTES: usize = 256 * 1024;

/// A marker as the operator or a teammate left it.
#[derive(Clone, Debug)]
pub struct SignedVersion {
    /// Its event.
    pub event: Arc<Event>,
    /// Where that came from.
    pub source: Source,
    /// When that arrived.
    pub heard: Timestamp,
    /// The label of the link by which it was changed or deleted.
    pub changed_by: Arc<str>,
}

impl Router {
    /// The markers that can be restored.
    pub fn signed_versions(&self) -> impl Iterator<Item = &SignedVersion> {
        self.signed_versions.values()
    }

    /// The version to which the marker `uid` can be restored. A [`Change::Archive`] covers it too.
    pub fn signed_version(&self, uid: &str) -> Option<&SignedVersion> {
        self.signed_versions.get(uid)
    }

    /// Puts back one that was stored.
    pub fn load_signed_version(&mut self, version: SignedVersion) {
        self.signed_versions.insert(version.event.uid().into(), version);
    }

    /// Makes the signed version of the marker `uid` the current one again, for all who had it.
    pub fn restore_signed_version(&mut self, now: Now, uid: &str) -> Result<(), CommandError> {
        let gone = || CommandError::Invalid("it has no signed version to restore".into());
        let SignedVersion { event, source, .. } =
            self.signed_version(uid).cloned().ok_or_else(gone)?;
        self.require_room(1)?;
        let (time, is_own) = (self.stamp_after(now, uid), source.class == Class::Operator);
        let sharing = match Addressees::read(&event).map(|them| them.uids.into_iter().next()) {
            None => Sharing::Everyone,
            Some(Some(uid)) if is_own => Sharing::Contact { uid },
            // It was sent to the operator alone.
            Some(_) => Sharing::Private,
        };
        let sharing = self.sharing(uid).cloned().unwrap_or(sharing);
        let copy = Draft::without(&event, |child| child.name() == "_flow-tags_");
        let event = Arc::new(copy.times(time, time, time + event.lifetime()).finish()?);
        self.share(now, &event, &sharing);
        self.picture.place(now, event, source);
        self.forget_signed_version(uid);
        if is_own {
            self.set_sharing(uid, Some(sharing));
        }
        Ok(())
    }

    /// The marker `uid` is about to be changed or deleted by an event from `source`.
    pub(super) fn before_change(&mut self, uid: &str, source: &Source) {
        let held = self.picture.find(uid).filter(|held| held.archived && is_teams(&held.source));
        match held {
            _ if is_teams(source) => self.forget_signed_version(uid),
            Some(held) => self.keep_version(SignedVersion {
                event: held.event.clone(),
                source: held.source.clone(),
                heard: held.heard,
                changed_by: source.label.clone(),
            }),
            None => {}
        }
    }

    /// A teammate's marker has come after another source's later edit of it.
    pub(super) fn keep_late_version(&mut self, now: Now, event: &Arc<Event>, source: &Source) {
        let is_latest =
            self.signed_version(event.uid()).is_none_or(|kept| kept.event.time() < event.time());
        let edited = self.picture.find(event.uid()).filter(|held| !is_teams(&held.source));
        if let Some(edited) =
            edited.filter(|_| event.kind() == Kind::Entity && is_teams(source) && is_latest)
        {
            let (heard, changed_by) = (now.utc - source.delay, edited.source.label.clone());
            self.keep_version(SignedVersion {
                event: event.clone(),
                source: source.clone(),
                heard,
                changed_by,
            });
        }
    }

    pub(super) fn forget_signed_version(&mut self, uid: &str) {
        if let Some((uid, _)) = self.signed_versions.remove_entry(uid) {
            self.picture.note_change(Change::Archive(uid));
        }
    }

    fn keep_version(&mut self, version: SignedVersion) {
        if version.event.size() > MAX_BYTES {
            return;
        }
        self.picture.note_change(Change::Archive(version.event.uid().into()));
        self.load_signed_version(version);
        if self.signed_versions.len() > MAX_VERSIONS {
            let oldest = self.signed_versions().min_by_key(|version| version.heard);
            let oldest = oldest.map(|version| Uid::from(version.event.uid()));
            oldest.iter().for_each(|uid| self.forget_signed_version(uid));
        }
    }
}

/// Whether the operator made an event, or a holder of the mission key vouched for it.
fn is_teams(source: &Source) -> bool {
    source.class == Class::Operator || source.class.is_first_hand()
}
