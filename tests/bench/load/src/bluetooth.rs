//! An alert's way over a Bluetooth link, in virtual time. The air carries one chunk at each step.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use anyhow::{Context, Result};
use picket_core::{Class, OutboundEvent};
use picket_cot::{Event, Now};
use picket_links::Clock;
use picket_mesh::{
    Config, Credentials, DeviceKey, Instance, Lane, LinkKey, MissionKey, Profile, Relay, Role,
    Transport,
    ble::{Channel, ChannelEvent, LinkName},
};
use serde_json::{Value, json};

use crate::samples::Sample;

/// What current adapters agree on.
const MTU: u16 = 517;

const STEP: Duration = Duration::from_millis(15);
const LINK: LinkKey = LinkKey(1);
const FLOOD: usize = 1000;

/// The alert is raised at each of these steps in turn, and the worst counts.
const MOMENTS: std::ops::Range<usize> = 40..60;

pub(crate) fn run() -> Result<Value> {
    let worst = |flood| {
        MOMENTS
            .map(|at| chunks_to_cross(flood, at))
            .try_fold(0, |worst, count| count.map(|count| worst.max(count)))
    };
    Ok(json!({ "idle": worst(0)?, "flooded": worst(FLOOD)? }))
}

fn chunks_to_cross(flood: usize, moment: usize) -> Result<usize> {
    let mut link = Link::new()?;
    for _ in 0..MOMENTS.start / 2 {
        link.step()?;
    }
    (0..flood).try_for_each(|subject| link.publish(Sample::Position, subject))?;
    for _ in MOMENTS.start / 2..moment {
        link.step()?;
    }
    link.publish(Sample::Alert, 0)?;
    for steps in 1..10 * FLOOD {
        if link.step()? == Some(Lane::Alert) {
            return Ok(steps);
        }
    }
    anyhow::bail!("the alert never came")
}

/// A relay, its end of the link, and the far end.
struct Link {
    now: Now,
    relay: Relay,
    ends: [Channel; 2],
    /// What each end has handed to its system, which sends in order.
    queued: [VecDeque<Vec<u8>>; 2],
}

impl Link {
    fn new() -> Result<Self> {
        let now = Clock::default().now();
        let end = |seed, role| {
            let random = Box::new(move |bytes: &mut [u8]| {
                bytes.fill(seed);
                Some(())
            });
            Channel::new(now.instant, credentials(seed), role, LinkName(1), MTU, random)
                .context("no channel")
        };
        let config = Config { profile: Profile::default(), max_hops: 3, keyed: true };
        Ok(Self {
            now,
            relay: Relay::new(now.instant, &credentials(1), config, 1),
            ends: [end(1, Role::Dialler)?, end(2, Role::Listener)?],
            queued: Default::default(),
        })
    }

    fn publish(&mut self, sample: Sample, subject: usize) -> Result<()> {
        let event = Arc::new(Event::from_xml(&sample.write(subject, "HERON"))?);
        Ok(self.relay.publish(self.now, OutboundEvent::new(event, Class::Vouched))?)
    }

    /// Gives the lane of any frame that the far end has now had whole.
    fn step(&mut self) -> Result<Option<Lane>> {
        self.now = self.now + STEP;
        let (now, mut arrived) = (self.now.instant, None);
        for lane in Lane::ALL {
            if self.ends[0].wants(lane)
                && let Some(frame) = self.relay.poll_transmit(now, LINK, lane)
            {
                self.ends[0].send(lane, &frame)?;
            }
        }
        for (from, to) in [(0, 1), (1, 0)] {
            self.queued[from].extend(std::iter::from_fn(|| self.ends[from].poll_transmit(now)));
            self.queued[from].pop_front().inspect(|chunk| self.ends[to].handle_chunk(now, chunk));
            while let Some(happening) = self.ends[to].poll(now).context("the link has ended")? {
                match happening {
                    ChannelEvent::Linked(neighbour) if to == 0 => {
                        self.relay.handle_link_up(now, LINK, neighbour, Transport::Ble)?
                    }
                    ChannelEvent::Linked(_) => {}
                    ChannelEvent::Frame(lane, _) => arrived = Some(lane),
                }
            }
        }
        Ok(arrived)
    }
}

fn credentials(seed: u8) -> Credentials {
    Credentials {
        device: Arc::new(DeviceKey::from_seed(&[seed; 32])),
        mission: Some(MissionKey::from_bytes([7; 32])),
        instance: Instance([seed; 8]),
        team: "Cyan".into(),
        team_filter: true,
    }
}
