//! Envelopes that begin at this node.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{
    Class, EventId, Log, OutboundEvent, Source, Uid,
    log::{NewEvent, Worth},
};
use picket_cot::{Event, Now, Timestamp};
use serde_json::{Value, json};

use super::{LinkKey, Output, Relay, Route};
use crate::{
    FrameError, Lane, MAX_FRAME_BYTES, MAX_HOPS, Signed,
    envelope::Digest,
    is_device_uid,
    item::{Content, Heading, Item, Place, Replica},
    lanes::Turn,
    sealing,
};

/// Room in a frame for its header, `ttl` and `hopCount`.
const FRAME_OVERHEAD: usize = 64;

const TICK: Duration = Duration::from_millis(1);

/// An envelope that is about to be signed.
pub(super) struct Origination<'a> {
    pub(super) fields: Vec<(&'a str, Value)>,
    pub(super) content: Content,
    /// The envelope's id. Without one, a random id is used.
    pub(super) id: Option<String>,
    pub(super) stamp: Option<Timestamp>,
    /// How long ago its event entered Picket.
    pub(super) age: Duration,
    /// Its event in the log, which is not the one in `content` if that is sealed.
    pub(super) event: Option<EventId>,
}

impl<'a> Origination<'a> {
    pub(super) fn new(fields: Vec<(&'a str, Value)>, content: Content) -> Self {
        Self { fields, content, id: None, stamp: None, age: Duration::ZERO, event: None }
    }
}

impl Relay {
    /// Sends an event into the mesh, and keeps it for those who join later. An addressed one is
    /// sealed if all its addressees have given a key, unless a bridge must read it. Once this returns, the log has its envelope.
    pub fn publish(
        &mut self,
        now: Now,
        OutboundEvent { event, class, to, .. }: OutboundEvent,
    ) -> Result<(), FrameError> {
        self.keep_time(now);
        let plain = Content::Cot { event: event.clone(), entry: class.into(), to: to.clone() };
        if self.impersonates(now.instant, self.device.uid(), &plain) {
            return Err(FrameError::Impersonation);
        }
        let mut new = Origination::new(Vec::new(), plain);
        let is_for_bridge =
            class != Class::Upstream && to.iter().any(|uid| self.is_only_bridged(now.instant, uid));
        if Log::keeps(&event) {
            let Some((id, born, stamp)) = self.log_event(now.instant, &event, class) else {
                return Ok(());
            };
            // The id is deterministic. An event that is published again, even after a restart, gets
            // the same envelope and is not handled twice.
            let parts = [hex::encode(id.bytes()), born.to_string(), is_for_bridge.to_string()];
            let name = uuid(
                Digest::of(parts.iter().map(|part| &**part).chain(to.iter().map(|uid| &**uid)))
                    .bytes(),
            );
            if let Some(stored) =
                self.store.get(now.instant, Digest::of([&**self.device.uid(), &name]))
            {
                self.flood_logged(
                    None,
                    &stored.origin,
                    &to,
                    (stored.lane, Turn::Live, stored.seq, self.fresh_ttl()),
                );
                return Ok(());
            }
            let age = self.store.clock.age(now.instant, born);
            new = Origination { id: Some(name), stamp, age, event: Some(id), ..new };
        }
        let sealed = (!is_for_bridge).then(|| self.seal(now, &new.content, &event, &to));
        let payload = sealed.flatten().unwrap_or(event);
        let entry = class.into();
        new.fields = vec![
            ("type", json!("cot")),
            ("payload", json!(payload.xml())),
            ("source", json!(entry)),
        ];
        new.fields.extend((!to.is_empty()).then(|| ("to", to.iter().map(|uid| &**uid).collect())));
        new.content = Content::Cot { event: payload, entry, to };
        self.originate(now, new, self.config.max_hops)
    }

    /// Before this time, publish only alerts and chat. Other nodes would drop the rest for
    /// exceeding the rate.
    pub fn rests_until(&self) -> Instant {
        self.pace.ready_at()
    }

    /// A neighbour has confirmed one of our envelopes. If it `carries` envelopes, that counts for
    /// every addressee. Otherwise it counts only for addressees that the neighbour reaches now.
    pub(super) fn confirm(&mut self, now: Instant, key: LinkKey, digest: Digest, carries: bool) {
        let in_memory = self.latest.get(&digest).map(|held| &held.item);
        let found = in_memory
            .and_then(|item| Some((item.original.clone()?, item.to.to_vec())))
            .or_else(|| {
                let stored = self.store.get(now, digest)?;
                let own = stored.event.filter(|_| stored.origin == *self.device.uid())?;
                if !stored.is_operators {
                    self.store.note_handed_on(own);
                    return None;
                }
                Some((self.store.event(own)?, stored.to))
            });
        let (Some((event, to)), Some(link)) = (found, self.links.get(&key)) else { return };
        let routes = if to.is_empty() || carries { Default::default() } else { self.routes(now) };
        let neighbour = &link.neighbour.uid;
        let leads = |uid: &&Uid| {
            let uid = self
                .gateways
                .get(now, *uid)
                .filter(|_| !routes.contains_key(&***uid))
                .unwrap_or(uid);
            let onward = |route: &Route| {
                (2..=self.config.max_hops).contains(&route.hops) && route.via == *neighbour
            };
            carries || uid == neighbour || routes.get(&**uid).is_some_and(onward)
        };
        let reached: Vec<_> = to.iter().filter(leads).cloned().collect();
        if to.is_empty() || !reached.is_empty() {
            self.outputs.push_back(Output::Carried { event, to: reached });
        }
    }

