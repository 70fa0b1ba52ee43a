//! Clients behind model radios, in virtual time. The model has its own table of airtime.

use std::{
    collections::VecDeque,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, OutboundEvent};
use picket_cot::{
    Draft, Event, Now, Point, Timestamp,
    view::{Alert, AlertType, Chat, Party, Presence, Room, RoomKind},
};
use prost::Message;

use crate::{
    Client, Options, Output,
    wire::{from_radio::News, to_radio::Request, *},
};

const STEP: Duration = Duration::from_millis(250);
const HOUR: Duration = Duration::from_hours(1);
const EU_868: u32 = 3;
const OPERATOR: &str = "PICKET-00000000000000000000000000000001";

/// LongFast: 8.192 ms a symbol, 11 bits in each, and a coding rate of 4/5.
fn airtime(packet: &MeshPacket) -> Duration {
    let bytes = packet.decoded.as_ref().unwrap().payload.len() as u64 + 23;
    Duration::from_micros(8192 * (113 + 20 * (8 * bytes).div_ceil(44)) / 4)
}

struct Station {
    client: Client,
    options: Options,
    now: Now,
    /// The radio's queue, and when it has finished with the packet before those.
    queue: VecDeque<MeshPacket>,
    busy_until: Instant,
    /// When each packet went, with its relays.
    aired: Vec<(Instant, MeshPacket)>,
    received: Vec<Arc<Event>>,
}

impl Station {
    fn new(uid: &str, node: u32) -> Self {
        let now = Now { instant: Instant::now(), utc: Timestamp::from_millis(1_800_000_000_000) };
        let mut options = Options::new(Party { uid: uid.into(), callsign: Some("BASE".into()) });
        (options.is_listening, options.bridges) = (false, true);
        let client = Client::new(now.instant, options.clone(), node.into());
        let (queue, aired, received) = Default::default();
        let mut station =
            Self { client, options, now, queue, busy_until: now.instant, aired, received };
        station.client.handle_connected(now.instant);
        let settings = Some(ChannelSettings { psk: vec![7; 32], ..Default::default() });
        let lora = LoRa {
            use_preset: true,
            region: EU_868,
            hop_limit: 3,
            transmits: true,
            ..Default::default()
        };
        for news in [
            News::MyInfo(MyInfo { node }),
            News::Channel(Channel { index: 0, settings, role: 1 }.encode_to_vec()),
            News::Config(Config { device: None, lora: Some(lora.encode_to_vec()) }),
            News::ConfigCompleteId(69420),
        ] {
            station.tell(news);
        }
        station
    }

    fn tell(&mut self, news: News) {
        self.client.handle_message(self.now, &FromRadio { news: Some(news) }.encode_to_vec());
    }

    fn send(&mut self, class: Class, draft: Draft) {
        self.client.send(self.now, OutboundEvent::new(draft.finish().unwrap().into(), class));
    }

    /// The radio gives the packet to its client, and relays it.
    fn hear(&mut self, packet: MeshPacket) {
        self.queue.extend((packet.hop_limit > 0).then(|| packet.clone()));
        self.tell(News::Packet(packet));
    }

    /// Gives the client's packet that has begun to go, if one has.
    fn step(&mut self) -> Option<MeshPacket> {
        self.now = Now { instant: self.now.instant + STEP, utc: self.now.utc + STEP };
        if self.client.poll_timeout() <= self.now.instant {
            self.client.handle_timeout(self.now);
        }
        while let Some(message) = self.client.poll_transmit() {
            if let Some(Request::Packet(packet)) = ToRadio::decode(&*message).unwrap().request {
                assert!(packet.decoded.as_ref().unwrap().payload.len() <= 231);
                self.tell(News::QueueStatus(QueueStatus { result: 0, packet_id: packet.id }));
                let behind = self.queue.iter().position(|other| other.priority < packet.priority);
                self.queue.insert(behind.unwrap_or(self.queue.len()), packet);
            }
        }
        while let Some(output) = self.client.poll_output() {
            self.received.extend(if let Output::Received(event, _) = output {
                Some(event)
            } else {
                None
            });
        }
        let packet = self.queue.pop_front_if(|_| self.busy_until <= self.now.instant)?;
        self.busy_until = self.now.instant + airtime(&packet);
        self.aired.push((self.now.instant, packet.clone()));
        (packet.from == 0).then_some(packet)
    }

