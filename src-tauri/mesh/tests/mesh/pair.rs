//! Two relays on logs of their own, joined by a link that loses nothing and takes no time.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, Log, OutboundEvent, Uid};
use picket_cot::{Draft, Event, Now, Tag, Timestamp};
use picket_mesh::{Config, Delivery, Lane, LinkKey, Output, Profile, Relay, Transport};

use crate::simulator::{credentials, shake};

pub(crate) const LINK: LinkKey = LinkKey(1);
pub(crate) const START: i64 = 1_777_629_600_000;

pub(crate) struct End {
    pub(crate) number: usize,
    pub(crate) log: Log,
    pub(crate) relay: Relay,
    pub(crate) delivered: Vec<Delivery>,
    /// Every frame that it has sent.
    pub(crate) sent: Vec<Vec<u8>>,
}

pub(crate) fn start() -> Now {
    Now { instant: Instant::now(), utc: Timestamp::from_millis(START) }
}

impl End {
    pub(crate) fn new(now: Now, number: usize) -> Self {
        Self::on(now, number, Log::in_memory())
    }

    /// As after a restart.
    pub(crate) fn on(now: Now, number: usize, log: Log) -> Self {
        let profile = Profile { callsign: format!("N{number}"), relay: true, ..Profile::default() };
        let config = Config { profile, max_hops: 3, keyed: true };
        let seed = now.utc.millis().unsigned_abs() + number as u64;
        let relay = Relay::with_log(now, &credentials(number), config, seed, log.clone());
        Self { number, log, relay, delivered: Vec::new(), sent: Vec::new() }
    }

    pub(crate) fn uid(&self) -> Uid {
        credentials(self.number).device.uid().clone()
    }

    pub(crate) fn say(&mut self, now: Now, text: &str, to: &[Uid]) -> Arc<Event> {
        self.pass_on(now, text, to, Class::Operator)
    }

    pub(crate) fn pass_on(&mut self, now: Now, text: &str, to: &[Uid], class: Class) -> Arc<Event> {
        let draft = Draft::new(text, "b-t-f", now.utc, Duration::from_secs(60));
        let event = Arc::new(draft.with(Tag::new("remarks").text(text)).finish().unwrap());
        let outbound = OutboundEvent { to: to.into(), ..OutboundEvent::new(event.clone(), class) };
        self.relay.publish(now, outbound).unwrap();
        event
    }

    pub(crate) fn heard(&self) -> Vec<&str> {
        self.delivered.iter().map(|delivery| delivery.event.uid()).collect()
    }
}

/// Links two ends, lets them say all that they have to, and parts them.
pub(crate) fn meet(now: Now, dialler: &mut End, listener: &mut End) {
    let learnt =
        shake(&credentials(dialler.number), &credentials(listener.number), [1; 32]).0.unwrap();
    let mut ends = [dialler, listener];
    for (end, neighbour) in ends.iter_mut().zip(learnt) {
        end.relay.handle_link_up(now.instant, LINK, neighbour, Transport::Quic).unwrap();
        end.relay.handle_timeout(now);
    }
    let mut is_quiet = false;
    while !std::mem::replace(&mut is_quiet, true) {
        for (from, lane) in [0, 1].into_iter().flat_map(|from| Lane::ALL.map(|lane| (from, lane))) {
            while let Some(frame) = ends[from].relay.poll_transmit(now.instant, LINK, lane) {
                ends[1 - from].relay.handle_frame(now.instant, LINK, lane, &frame).unwrap();
                ends[from].sent.push(frame);
                is_quiet = false;
            }
        }
    }
    for end in ends {
        end.relay.handle_link_down(now.instant, LINK);
        while let Some(output) = end.relay.poll_output() {
            if let Output::Deliver(delivery) = output {
                end.delivered.push(delivery);
            }
        }
    }
}
