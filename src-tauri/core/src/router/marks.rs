//! The operator's marks: placing, sharing, deleting and bringing back.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
    time::Duration,
};

use picket_cot::{
    Draft, Event, Now, Tag, Timestamp,
    view::{Delete, Party},
};

use super::{CommandError, Ignored, Record, Router, owing::Outbound};
use crate::{
    Class, EventId, Source, Uid,
    log::MAX_AGE,
    mark::{Mark, Sharing},
    order::Subject,
    picture::Entity,
};

/// Deletes that can be undone, until the node stops.
const UNDO_DEPTH: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Marks {
    /// A mark is the operator's if it is here, even after somebody else has edited it.
    sharing: BTreeMap<Uid, Sharing>,
    deleted: VecDeque<Deleted>,
}

#[derive(Debug)]
struct Deleted {
    entity: Entity,
    sharing: Option<Sharing>,
}

impl Router {
    /// Who gets the mark `uid`, if it is the operator's.
    pub fn sharing(&self, uid: &str) -> Option<&Sharing> {
        self.marks.sharing.get(uid)
    }

    /// Whether the latest change to the mark `uid` has yet to be carried.
    pub fn is_waiting(&self, uid: &str) -> bool {
        self.log.read(|tx| tx.count_waiting(uid)) > 0
    }

    /// Puts back what was stored about a mark that is in the picture.
    pub fn restore_sharing(&mut self, uid: Uid, sharing: Sharing) {
        self.marks.sharing.insert(uid, sharing);
    }

    /// Places or changes the mark `uid`. Whoever had it and is no longer to have it gets a delete.
    pub fn put_mark(
        &mut self,
        now: Now,
        uid: &str,
        mark: &Mark,
        sharing: Sharing,
    ) -> Result<(), CommandError> {
        if self.picture.find(uid).is_some() && self.sharing(uid).is_none() {
            return Err(CommandError::Invalid("only its author can change it".into()));
        }
        self.require_room(2)?;
        let retracted = self.stamp_after(now, uid);
        let time = self.stamp(now);
        let draft =
            mark.draft(uid, &self.operator.presence(), time).map_err(CommandError::Invalid)?;
        let event = Arc::new(self.address(now, draft, &sharing).finish()?);

        if let Some(earlier) =
            self.sharing(uid).filter(|earlier| **earlier != sharing && sharing != Sharing::Everyone)
        {
            self.retract(now, uid, &earlier.clone(), retracted)?;
        }
        self.share(now, &event, &sharing);
        self.picture.place(now, event, Source::operator());
        self.forget_signed_version(uid);
        self.set_sharing(uid, Some(sharing));
        Ok(())
    }

    /// Takes an entity off this map. If it is the operator's mark, it goes from everyone's.
    pub fn delete(&mut self, now: Now, uid: &str) -> Result<(), CommandError> {
        let sharing = self.sharing(uid).cloned();
        if let Some(sharing) = &sharing {
            self.require_room(1)?;
            let time = self.stamp_after(now, uid);
            self.retract(now, uid, sharing, time)?;
            self.set_sharing(uid, None);
        }
        self.forget_signed_version(uid);
        if let Some(entity) = self.picture.remove(uid) {
            self.marks.deleted.drain(..(self.marks.deleted.len() + 1).saturating_sub(UNDO_DEPTH));
            self.marks.deleted.push_back(Deleted { entity, sharing });
        }
        Ok(())
    }

    /// Brings back what [`Self::delete`] took, for everyone who had it.
    pub fn undo_delete(&mut self, now: Now, uid: &str) -> Result<(), CommandError> {
        let index =
            self.marks.deleted.iter().rposition(|deleted| deleted.entity.event.uid() == uid);
        let deleted = index.and_then(|index| self.marks.deleted.remove(index));
        let Deleted { entity, sharing } = deleted
            .ok_or_else(|| CommandError::Invalid("it can no longer be brought back".into()))?;
        match Mark::read(&entity.event).zip(sharing) {
            _ if self.picture.find(uid).is_some() => {}
            Some((mark, sharing)) => self.put_mark(now, uid, &mark, sharing)?,
            None => self.picture.put_back(now.instant, entity),
        }
        Ok(())
    }

