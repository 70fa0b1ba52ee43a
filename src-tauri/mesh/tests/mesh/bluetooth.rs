//! Links over Bluetooth: chunks under loss and disorder, their size, their order, and power.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, LatLon, Operator, OutboundEvent};
use picket_cot::{Draft, Now, Tag, Timestamp};
use picket_mesh::{
    Config, Credentials, Lane, LinkKey, MissionKey, Output, Profile, Rejection, Relay, Role,
    Stranger, Transport,
    ble::{Channel, ChannelEvent, Ending, LinkName, MAX_CHUNK_BYTES, Power, Schedule},
};
use serde_json::json;

use crate::simulator::{credentials, seconds, shake};

const STEP: Duration = Duration::from_millis(10);
const BLE: LinkKey = LinkKey(1);
const QUIC: LinkKey = LinkKey(2);

/// A central and a peripheral, and the air between them.
struct Pair {
    now: Instant,
    ends: [Channel; 2],
    /// Each with when it arrives, and at which end.
    air: Vec<(Instant, usize, Vec<u8>)>,
    /// Every chunk that each end has sent.
    sent: [Vec<Vec<u8>>; 2],
    events: [Vec<ChannelEvent>; 2],
    endings: [Option<Ending>; 2],
    random: fastrand::Rng,
    /// The chance that a chunk is lost, and that it comes twice.
    loss: f64,
}

impl Pair {
    fn new(who: [Credentials; 2], mtu: u16, seed: u64) -> Self {
        let now = Instant::now();
        let ends = [0, 1].map(|end| {
            // Counting bytes, so that the published vectors can be derived again.
            let mut next = (128 * end as u64 + seed) as u8;
            let random = Box::new(move |bytes: &mut [u8]| {
                bytes.iter_mut().for_each(|byte| (*byte, next) = (next, next.wrapping_add(1)));
                Some(())
            });
            Channel::new(
                now,
                who[end].clone(),
                [Role::Dialler, Role::Listener][end],
                LinkName(0x1234),
                mtu,
                random,
            )
            .unwrap()
        });
        let random = fastrand::Rng::with_seed(seed);
        Self {
            now,
            ends,
            air: Vec::new(),
            sent: Default::default(),
            events: Default::default(),
            endings: [None; 2],
            random,
            loss: 0.0,
        }
    }

    fn linked(mtu: u16, seed: u64) -> Self {
        let mut pair = Self::new([credentials(1), credentials(2)], mtu, seed);
        pair.run(seconds(3));
        assert!(pair.events.iter().all(|events| matches!(events[..], [ChannelEvent::Linked(_)])));
        pair
    }

    fn run(&mut self, span: Duration) -> &mut Self {
        for _ in 0..span.as_millis() / STEP.as_millis() {
            self.now += STEP;
            for (_, end, chunk) in self.air.extract_if(.., |(due, ..)| *due <= self.now) {
                self.ends[end].handle_chunk(self.now, &chunk);
            }
            (0..2).for_each(|end| self.service(end));
        }
        self
    }

    fn service(&mut self, end: usize) {
        while self.endings[end].is_none() {
            match self.ends[end].poll(self.now) {
                Ok(Some(event)) => self.events[end].push(event),
                Ok(None) => match self.ends[end].poll_transmit(self.now) {
                    Some(chunk) => self.launch(end, chunk),
                    None => {
                        return assert!(self.ends[end].poll_timeout() > self.now, "it would spin");
                    }
                },
                Err(ending) => {
                    self.endings[end] = Some(ending);
                    self.launch(end, self.ends[end].farewell(ending));
                }
            }
        }
    }

    fn launch(&mut self, from: usize, chunk: Vec<u8>) {
        let copies = [self.random.f64() >= self.loss, self.random.f64() < self.loss];
        for _ in copies.into_iter().filter(|sent| *sent) {
            let delay = if self.loss > 0.0 { self.random.u32(1..8) } else { 1 };
            self.air.push((self.now + STEP * delay, 1 - from, chunk.clone()));
        }
        self.sent[from].push(chunk);
    }