    pub(super) fn originate(
        &mut self,
        now: Now,
        new: Origination<'_>,
        ttl: u8,
    ) -> Result<(), FrameError> {
        let Origination { mut fields, content, id, stamp, age, event } = new;
        let id = id.unwrap_or_else(|| uuid(self.random.u128(..).to_be_bytes()));
        let origin = self.device.uid().clone();
        // It must replace our last envelope on its subject, even within a millisecond or after our
        // clock was set back.
        let earlier = content
            .subject(&origin)
            .and_then(|subject| self.place_on(now.instant, subject, stamp.is_some()));
        let timestamp = earlier.map_or(now.utc, |earlier| now.utc.max(earlier.timestamp + TICK));
        let stamp = stamp.map(|stamp| match earlier.and_then(|earlier| earlier.stamp) {
            Some(earlier) if earlier > stamp => earlier + TICK,
            _ => stamp,
        });
        fields.extend([("id", json!(id)), ("timestamp", json!(timestamp.to_string()))]);
        fields.extend(stamp.map(|stamp| ("stamp", json!(stamp.millis()))));
        let signed = Signed::new(&self.device, fields);
        if signed.len() + FRAME_OVERHEAD > MAX_FRAME_BYTES {
            return Err(FrameError::TooLarge);
        }
        let heading = Heading { digest: Digest::of([&*origin, &id]), origin, timestamp, stamp };
        let mut item = Item::new(heading, &content, signed, self.config.keyed);
        match content {
            Content::Cot { event, .. } if item.is_operators && !item.is_logged => {
                item.original = (item.is_operators && item.wants_confirming).then_some(event);
            }
            // The operator's events keep their worth even on a mesh with no key.
            Content::Cot { .. } if item.is_operators => {
                item.worth = item.worth.max(Worth::Ordinary)
            }
            _ => {}
        }
        if item.lane == Lane::Bulk {
            self.pace.take(now.instant, item.signed.len());
        }
        self.seen.insert(now.instant, item.digest, MAX_HOPS);
        let (item, ttl) = (Arc::new(item), ttl.clamp(1, MAX_HOPS));
        let replica = Replica { item, ttl, hop_count: 0, arrived: (now.instant, age) };
        if !replica.item.is_logged {
            self.flood(&replica, None);
            self.latest.insert(replica);
        } else if let Some(seq) = self.store.insert(now.instant, &replica, event, |_| Ok(())) {
            self.pass_logged(now.instant, &replica, seq, None);
        }
        Ok(())
    }

    /// The order of the stored envelope on `subject`. Position reports never query the log.
    fn place_on(&self, now: Instant, subject: Digest, is_logged: bool) -> Option<Place> {
        let logged = || self.store.on(now, subject).map(|stored| stored.place);
        let in_memory = || self.latest.on(&subject).map(|held| held.place(now));
        if is_logged { logged().or_else(in_memory) } else { in_memory() }
    }

    /// Makes sure that the log has an event, and gives its id, its entry time and its stamp. `None`
    /// if a later one has replaced it while it waited.
    fn log_event(
        &self,
        now: Instant,
        event: &Arc<Event>,
        class: Class,
    ) -> Option<(EventId, i64, Option<Timestamp>)> {
        let source = Source::new(class, None, Arc::default());
        let new = NewEvent::new(event, &source, self.store.clock.read(now));
        let (born, stamp) = self.store.log.write(|tx| tx.ensure_event(&new))?;
        Some((new.id, born, stamp))
    }

    /// Whether `uid` is a Picket that the mesh reaches only through a bridge and its server.
    fn is_only_bridged(&self, now: Instant, uid: &str) -> bool {
        is_device_uid(uid) && self.gateways.get(now, uid).is_some() && !self.is_in_reach(now, uid)
    }

    /// The wrapper in which an addressed event travels, if it can be sealed.
    fn seal(&self, now: Now, plain: &Content, event: &Event, to: &[Uid]) -> Option<Arc<Event>> {
        let keys = (!to.is_empty()).then(|| self.store.sealing_keys(to)).flatten()?;
        let origin = self.device.uid();
        // Do not use the event's own id. With it, a relay could confirm a guess at a short message.
        let name =
            plain.subject(origin).unwrap_or_else(|| Digest::from(fastrand::u128(..).to_be_bytes()));
        sealing::seal(event, origin, (to, &keys), name, now.utc).map(Arc::new)
    }
}

fn uuid(bytes: [u8; 16]) -> String {
    uuid::Builder::from_random_bytes(bytes).into_uuid().to_string()
}
