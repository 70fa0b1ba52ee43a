//! Stores each turn's changes, and tells the operator when that cannot be done.

use picket_core::chat::{Message, RoomId};
use picket_cot::Now;
use tracing::info;

use super::Actor;
use crate::{
    api::{Notification, Tone},
    describe::cut,
    store::News,
};

const NOT_STORING: &str = "Chat and markers are not being stored";

impl Actor {
    pub(super) fn save(&mut self, now: Now) {
        if self.unsaved.len() > 0 {
            let unsaved = std::mem::take(&mut self.unsaved);
            self.chat.revision =
                self.chat.revision.wrapping_add((!unsaved.records.is_empty()).into());
            let new = self.store.save(now.instant, &self.hub, unsaved);
            for notification in new.iter().filter_map(notification) {
                // Counting them afresh would cost more with each that is unread.
                self.chat.unread += 1;
                self.announce(notification);
            }
            self.touch_status();
        }
        for news in self.store.tend(now.instant, &self.hub) {
            self.tell_of(news);
        }
    }

    fn tell_of(&mut self, news: News) {
        match news {
            News::Failing(why) => self.notify(format!(
                "{NOT_STORING}: {why}. They still work, and are stored once {} can be written. Closing Picket before then loses them.",
                self.paths.data_dir.display()
            )),
            News::Overflowed => self.notify("Too much is waiting to be stored, and some of it never will be."),
            News::Mended => {
                info!("chat and markers are being stored again");
                self.notices.withdraw(NOT_STORING);
            }
            News::SetAside(kept) => self.notify(format!(
                "The database was damaged, and is kept as {}. Earlier chat, markers and alerts may be missing. If you had an alert raised, check that it still is.",
                kept.display()
            )),
        }
        self.chat_changed();
        self.touch_status();
    }
}

/// For a message from somebody else.
fn notification(message: &Message) -> Option<Notification> {
    let sender = cut(message.sender.name());
    let title = match message.room.id {
        RoomId::Direct(_) => sender,
        _ => format!("{sender} in {}", cut(&message.room.name)),
    };
    message.recipients.is_none().then(|| Notification {
        title,
        body: cut(&message.text),
        tone: Tone::News,
    })
}