    fn frames(&self, end: usize, wanted: Lane) -> Vec<&[u8]> {
        let frames = self.events[end].iter().filter_map(|event| match event {
            ChannelEvent::Frame(lane, frame) if *lane == wanted => Some(&frame[..]),
            _ => None,
        });
        frames.collect()
    }
}

fn noise(random: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| random.u8(..)).collect()
}

fn now(instant: Instant) -> Now {
    Now { instant, utc: Timestamp::parse("2026-11-27T13:48:59.731Z").unwrap() }
}

/// The relay of `credentials(1)`, with a link over Bluetooth to `credentials(2)`.
fn relay(instant: Instant) -> Relay {
    let config =
        Config { profile: Profile { relay: true, ..Profile::default() }, max_hops: 3, keyed: true };
    let mut relay = Relay::new(instant, &credentials(1), config, 1);
    let [neighbour, _] = shake(&credentials(1), &credentials(2), [0; 32]).0.unwrap();
    relay.handle_link_up(instant, BLE, neighbour, Transport::Ble).unwrap();
    Lane::ALL
        .into_iter()
        .for_each(|lane| assert_eq!(relay.poll_transmit(instant, BLE, lane), None));
    relay
}

fn publish(relay: &mut Relay, instant: Instant, draft: Draft) {
    relay
        .publish(
            now(instant),
            OutboundEvent::new(Arc::new(draft.finish().unwrap()), Class::Operator),
        )
        .unwrap();
}

fn draft(uid: &str, cot_type: &str) -> Draft {
    Draft::new(uid, cot_type, now(Instant::now()).utc, seconds(600)).with(Tag::new("emergency"))
}

#[test]
fn frames_arrive_whole_once_and_in_order_though_chunks_are_lost_repeated_and_reordered() {
    for (seed, mtu) in (0..12).zip([23, 185, 517].into_iter().cycle()) {
        let mut pair = Pair::new([credentials(1), credentials(2)], mtu, seed);
        pair.loss = 0.1;
        pair.run(seconds(25));
        let mut sent: [[Vec<Vec<u8>>; 3]; 2] = Default::default();
        for _ in 0..30 {
            let (end, lane, length) =
                (pair.random.usize(..2), pair.random.usize(..3), pair.random.usize(..1500));
            let frame = noise(&mut pair.random, length);
            pair.ends[end].send(Lane::ALL[lane], &frame).unwrap();
            sent[end][lane].push(frame);
        }
        assert_eq!(pair.run(seconds(120)).endings, [None; 2], "seed {seed}");
        for (end, lane) in (0..2).flat_map(|end| Lane::ALL.map(|lane| (end, lane))) {
            assert_eq!(pair.frames(1 - end, lane), sent[end][lane as usize], "seed {seed}");
        }
        let largest = pair.sent.iter().flatten().map(Vec::len).max();
        assert_eq!(largest, Some(usize::from(mtu - 5).min(MAX_CHUNK_BYTES)));
    }
}

#[test]
fn a_recorded_chunk_is_good_neither_again_nor_renumbered_nor_backwards_nor_on_another_link() {
    let record = || {
        let mut pair = Pair::linked(517, 0);
        pair.ends[0].send(Lane::Chat, b"hello").unwrap();
        let chunk = pair.run(STEP).sent[0].last().unwrap().clone();
        pair.run(seconds(1));
        (pair, chunk)
    };
    let (mut same, chunk) = record();
    same.ends[1].handle_chunk(same.now, &chunk);
    assert_eq!(same.run(seconds(1)).frames(1, Lane::Chat).len(), 1);

    let renumbered = [&chunk[..3], &[chunk[3] + 1], &chunk[4..]].concat();
    let cases = [
        (record().0, 1, &renumbered, 1),
        (record().0, 0, &chunk, 0),
        (Pair::linked(517, 5), 1, &chunk, 0),
    ];
    for (mut pair, end, replayed, genuine) in cases {
        pair.ends[end].handle_chunk(pair.now, replayed);
        assert_eq!(pair.run(seconds(1)).endings[end], Some(Rejection::Violation.into()));
        assert_eq!(pair.frames(end, Lane::Chat).len(), genuine);
    }
}