    /// Logs afresh each shared mark of the operator's that is no longer carried, so that those who
    /// join after a week still get it.
    pub(super) fn renew_marks(&mut self, now: Now) {
        let shared = self.marks.sharing.iter().filter_map(|(uid, sharing)| {
            let own =
                self.picture.find(uid).filter(|entity| entity.source.class == Class::Operator)?;
            Some((own.event.clone(), recipients(sharing)?))
        });
        let oldest = self.clock.born(now.instant, MAX_AGE);
        for (event, to) in shared.collect::<Vec<_>>() {
            let id = EventId::of(&event);
            let header = self.log.read(|tx| tx.header(id));
            if header.is_none_or(|header| header.replaced || header.born <= oldest) {
                self.log.write(|tx| tx.forget(id));
                self.publish_as(
                    now,
                    &event,
                    &to,
                    Outbound { is_copy: true, ..Outbound::default() },
                );
            }
        }
    }

    /// Shows the operator's last change to a mark, which the last run had logged but not stored.
    pub(super) fn finish_mark(&mut self, now: Now, event: Arc<Event>, to: &[Uid]) {
        let deleted = Delete::read(&event).map(|delete| delete.target);
        let uid = Uid::from(deleted.unwrap_or(event.uid()));
        if self.held(now, Subject::Entity(&uid)).is_none_or(|held| held.id != EventId::of(&event)) {
            return;
        }
        let sharing =
            to.first().map_or(Sharing::Everyone, |uid| Sharing::Contact { uid: uid.to_string() });
        self.set_sharing(&uid, deleted.is_none().then_some(sharing));
        match deleted {
            Some(_) => drop(self.picture.remove(&uid)),
            None => self.picture.place(now, event, Source::operator()),
        }
    }

    /// Carries out a delete that is the latest word on its target.
    pub(super) fn take_delete(
        &mut self,
        now: Now,
        delete: Delete<'_>,
        source: &Source,
    ) -> Result<(), Ignored> {
        // A mark that was taken back from others and kept here must not fall to that delete's echo.
        if self.sharing(delete.target) == Some(&Sharing::Private) {
            return Err(Ignored::Echo);
        }
        self.before_change(delete.target, source);
        self.picture.erase(now, delete);
        if self.sharing(delete.target).is_some() {
            self.set_sharing(delete.target, None);
        }
        Ok(())
    }

    /// A time later than the mark's last, even if somebody with a faster clock wrote that.
    pub(super) fn stamp_after(&mut self, now: Now, uid: &str) -> Timestamp {
        let held =
            self.picture.find(uid).map(|entity| entity.event.time() + Duration::from_millis(1));
        self.last_stamp = self.last_stamp.max(held.unwrap_or(Timestamp::MIN));
        self.stamp(now)
    }

    fn address(&self, now: Now, draft: Draft, sharing: &Sharing) -> Draft {
        match sharing {
            Sharing::Contact { uid } => draft
                .with_all(Party::destinations(&[self.party(now, uid)]))
                .with(Tag::new("__dest").set("uid", uid)),
            Sharing::Private | Sharing::Everyone => draft,
        }
    }

    fn retract(
        &mut self,
        now: Now,
        uid: &str,
        from: &Sharing,
        time: Timestamp,
    ) -> Result<(), CommandError> {
        let draft = Delete { target: uid, forced: true }.draft(&format!("{uid}-delete"), time);
        let event = self.address(now, draft, from).finish()?;
        self.share(now, &Arc::new(event), from);
        Ok(())
    }

    pub(super) fn share(&mut self, now: Now, event: &Arc<Event>, sharing: &Sharing) {
        match recipients(sharing) {
            Some(to) => _ = self.publish(now, event, &to),
            None => self.note_private(now, event),
        }
    }

    pub(super) fn set_sharing(&mut self, uid: &str, sharing: Option<Sharing>) {
        self.store(Record::Sharing(uid.into(), sharing.clone()));
        match sharing {
            Some(sharing) => self.marks.sharing.insert(uid.into(), sharing),
            None => self.marks.sharing.remove(uid),
        };
    }
}

/// The devices that get a mark, of which none means everyone. `None` if it is private.
fn recipients(sharing: &Sharing) -> Option<Vec<Uid>> {
    match sharing {
        Sharing::Private => None,
        Sharing::Everyone => Some(Vec::new()),
        Sharing::Contact { uid } => Some(vec![Uid::from(&**uid)]),
    }
}