    fn busiest_hour(&self) -> Duration {
        let hour_from = |start: usize| {
            let within =
                self.aired[start..].iter().take_while(|(at, _)| *at < self.aired[start].0 + HOUR);
            within.map(|(_, packet)| airtime(packet)).sum()
        };
        (0..self.aired.len()).map(hour_from).max().unwrap()
    }
}

fn person(uid: &str) -> Presence<'_> {
    Presence { uid, callsign: "HERON", team: "Cyan", role: "HQ", point: Point::at(46.5, 8.0) }
}

fn all_chat(uid: &str, id: &str, text: &str, time: Timestamp) -> Draft {
    let room = Room {
        kind: RoomKind::All,
        id: Room::ALL.into(),
        name: Room::ALL.into(),
        recipients: Vec::new(),
    };
    room.draft(&person(uid), id, text, time)
}

fn holds(packet: &MeshPacket, words: &str) -> bool {
    text(&packet.decoded.as_ref().unwrap().payload).contains(words)
}

/// A server has 1,000 tracks, of which 300 are people who also chat. Twenty radio users each report
/// every ten minutes, and this radio relays them all.
#[test]
fn a_busy_server_keeps_to_the_duty_cycle_and_an_alert_is_always_next() {
    for seed in 0..3 {
        let (mut base, mut random) = (Station::new(OPERATOR, 1), fastrand::Rng::with_seed(seed));
        let (mut raised, mut is_awaited, mut changes) = (None, false, 0);
        for step in 0..3 * HOUR.div_duration_f32(STEP) as u32 {
            let (time, minute) = (base.now.utc, Duration::from_secs(60));
            let track = format!("track-{}", step % 1000);
            let report = person(&track).draft(time, minute);
            base.send(
                Class::Upstream,
                if step % 1000 < 300 { report } else { Draft::new(&track, "a-n-A", time, minute) },
            );
            if step % 40 == 0 {
                base.send(
                    Class::Upstream,
                    all_chat("track-1", &step.to_string(), "Anything new?", time),
                );
            }
            if step % 120 == 0 {
                base.send(Class::Operator, person(OPERATOR).draft(time, minute));
                let report =
                    person(&format!("ANDROID-{:016}", step / 120 % 20)).draft(time, minute);
                let (port, payload) =
                    crate::payload::version_1::write_position(&report.finish().unwrap()).unwrap();
                let decoded = Some(Data { port, payload, ..Default::default() });
                base.hear(MeshPacket {
                    from: 100 + step / 120 % 20,
                    to: EVERYONE,
                    id: step + 1,
                    hop_limit: 2,
                    decoded,
                    ..Default::default()
                });
            }
            if !is_awaited && random.u32(..2400) == 0 {
                (raised, is_awaited, changes) = (raised.xor(Some(time)), true, changes + 1);
                if raised.is_none() {
                    base.send(Class::Operator, Alert::draft_cancel(&person(OPERATOR), time));
                }
            }
            if let Some(raised) = raised.filter(|_| is_awaited || step % 20 == 0) {
                base.send(
                    Class::Operator,
                    AlertType::NINE_ONE_ONE.draft(&person(OPERATOR), raised, time),
                );
            }
            let aired = base.aired.len();
            base.step();
            if let Some((_, next)) = base.aired.get(aired).filter(|_| is_awaited) {
                assert!(holds(next, "-9-1-1"), "seed {seed}, step {step}");
                is_awaited = false;
            }
        }
        assert!(changes >= 6);
        assert!(base.busiest_hour() <= HOUR / 10, "{:?}", base.busiest_hour());
        // The budget is for use: in the last hour the operator and the server's users were still heard.
        let late = || base.aired.iter().filter(|(at, _)| *at + HOUR > base.now.instant);
        assert!(late().any(|(_, packet)| holds(packet, "Anything new?")));
        let reports = late().filter(|(_, it)| {
            it.decoded.as_ref().unwrap().port == port::TAK && holds(it, OPERATOR)
        });
        let reports = reports.count();
        assert!(reports >= 12, "{reports} reports");
        assert!(!base.aired.iter().any(|(_, packet)| holds(packet, "track-999")));
    }
}

