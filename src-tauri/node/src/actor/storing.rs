//! Tells the operator what each turn has stored, and when that cannot be done.

use picket_core::chat::{Message, RoomId};
use tracing::info;

use super::Actor;
use crate::{
    api::{Notification, Tone},
    describe::cut,
    store::StoreEvent,
};

const NOT_STORING: &str = "Chat and markers are not being stored";

impl Actor {
    pub(super) fn show_stored(
        &mut self,
        has_records: bool,
        messages: &[Message],
        news: Vec<StoreEvent>,
    ) {
        if has_records {
            self.chat.revision = self.chat.revision.wrapping_add(1);
            self.touch_status();
        }
        for notification in messages.iter().filter_map(notification) {
            // Counting them afresh would cost more with each that is unread.
            self.chat.unread += 1;
            self.announce(notification);
        }
        news.into_iter().for_each(|news| self.tell_of(news));
    }

    fn tell_of(&mut self, news: StoreEvent) {
        match news {
            StoreEvent::Failing(why) => self.notify(format!(
                "{NOT_STORING}: {why}. They still work, and are stored once {} can be written. Closing Picket before then loses them.",
                self.paths.data_dir.display()
            )),
            StoreEvent::Overflowed => self.notify("Too much is waiting to be stored, and some of it never will be."),
            StoreEvent::Full => self.notify("The log of events is full. The oldest are no longer carried to others."),
            StoreEvent::Recovered => {
                info!("chat and markers are being stored again");
                self.notices.withdraw(NOT_STORING);
            }
            StoreEvent::SetAside(kept) => self.notify(format!(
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
