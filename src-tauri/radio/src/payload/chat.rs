//! Chat and receipts. A long message is sent in parts, each of which reads well by itself.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use picket_core::TtlCache;
use picket_cot::{
    Draft, Point, Timestamp,
    view::{Party, Presence, Receipt, ReceiptKind, Room, RoomKind, Team},
};

use super::WriteError;
use crate::wire::{GeoChat, text};

const MAX_PARTS: usize = 8;

/// What a part's number adds to its text, as `(1/3) `, and to its id, as `~1/3`.
pub(super) const PART_TEXT_BYTES: usize = 6;
pub(super) const PART_ID_BYTES: usize = 4;

/// The Meshtastic apps take no more.
pub(crate) const MAX_TEXT_BYTES: usize = 199;

/// After this time with no further part, those that have come are shown.
const PART_WAIT: Duration = Duration::from_secs(90);
const MAX_INCOMPLETE: usize = 64;

const RECEIPTS: [(&str, ReceiptKind); 2] =
    [("ACK:D:", ReceiptKind::Delivered), ("ACK:R:", ReceiptKind::Read)];

/// A message or a receipt from a TAK user.
#[derive(Clone)]
pub(crate) struct Incoming {
    pub(crate) id: String,
    pub(crate) sender: Party,
    /// A uid, a callsign or a team. Without one it is for everyone.
    pub(crate) to: Option<String>,
    pub(crate) text: String,
    pub(crate) receipt: Option<ReceiptKind>,
}

/// Joins the parts of messages, and the receipts for them.
pub(crate) struct Parts {
    /// By sender and id.
    texts: BTreeMap<(String, String), Incomplete>,
    /// By the message, its reader and whether they have read it: a bit for each part.
    receipts: TtlCache<(String, String, bool), u32>,
}

struct Incomplete {
    until: Instant,
    /// The message, apart from its text.
    whole: Incoming,
    texts: Vec<Option<String>>,
}

/// The id and the text of each part, if `room` bytes of text fit in a packet with no number.
pub(crate) fn split(
    id: &str,
    text: &str,
    room: usize,
) -> Result<Vec<(String, String)>, WriteError> {
    if text.len() <= room {
        return Ok(vec![(id.into(), text.into())]);
    }
    let (room, mut rest, mut parts) =
        (room.saturating_sub(PART_TEXT_BYTES + PART_ID_BYTES), text, Vec::new());
    while !rest.is_empty() && parts.len() < MAX_PARTS {
        let fits = &rest[..rest.floor_char_boundary(room)];
        let after_word = fits.rfind(' ').filter(|at| fits.len() < rest.len() && at + 20 > room);
        let part;
        (part, rest) = rest.split_at(after_word.map_or(fits.len(), |at| at + 1));
        parts.push(part);
    }
    let count = parts.len();
    let numbered = (1..)
        .zip(parts)
        .map(|(at, part)| (format!("{id}~{at}/{count}"), format!("({at}/{count}) {part}")));
    if rest.is_empty() {
        Ok(numbered.collect())
    } else {
        Err(WriteError::TextTooLong(room * MAX_PARTS))
    }
}

/// The id of the whole message, the part's index, and how many there are.
pub(crate) fn part_of(id: &str) -> (&str, usize, usize) {
    let read = || {
        let (whole, (number, count)) =
            id.rsplit_once('~').and_then(|(id, it)| Some((id, it.split_once('/')?)))?;
        let (index, count) = (number.parse::<usize>().ok()?.checked_sub(1)?, count.parse().ok()?);
        (index < count && count <= MAX_PARTS).then_some((whole, index, count))
    };
    read().unwrap_or((id, 0, 1))
}

pub(super) fn receipt_text(receipt: &Receipt) -> Option<String> {
    let (prefix, _) = RECEIPTS.iter().find(|(_, kind)| *kind == receipt.kind)?;
    Some(format!("{prefix}{}", receipt.message_id))
}

/// The event of a message that has come by radio.
pub(crate) fn draft(
    room: &Room,
    sender: &Party,
    (id, text): (&str, &str),
    time: Timestamp,
) -> Draft {
    room.draft(&presence(sender), id, text, time)
}

pub(crate) fn direct_room(to: Party) -> Room {
    Room {
        kind: RoomKind::Direct,
        id: to.uid.clone(),
        name: to.name().into(),
        recipients: vec![to],
    }
}