#[test]
fn a_recorded_handshake_opens_nothing() {
    let recorded = Pair::linked(517, 0).sent;
    for end in 0..2 {
        let mut pair = Pair::new([credentials(1), credentials(2)], 517, 9);
        recorded[1 - end].iter().for_each(|chunk| pair.ends[end].handle_chunk(pair.now, chunk));
        assert_eq!(
            pair.ends[end].poll(pair.now).unwrap_err(),
            Rejection::from(Stranger::OtherKey).into()
        );
    }
}

#[test]
fn another_key_and_another_team_are_each_refused_and_both_ends_learn_why() {
    let other_key =
        Credentials { mission: Some(MissionKey::from_bytes([8; 32])), ..credentials(2) };
    let other_team = Credentials { team: "Red".into(), ..credentials(2) };
    for (other, why) in [(other_key, Stranger::OtherKey), (other_team, Stranger::OtherTeam)] {
        let mut pair = Pair::new([credentials(1), other], 23, 0);
        assert_eq!(pair.run(seconds(3)).endings, [Some(Rejection::from(why).into()); 2]);
        assert!(pair.events.iter().all(Vec::is_empty));
    }
}

#[test]
fn a_stranger_can_make_a_peripheral_hold_neither_much_nor_for_long() {
    let part = |number: u16| [&[0x12, 0x34][..], &number.to_be_bytes(), &[3], &[0; 475]].concat();
    let mut pair = Pair::new([credentials(1), credentials(2)], 517, 0);
    (0..5).for_each(|number| pair.ends[1].handle_chunk(pair.now, &part(number)));
    assert_eq!(pair.ends[1].poll(pair.now).unwrap_err(), Rejection::Violation.into());

    let mut pair = Pair::new([credentials(1), credentials(2)], 517, 0);
    for second in 0..=30 {
        pair.ends[1].handle_chunk(pair.now + seconds(second), &part(0));
        assert_eq!(pair.ends[1].poll(pair.now + seconds(second)).is_err(), second == 30);
    }
}

#[test]
fn an_idle_link_stays_and_a_cut_one_is_given_up_in_20_seconds() {
    let mut pair = Pair::linked(517, 0);
    assert_eq!(pair.run(seconds(600)).endings, [None; 2]);
    assert_eq!(pair.ends[0].poll(pair.now + seconds(20)).unwrap_err(), Ending::Silent);
}

#[test]
fn a_signed_and_sealed_position_report_fits_one_chunk() {
    let mut pair = Pair::linked(517, 0);
    let operator = Operator {
        uid: credentials(1).device.uid().clone(),
        callsign: "Kestrel Search 14".into(),
        team: "Dark Green".into(),
        role: "Forward Observer".into(),
        position: Some(LatLon { lat: -45.421_534_918_273_64, lon: -175.697_213_746_501_93 }),
        fix: None,
    };
    let mut relay = relay(pair.now);
    publish(&mut relay, pair.now, operator.presence().draft(now(pair.now).utc, seconds(75)));
    let (frame, before) =
        (relay.poll_transmit(pair.now, BLE, Lane::Bulk).unwrap(), pair.sent[0].len());
    pair.ends[0].send(Lane::Bulk, &frame).unwrap();
    assert_eq!(pair.run(2 * STEP).frames(1, Lane::Bulk), [&frame]);
    assert_eq!(pair.sent[0].len() - before, 1);
    println!("{} bytes became {}", frame.len(), pair.sent[0][before].len());
}

