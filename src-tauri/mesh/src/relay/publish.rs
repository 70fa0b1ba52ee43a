//! Envelopes that begin at this node.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Parcel, Uid};
use picket_cot::Now;
use serde_json::{Value, json};

use super::{LinkKey, Output, Relay, Route};
use crate::{
    Fault, Lane, MAX_FRAME_BYTES, MAX_HOPS, Signed,
    discovery::{Discovery, Edge},
    envelope::Digest,
    item::{Content, Item, Original, Replica},
};

/// Discovery goes out this often, so that a peer is not forgotten over two lost ones.
const DISCOVERY_INTERVAL: Duration = Duration::from_secs(30);

/// However fast links come and go, discoveries are this far apart.
const DISCOVERY_GAP: Duration = Duration::from_secs(3);

/// Room in a frame for its header, `ttl` and `hopCount`.
const FRAME_OVERHEAD: usize = 64;

/// When the next discovery goes.
#[derive(Debug)]
pub(super) struct Schedule {
    pub(super) due: Instant,
    earliest: Instant,
}

impl Schedule {
    pub(super) fn new(now: Instant) -> Self {
        Self { due: now, earliest: now }
    }

    pub(super) fn hurry(&mut self, now: Instant) {
        self.due = self.due.min(now.max(self.earliest));
    }
}

impl Relay {
    /// Sends an event into the mesh, and holds it for those who join later.
    pub fn publish(
        &mut self,
        now: Now,
        Parcel { event, class, to, .. }: Parcel,
    ) -> Result<(), Fault> {
        let entry = class.into();
        let mut fields =
            vec![("type", json!("cot")), ("payload", json!(event.xml())), ("source", json!(entry))];
        fields.extend((!to.is_empty()).then(|| ("to", to.iter().map(|uid| &**uid).collect())));
        let content = Content::Cot { event: event.clone(), entry, to };

        if self.oversteps(now.instant, self.device.uid(), &content) {
            return Err(Fault::Impersonation);
        }

        // Sent again for want of a confirmation, it is the same envelope, which nobody handles twice.
        let held = content.subject(self.device.uid()).and_then(|subject| self.held.on(&subject));
        match held.filter(|held| held.item.original.is(&event)) {
            Some(held) => self.flood(&held.clone(), None),
            None => self.originate(now, fields, content, self.config.max_hops)?,
        }
        Ok(())
    }

    /// Until then publish only alerts and chat, since others would drop the rest as too fast.
    pub fn rests_until(&self) -> Instant {
        self.pace.1
    }

    /// A neighbour has one of our envelopes. That helps only addressees whom it can pass it on to.
    pub(super) fn confirm(&mut self, now: Instant, key: LinkKey, digest: &Digest) {
        let item = self.held.get(digest).map(|held| &*held.item);
        let (Some(Item { original: Original::Operators(event), to, .. }), Some(link)) =
            (item, self.links.get(&key))
        else {
            return;
        };
        let (neighbour, routes) = (&link.neighbour.uid, self.routes(now));
        let leads = |uid: &&Uid| {
            let uid = self
                .carriers
                .get(now, *uid)
                .filter(|_| !routes.contains_key(&***uid))
                .unwrap_or(uid);
            let onward = |route: &Route| {
                (2..=self.config.max_hops).contains(&route.hops) && route.via == *neighbour
            };
            uid == neighbour || routes.get(&**uid).is_some_and(onward)
        };
        let reached: Vec<_> = to.iter().filter(leads).cloned().collect();
        if to.is_empty() || !reached.is_empty() {
            self.outputs.push_back(Output::Carried { event: event.clone(), to: reached });
        }
    }

    pub(super) fn discover(&mut self, now: Now) {
        if now.instant < self.discovery.due {
            return;
        }
        self.discovery = Schedule {
            due: now.instant + DISCOVERY_INTERVAL,
            earliest: now.instant + DISCOVERY_GAP,
        };
        let links = self.working().map(|link| Edge {
            uid: link.neighbour.uid.to_string(),
            rtt_ms: link.rtt.as_millis().try_into().unwrap_or(u16::MAX),
        });
        let (profile, device_uid) = (self.config.profile.clone(), self.device.uid().to_string());
        let discovery = Discovery { profile, device_uid, links: links.collect() };
        let fields = vec![("type", json!("discovery")), ("payload", json!(discovery))];
        // It must reach whoever our events do. It is far too small to be refused.
        let _ =
            self.originate(now, fields, Content::Discovery(discovery), self.config.max_hops.max(2));
    }

    fn originate(
        &mut self,
        now: Now,
        mut fields: Vec<(&str, Value)>,
        content: Content,
        ttl: u8,
    ) -> Result<(), Fault> {
        let id = uuid::Builder::from_random_bytes(self.random.u128(..).to_be_bytes())
            .into_uuid()
            .to_string();
        let origin = self.device.uid().clone();
        // Two on one subject within a millisecond must still be told apart.
        let earlier = content.subject(&origin).and_then(|subject| self.held.on(&subject));
        let after = earlier.map(|earlier| earlier.item.timestamp + Duration::from_millis(1));
        let timestamp = after.map_or(now.utc, |after| after.max(now.utc));
        fields.extend([("id", json!(id)), ("timestamp", json!(timestamp.to_string()))]);
        let signed = Signed::new(&self.device, fields);
        if signed.len() + FRAME_OVERHEAD > MAX_FRAME_BYTES {
            return Err(Fault::TooLarge);
        }
        let item = Item::new(Digest::of([&*origin, &id]), origin, timestamp, &content, signed);
        let item = Arc::new(Item { original: Original::of(&content), ..item });
        if item.lane == Lane::Bulk {
            self.pace.1 = now.instant + self.pace.0.take(now.instant, item.signed.len());
        }
        self.seen.insert(now.instant, item.digest, MAX_HOPS);
        let replica = Replica {
            item,
            ttl: ttl.clamp(1, MAX_HOPS),
            hop_count: 0,
            arrived: (now.instant, Duration::ZERO),
        };
        self.flood(&replica, None);
        self.held.insert(replica);
        Ok(())
    }
}
