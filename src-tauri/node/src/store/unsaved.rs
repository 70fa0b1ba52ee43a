//! The changes of one turn, or of a whole outage, and writing them.

use foldhash::{HashMap, HashSet};
use picket_core::{Log, MessageSource, Record, Router, Uid, chat::Message};
use rusqlite::{Connection, Result};

use super::{ChannelsOff, archive, channels, chat, cursors, pending};

/// What the database does not yet hold.
#[derive(Debug, Default)]
pub(crate) struct Unsaved {
    pub(crate) records: Vec<Record>,
    pub(crate) sources: Vec<MessageSource>,
    /// Entities and alerts whose rows are to be made to match the router.
    pub(crate) entities: HashSet<Uid>,
    pub(crate) alerts: HashSet<Uid>,
    /// How far each remote gateway has been read.
    pub(crate) cursors: HashMap<String, i64>,
    pub(crate) channels_off: ChannelsOff,
}

impl Unsaved {
    pub(crate) fn len(&self) -> usize {
        let Self { records, sources: _, entities, alerts, cursors, channels_off } = self;
        records.len() + entities.len() + alerts.len() + cursors.len() + channels_off.len()
    }

    /// Roughly the memory that the records hold.
    pub(super) fn bytes(&self) -> usize {
        let bytes = |record: &Record| match record {
            Record::Message(message) => message.text.len(),
            _ => 0,
        };
        let sources = self.sources.iter().map(|source| source.message.text.len());
        self.records.iter().map(bytes).chain(sources).sum()
    }

    /// Drops what others can send without end. The operator's own alert and messages must stay true.
    pub(super) fn keep_only_own(&mut self) {
        self.records.retain(|record| match record {
            Record::Message(message) => message.recipients.is_some(),
            Record::Emergency(_) | Record::Sharing(..) => true,
            _ => false,
        });
        self.sources.clear();
        self.entities.clear();
    }

    pub(super) fn append(&mut self, later: Self) {
        self.records.extend(later.records);
        self.sources.extend(later.sources);
        self.entities.extend(later.entities);
        self.alerts.extend(later.alerts);
        self.cursors.extend(later.cursors);
        self.channels_off.extend(later.channels_off);
    }

    /// Writes all of it or none of it. Returns the messages that were not there before.
    pub(super) fn write(
        &self,
        connection: &mut Connection,
        router: &Router,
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
                // Only a router that has no database gives these.
                Record::Posted(_)
                | Record::Carried(_)
                | Record::Unposted(_)
                | Record::Passed(_)
                | Record::Crossed(_) => {}
                Record::Emergency(call) => pending::save_emergency(&transaction, *call)?,
                Record::Sharing(uid, sharing) => {
                    pending::save_sharing(&transaction, uid, sharing.as_ref())?
                }
            }
        }
        for source in &self.sources {
            new.extend(chat::note_source(&transaction, source)?.then(|| source.message.clone()));
        }
        for uid in &self.entities {
            archive::save(&transaction, uid, router)?;
        }
        for uid in &self.alerts {
            pending::save_alert(&transaction, uid, router.alerts())?;
        }
        for (url, received) in &self.cursors {
            cursors::save(&transaction, url, *received)?;
        }
        for (server, names) in &self.channels_off {
            channels::save(&transaction, server, names)?;
        }
        Log::mark_saved(&transaction)?;
        transaction.commit().map(|()| new)
    }
}