fn run(stations: &mut [Station], span: Duration, is_lost: impl Fn(&MeshPacket) -> bool) {
    for _ in 0..span.div_duration_f32(STEP) as u32 {
        for sender in 0..stations.len() {
            let Some(packet) = stations[sender].step().filter(|packet| !is_lost(packet)) else {
                continue;
            };
            let packet = MeshPacket { from: sender as u32 + 1, hop_limit: 0, ..packet };
            let others = stations.iter_mut().enumerate().filter(|(index, _)| *index != sender);
            others.for_each(|(_, other)| other.hear(packet.clone()));
        }
    }
}

fn stations<const N: usize>() -> [Station; N] {
    std::array::from_fn(|index| {
        Station::new(&format!("PICKET-{:032X}", index + 1), index as u32 + 1)
    })
}

#[test]
fn long_text_arrives_whole_and_a_lost_part_is_marked() {
    let words = "Nördlich der Brücke, 北 of the ford. ".repeat(8);
    for is_lossy in [false, true] {
        let mut pair = stations::<2>();
        pair[0].send(Class::Operator, all_chat(OPERATOR, "id", &words, pair[0].now.utc));
        run(&mut pair, Duration::from_mins(3), |packet| is_lossy && holds(packet, "(2/"));
        let [Chat { id, text, .. }] =
            &pair[1].received.iter().filter_map(|it| Chat::read(it)).collect::<Vec<_>>()[..]
        else {
            panic!("one message was sent");
        };
        assert_eq!(
            (id == "id", *text == words, text.contains("[a part was lost]")),
            (!is_lossy, !is_lossy, is_lossy)
        );
    }
}

#[test]
fn of_two_radios_on_one_mesh_one_transmits_and_the_other_takes_over() {
    for first_fails in [false, true] {
        let mut all = stations::<3>();
        for (own, other) in [(0, 1), (1, 0)] {
            let mut options = all[own].options.clone();
            options.teammates.insert((*all[other].options.operator.uid).into());
            all[own].client.configure(all[own].now, options);
        }
        run(&mut all, Duration::from_mins(1), |_| false);
        for station in &mut all[usize::from(first_fails)..2] {
            station.send(Class::Upstream, all_chat("user", "id", "Go north", station.now.utc));
        }
        run(&mut all, Duration::from_mins(3), |_| false);
        let sent = all
            .each_ref()
            .map(|it| it.aired.iter().filter(|(_, packet)| holds(packet, "Go north")).count());
        assert_eq!(sent, if first_fails { [0, 1, 0] } else { [1, 0, 0] });
        assert_eq!(all.each_ref().map(|it| it.received.len()), [0, 0, 1]);

        // It has come back by the far radio's own mesh or server.
        let echo = OutboundEvent::new(all[2].received[0].clone(), Class::Upstream);
        all[2].client.send(all[2].now, echo);
        run(&mut all, Duration::from_mins(3), |_| false);
        assert!(!all[2].aired.iter().any(|(_, packet)| holds(packet, "Go north")));
    }
}

#[test]
fn no_payload_makes_the_client_panic() {
    let (mut pair, mut random) = (stations::<2>(), fastrand::Rng::with_seed(1));
    let (time, minute) = (pair[0].now.utc, Duration::from_secs(60));
    let marker = Draft::new("camp", "a-u-G", time, minute)
        .at(Point::at(1.0, 2.0))
        .with(picket_cot::Tag::new("archive"));
    let alert = AlertType::GEOFENCE.draft(&person("phone"), time, time);
    for draft in [
        person(OPERATOR).draft(time, minute),
        all_chat(OPERATOR, "id", &"long ".repeat(60), time),
        marker,
        alert,
    ] {
        pair[0].send(Class::Operator, draft);
    }
    run(&mut pair, Duration::from_mins(2), |_| false);
    let [sender, receiver] = &mut pair;
    for id in 1..20_000 {
        let mut packet = random.choice(&sender.aired).unwrap().1.clone();
        let data = packet.decoded.as_mut().unwrap();
        data.port = if id % 4 == 0 {
            random.choice([1, 3, 4, 5, 8, 67, 72, 78]).unwrap()
        } else {
            data.port
        };
        let at = random.usize(..data.payload.len());
        data.payload[at] = random.u8(..);
        receiver.hear(MeshPacket { from: 9, id, hop_limit: 0, ..packet });
        receiver.step();
    }
    assert!(
        receiver.received.len() > 1000
            && receiver.client.state(receiver.now.instant).unwrap().unreadable[0].count > 1000
    );
}