fn presence(party: &Party) -> Presence<'_> {
    Presence { uid: &party.uid, callsign: party.name(), team: "", role: "", point: Point::NOWHERE }
}

impl Incoming {
    pub(super) fn read(chat: &GeoChat, sender: Party, id: String) -> Self {
        let words = text(&chat.message);
        let in_words = RECEIPTS
            .iter()
            .find_map(|(prefix, kind)| Some((words.strip_prefix(prefix)?.into(), *kind)));
        let in_fields = super::numbered(&RECEIPTS, chat.receipt_type)
            .map(|(_, kind)| (text(&chat.receipt_for), kind));
        let (receipt_for, receipt) = in_fields.or(in_words).unzip();
        let to = chat.to.as_deref().map(text).filter(|to| !to.is_empty() && to != Room::ALL);
        Self { id: receipt_for.unwrap_or(id), sender, to, text: words, receipt }
    }

    /// `operator` may be named by callsign.
    pub(crate) fn draft(&self, operator: &Party, time: Timestamp) -> Draft {
        let everyone =
            |kind, id: &str| Room { kind, id: id.into(), name: id.into(), recipients: Vec::new() };
        let addressee = match self.to.as_deref() {
            Some(to) if to != operator.uid && to != operator.name() => {
                Party { uid: to.into(), callsign: None }
            }
            _ => operator.clone(),
        };
        let room = match (self.receipt, self.to.as_deref()) {
            (Some(kind), _) => {
                let receipt = Receipt { message_id: self.id.clone(), kind };
                return receipt.draft(&presence(&self.sender), &addressee, time);
            }
            (None, None) => everyone(RoomKind::All, Room::ALL),
            (None, Some(team)) if Team::named(team).is_some() => everyone(RoomKind::Team, team),
            (None, Some(_)) => direct_room(addressee),
        };
        draft(&room, &self.sender, (&self.id, &self.text), time)
    }
}

impl Default for Parts {
    fn default() -> Self {
        Self { texts: BTreeMap::new(), receipts: TtlCache::new(Duration::from_hours(24), 1024) }
    }
}

impl Parts {
    /// Gives the whole message once `part` completes it, or the receipt once every part has one.
    pub(crate) fn join(&mut self, now: Instant, part: Incoming) -> Option<Incoming> {
        let (id, index, count) = part_of(&part.id);
        let key = (part.sender.uid.clone(), id.to_owned());
        let is_full = self.texts.len() >= MAX_INCOMPLETE && !self.texts.contains_key(&key);
        if let Some(kind) = part.receipt {
            let key = (key.0, key.1, kind == ReceiptKind::Read);
            let parts = self.receipts.get(now, &key).unwrap_or(&0) | 1 << index;
            self.receipts.insert(now, key.clone(), parts);
            return (parts.count_ones() as usize >= count)
                .then_some(Incoming { id: key.1, ..part });
        } else if count == 1 || is_full {
            return Some(part);
        }
        let new = || Incomplete {
            until: now,
            whole: Incoming { id: id.into(), ..part.clone() },
            texts: vec![None; count],
        };
        let Incomplete { until, texts, .. } = self.texts.entry(key.clone()).or_insert_with(new);
        let number = format!("({}/{count}) ", index + 1);
        *texts.get_mut(index)? = Some(part.text.strip_prefix(&number).unwrap_or(&part.text).into());
        *until = now + PART_WAIT;
        let text = texts.iter().map(Option::as_deref).collect::<Option<String>>()?;
        self.texts.remove(&key).map(|it| Incoming { text, ..it.whole })
    }

    /// The messages whose other parts have not come. Each has an id of its own, so that it neither
    /// is confirmed as the whole, nor hides that.
    pub(crate) fn overdue(&mut self, now: Instant) -> Vec<Incoming> {
        let overdue = self.texts.extract_if(.., |_, it| it.until <= now);
        let gaps = overdue.map(|(_, Incomplete { whole, texts, .. })| {
            let got: String =
                texts.iter().map(|text| if text.is_some() { '1' } else { '0' }).collect();
            let text =
                texts.iter().map(|text| text.as_deref().unwrap_or("[a part was lost] ")).collect();
            Incoming { id: format!("{}-parts-{got}", whole.id), text, ..whole }
        });
        gaps.collect()
    }
}