#[test]
fn an_alert_overtakes_a_thousand_tracks_and_a_long_message_in_progress() {
    for mtu in [23, 517] {
        let mut pair = Pair::linked(mtu, 0);
        let mut relay = relay(pair.now);
        let long = hex::encode(noise(&mut pair.random, 40_000));
        publish(
            &mut relay,
            pair.now,
            draft("route", "b-m-r").with(Tag::new("remarks").text(&long)),
        );
        (0..1000)
            .for_each(|index| publish(&mut relay, pair.now, draft(&index.to_string(), "a-n-A")));
        for step in 0..12 {
            if step == 9 {
                publish(&mut relay, pair.now, draft("help", "b-a-o-tbl"));
            }
            for lane in Lane::ALL {
                if let Some(frame) = pair.ends[0]
                    .wants(lane)
                    .then(|| relay.poll_transmit(pair.now, BLE, lane))
                    .flatten()
                {
                    pair.ends[0].send(lane, &frame).unwrap();
                }
            }
            pair.run(STEP);
        }
        assert_eq!(
            [Lane::Alert, Lane::Bulk].map(|lane| pair.frames(1, lane).len()),
            [1, 0],
            "MTU {mtu}"
        );
    }
}

#[test]
fn a_pair_with_both_links_uses_quic_and_falls_back_to_bluetooth_with_nothing_missed() {
    let instant = Instant::now();
    let mut relay = relay(instant);
    let [neighbour, _] = shake(&credentials(1), &credentials(2), [1; 32]).0.unwrap();
    relay.handle_link_up(instant, QUIC, neighbour, Transport::Quic).unwrap();
    assert!(!matches!(relay.poll_output(), Some(Output::Close(_))));

    publish(&mut relay, instant, draft("help", "b-a-o-tbl"));
    assert_eq!(
        [BLE, QUIC].map(|link| relay.poll_transmit(instant, link, Lane::Alert).is_some()),
        [false, true]
    );
    relay.handle_link_down(instant, QUIC);
    relay.handle_timeout(picket_cot::Now { instant, utc: picket_cot::Timestamp::MIN });
    // It opens a reconciliation with a list of one envelope.
    let opening = relay.poll_transmit(instant, BLE, Lane::Alert).unwrap();
    assert_eq!(opening[..7], [2, 0, 0x61, 0, 0, 2, 1]);
}

#[test]
fn each_power_mode_scans_as_specified_and_a_bridge_with_peers_always_does() {
    let start = Instant::now();
    let scanning = |chosen, bridging| {
        let mut schedule = Schedule::new(start, chosen);
        let scans = |second: &u64| {
            schedule.follow(start + seconds(*second), chosen, bridging);
            schedule.scans(start + seconds(*second))
        };
        (0..200).filter(scans).collect::<Vec<_>>()
    };
    assert_eq!(
        scanning(Power::Balanced, false),
        Vec::from_iter((0..30).chain(90..120).chain(180..200))
    );
    assert_eq!([scanning(Power::Full, false).len(), scanning(Power::Low, false).len()], [200, 0]);
    assert_eq!(
        [scanning(Power::Balanced, true).len(), scanning(Power::Low, true).len()],
        [200, 200]
    );
}

/// `tests/test_mesh_vectors.py` reads the same chunks by the document's rules alone.
#[test]
fn the_chunks_are_as_published() {
    const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/ble-vectors.json");
    let (mut pair, frame) =
        (Pair::linked(185, 0), r#"{"type":"have","envelope":"000102030405060708090a0b0c0d0e0f"}"#);
    pair.ends[1].send(Lane::Chat, &[&[0], frame.as_bytes()].concat()).unwrap();
    let [central, peripheral] = pair
        .run(seconds(1))
        .sent
        .clone()
        .map(|chunks| chunks.iter().map(hex::encode).collect::<Vec<_>>());
    let made = json!({"missionKey": *credentials(1).mission.unwrap().link(), "mtu": 185, "note": frame, "central": central, "peripheral": peripheral});
    assert_eq!(
        made,
        serde_json::from_str::<serde_json::Value>(&std::fs::read_to_string(PATH).unwrap()).unwrap(),
        "they are now {made}"
    );
}
