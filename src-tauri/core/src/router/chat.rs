//! Chat: messages and receipts, in and out.

use std::time::Duration;

use picket_cot::{
    Event, Now, limits,
    view::{Addressees, Chat, MAX_MEMBERS, Party, Receipt, ReceiptKind},
};

use super::{CommandError, Ignored, MessageSource, Record, Router, admission::Proven};
use crate::{
    Addressing, Class, LatLon, Source, Uid,
    chat::{Delivery, MAX_TEXT, Message, Room, RoomId},
    contacts::Path,
    log::Confirmation,
    signature::is_picket,
};

/// How long a message's link is assumed to lead back to its sender.
const REPLY_TIME: Duration = Duration::from_secs(5 * 60);

impl Router {
    /// Sends `text` to `room` under a fresh `id`. It waits for anyone who is out of reach.
    pub fn send_chat(
        &mut self,
        now: Now,
        id: &str,
        mut room: Room,
        text: &str,
    ) -> Result<(), CommandError> {
        if text.trim().is_empty() || text.chars().count() > MAX_TEXT {
            return Err(CommandError::Invalid(format!("a message has 1 to {MAX_TEXT} characters")));
        }
        self.require_active()?;
        let recipients = self.recipients(now, &room)?;
        self.require_room(recipients.len().max(1))?;
        let time = self.stamp(now);
        let presence = self.operator.presence();
        let addressed = room.addressed(recipients);
        let event = self.sign(addressed.draft(&presence, id, text, time), None)?;

        let sender = Party { uid: presence.uid.into(), callsign: Some(presence.callsign.into()) };
        room.name = addressed.name;
        let (position, recipients) = (LatLon::of(presence.point), Some(addressed.recipients.len()));
        let message = Message {
            id: id.into(),
            room,
            sender,
            text: text.into(),
            time,
            heard: now.utc,
            position,
            recipients,
        };
        self.store(Record::Message(Box::new(message)));

        let to: Vec<_> = addressed.recipients.iter().map(|party| Uid::from(&*party.uid)).collect();
        self.publish(now, &event, &to);
        Ok(())
    }

    /// Tells the sender of a direct message what has become of it. In Listen that waits.
    pub fn send_receipt(&mut self, now: Now, to: &Party, receipt: &Receipt) {
        let time = self.stamp(now);
        let event = self.sign(receipt.draft(&self.operator.presence(), to, time), None);
        if let Ok(event) = event {
            self.publish(now, &event, &[Uid::from(&*to.uid)]);
        }
    }

    pub(super) fn confirm_message(&mut self, now: Now, sender: &Party, message_id: String) {
        self.send_receipt(now, sender, &Receipt { message_id, kind: ReceiptKind::Delivered });
    }

    /// The device `uid`, by the callsign that it last reported, if it has been heard lately.
    pub fn party(&self, now: Now, uid: &str) -> Party {
        self.contacts.party(now.instant, uid)
    }

    /// A server's user at rest reports only every three minutes, and must get an answer sooner.
    pub(super) fn hear_writer(&mut self, now: Now, event: &Event, source: &Source) {
        // On the LAN an answer needs the endpoint in a report, and on the mesh discovery gives the
        // route.
        let link = source.link.filter(|link| {
            self.is_two_way(*link)
                && (source.class == Class::Upstream
                    || self.profile(*link).addressing == Addressing::Connection)
        });
        if let Some((link, Chat { sender, .. })) =
            link.and_then(|link| Some((link, Chat::read(event)?)))
            && sender.uid.len() <= limits::KEY_BYTES
            && self.contacts.hear_of(
                now.instant,
                &sender,
                Path::new(now.instant, link, REPLY_TIME.saturating_sub(source.delay), false),
            )
        {
            self.owe_awaiting(now.instant, &sender.uid, link);
        }
    }

    pub(super) fn take_chat(
        &mut self,
        now: Now,
        event: &Event,
        source: &Source,
        Proven { signed, sealed }: Proven,
    ) -> Result<(), Ignored> {
        if let Some(receipt) = Receipt::read(event) {
            self.take_receipt(now, receipt, event, (source, signed));
            return Ok(());
        } else if event.cot_type() != Chat::TYPE {
            return Ok(());
        }
        let Chat { id, sender, room, text } = Chat::read(event).ok_or(Ignored::NoRoom)?;
        if [&id, &sender.uid, &room.id].iter().any(|key| key.len() > limits::KEY_BYTES) {
            return Err(Ignored::NoRoom);
        }
        let sender =
            Party { callsign: sender.callsign.or(self.party(now, &sender.uid).callsign), ..sender };
        let room = Room::received(room, &sender, &self.operator.uid);
        if !room.id.is_public() {
            self.log.write(|tx| tx.note_privacy(&sender.uid, &id, sealed));
        }
        // ATAK expects a receipt only for a direct message. A Picket counts them in any room.
        let is_confirmed = matches!(room.id, RoomId::Direct(_))
            || (!room.id.is_public() && is_picket(&sender.uid));
        let message_id = id.clone();
        let (time, position) = (event.time(), LatLon::of(event.point()));
        let message = Message {
            id,
            room,
            sender: sender.clone(),
            text,
            time,
            heard: now.utc,
            position,
            recipients: None,
        };
        if !self.is_standalone {
            let is_verified =
                self.is_verified(now, Some(&sender.uid), source.class == Class::Open, signed);
            let (message, link) = (message.clone(), source.label.clone());
            self.message_sources.push(MessageSource { message, link, unverified: !is_verified });
        }
        self.store(Record::Message(Box::new(message)));
        if is_confirmed {
            self.confirm_message(now, &sender, message_id);
        }
        Ok(())
    }

