//! The changes of one turn, or of a whole outage, and writing them.

use foldhash::{HashMap, HashSet};
use picket_core::{Hub, Record, Uid, chat::Message};
use picket_cot::view::Receipt;
use rusqlite::{Connection, Result};

use super::{archive, chat, passages, standing};

/// What the database does not yet hold.
#[derive(Debug, Default)]
pub(crate) struct Unsaved {
    pub(crate) records: Vec<Record>,
    /// Entities and alerts whose rows are to be made to match the hub.
    pub(crate) entities: HashSet<Uid>,
    pub(crate) alerts: HashSet<Uid>,
    /// How far each remote gateway has been read.
    pub(crate) cursors: HashMap<String, i64>,
}

impl Unsaved {
    pub(crate) fn len(&self) -> usize {
        self.records.len() + self.entities.len() + self.alerts.len() + self.cursors.len()
    }

    /// Roughly the memory that the records hold.
    pub(super) fn bytes(&self) -> usize {
        let bytes = |record: &Record| match record {
            Record::Message(message) => message.text.len(),
            Record::Passed(passage) => passage.parcel.event.weight(),
            Record::Crossed(event) => event.weight(),
            _ => 0,
        };
        self.records.iter().map(bytes).sum()
    }

    /// Drops what others can send without end. The operator's own alert and letters must stay true.
    pub(super) fn keep_only_own(&mut self) {
        self.records.retain(|record| match record {
            Record::Message(message) => message.recipients.is_some(),
            Record::Emergency(_) | Record::Sharing(..) => true,
            Record::Posted(letter) | Record::Carried(letter) | Record::Unposted(letter) => {
                Receipt::read(&letter.event).is_none()
            }
            _ => false,
        });
        self.entities.clear();
    }

    pub(super) fn leave_mesh(&mut self) {
        for record in &mut self.records {
            if let Record::Passed(passage) = record {
                passage.for_mesh = false;
            }
        }
    }

    pub(super) fn append(&mut self, later: Self) {
        self.records.extend(later.records);
        self.entities.extend(later.entities);
        self.alerts.extend(later.alerts);
        self.cursors.extend(later.cursors);
    }

    /// Writes all of it or none of it. Returns the messages that were not there before.
    pub(super) fn write(
        &self,
        connection: &mut Connection,
        hub: &Hub,
        mesh: Option<&str>,
    ) -> Result<Vec<Message>> {
        let transaction = connection.transaction()?;
        let mut new = Vec::new();
        for record in &self.records {
            match record {
                Record::Message(message) => new
                    .extend(chat::add_message(&transaction, message)?.then(|| (**message).clone())),
                Record::Delivery(id, delivery) => chat::advance(&transaction, id, *delivery, None)?,
                Record::Receipt(id, delivery, from) => {
                    chat::advance(&transaction, id, *delivery, Some(from))?
                }
                Record::Carried(letter) => standing::carried(&transaction, letter)?,
                Record::Posted(letter) => standing::post(&transaction, letter)?,
                Record::Unposted(letter) => standing::unpost(&transaction, letter)?,
                Record::Passed(passage) => passages::save(&transaction, passage, mesh)?,
                Record::Crossed(event) => passages::crossed(&transaction, event)?,
                Record::Emergency(call) => standing::save_emergency(&transaction, *call)?,
                Record::Sharing(uid, sharing) => {
                    standing::save_sharing(&transaction, uid, sharing.as_ref())?
                }
            }
        }
        for uid in &self.entities {
            archive::save(&transaction, uid, hub.picture().find(uid))?;
        }
        for uid in &self.alerts {
            standing::save_alert(&transaction, uid, hub.alerts().get(uid))?;
        }
        for (url, received) in &self.cursors {
            passages::save_cursor(&transaction, url, *received)?;
        }
        transaction.commit().map(|()| new)
    }
}