    /// A receipt for somebody else shows that their message need not be kept for its addressee.
    pub(super) fn overhear_receipt(&mut self, event: &Event, class: Class) {
        if let Some((receipt, sender)) = Receipt::read(event).zip(Receipt::sender(event))
            && receipt.kind != ReceiptKind::Bounced
            && class != Class::Open
        {
            self.note_received(&receipt.message_id, Some(sender), true);
        }
    }

    fn take_receipt(
        &mut self,
        now: Now,
        receipt: Receipt,
        event: &Event,
        (source, signed): (&Source, bool),
    ) {
        let (id, class) = (Uid::from(&*receipt.message_id), source.class);
        let may_bounce =
            class == Class::Upstream || source.link.is_some_and(|it| self.profile(it).bounces);
        let delivery = match receipt.kind {
            ReceiptKind::Delivered => Delivery::Delivered,
            ReceiptKind::Read => Delivery::Read,
            // In a room of several, the others may have it.
            ReceiptKind::Bounced if may_bounce && !self.is_to_several(&id) => {
                return self.store(Record::Delivery(id, Delivery::Failed));
            }
            ReceiptKind::Bounced => return,
        };
        // Every relay on the mesh sees a message's id, so there a receipt must name its sender.
        let sender = Receipt::sender(event).filter(|uid| uid.len() <= limits::KEY_BYTES);
        let record = match sender {
            Some(sender) => Record::Receipt(id.clone(), delivery, sender.into()),
            None if class == Class::Peer || self.is_to_several(&id) => return,
            None => Record::Delivery(id.clone(), delivery),
        };
        self.note_received(&id, sender, false);
        self.store(record);
        let Some(sender) = sender else { return };
        let named = event.detail("__chatreceipt").and_then(|chat| chat.value("senderCallsign"));
        let named = named.map(|name| name.chars().take(limits::NAME_CHARACTERS).collect());
        let confirmation = Confirmation {
            uid: sender.into(),
            callsign: named.or(self.party(now, sender).callsign),
            read: delivery == Delivery::Read,
            verified: class == Class::Peer
                || self.is_verified(now, Some(sender), class == Class::Open, signed),
        };
        self.note_confirmation(id, &confirmation);
    }

    fn is_to_several(&self, message_id: &str) -> bool {
        self.log.read(|tx| tx.messages(message_id)).iter().any(|message| !message.direct)
    }

    /// Stores a confirmation from an addressee of the operator's message, or from anybody for the
    /// operator's alert.
    fn note_confirmation(&mut self, id: Uid, confirmation: &Confirmation) {
        let messages = self.log.read(|tx| tx.messages(&id));
        let message = messages.iter().find(|message| {
            message.class == Class::Operator
                && message.to.iter().any(|uid| **uid == confirmation.uid)
        });
        if message.is_none() && self.emergency_id().as_deref() != Some(&id) {
            return;
        }
        let confirmed =
            self.log.write(|tx| tx.confirm(&id, confirmation).and_then(|()| tx.confirmations(&id)));
        if message.is_some_and(|message| !message.direct && confirmed.len() == message.to.len()) {
            self.store(Record::Delivery(id, Delivery::Delivered));
        }
    }

    /// The recipients of a message to `room`. Empty for all-chat.
    fn recipients(&self, now: Now, room: &Room) -> Result<Vec<Party>, CommandError> {
        let known = |addressees| {
            let uids = self.contacts.among(now.instant, &addressees);
            uids.iter().map(|uid| self.party(now, uid)).collect()
        };
        let renamed = |member: &Party| Party {
            callsign: self.party(now, &member.uid).callsign.or(member.callsign.clone()),
            uid: member.uid.clone(),
        };
        let recipients: Vec<_> = match &room.id {
            id if id.is_public() => return Ok(Vec::new()),
            RoomId::Team(team) => {
                known(Addressees { team: Some(team.clone()), ..Addressees::default() })
            }
            RoomId::Role(role) => {
                known(Addressees { role: Some(role.clone()), ..Addressees::default() })
            }
            RoomId::All | RoomId::Group(_) | RoomId::Direct(_) => {
                room.members.iter().map(renamed).collect()
            }
        };
        match recipients.len() {
            0 => Err(CommandError::EmptyRoom),
            1..=MAX_MEMBERS => Ok(recipients),
            _ => Err(CommandError::Invalid(format!(
                "a room has at most {MAX_MEMBERS} people; use all-chat"
            ))),
        }
    }
}
