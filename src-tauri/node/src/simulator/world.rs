//! Runs the laptops, their links and the server, one small step at a time, in a random order.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Arguments,
    ops::AddAssign,
    sync::Arc,
    time::Duration,
};

use picket_core::{Class, Source};
use picket_cot::{Event, Now, Timestamp};
use picket_links::LinkEvent;
use picket_mesh::{Lane, LinkKey, Transport};

use super::{
    client::REPORT_INTERVAL,
    laptop::{Laptop, PHONE},
    model::{ActId, Failure, Model},
    network::{self, Link},
    server::{self, Server, Time},
};

/// In milliseconds since 1970.
const START: i64 = 1_777_629_600_000;

/// More steps than this at one instant mean that something is looping.
const MOST_STEPS_AT_ONCE: u32 = 100_000;

/// The actor reviews the bridge every second. This is as good, and quicker to run.
const REVIEW_INTERVAL: Duration = Duration::from_secs(10);

/// How much has been simulated.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) days: f64,
    pub(super) acts: usize,
    pub(super) kills: usize,
    pub(super) steps: usize,
    pub(super) views_judged: usize,
}

/// The smallest thing that happens. A kill can come between any two.
#[derive(Clone, Copy, Debug)]
enum Step {
    /// A frame reaches one end of a link.
    Frame(LinkKey, usize, Lane),
    RelayTimeout,
    Publish,
    BeginTurn,
    Review,
    Commit,
    ToServer,
    FromServer,
}

pub(super) struct World {
    random: fastrand::Rng,
    pub(super) elapsed: Duration,
    pub(super) laptops: Vec<Laptop>,
    pub(super) server: Server,
    pub(super) model: Model,
    pub(super) tally: Tally,
    /// The pairs that are in range of each other. Each is linked whenever both are on.
    pub(super) in_range: BTreeSet<[usize; 2]>,
    /// The laptops that can reach the server.
    pub(super) online: BTreeSet<usize>,
    /// The steps that a laptop has left before it is killed.
    pub(super) kill_after: BTreeMap<usize, u32>,
    links: BTreeMap<LinkKey, Link>,
    reviews_due: Vec<Duration>,
    reports_due: Duration,
    is_traced: bool,
}

impl World {
    pub(super) fn new(random: fastrand::Rng, laptops: Vec<Laptop>) -> Self {
        Self {
            random,
            elapsed: Duration::ZERO,
            server: Server::new(),
            model: Model::new(laptops.len()),
            tally: Tally::default(),
            in_range: BTreeSet::new(),
            online: BTreeSet::new(),
            kill_after: BTreeMap::new(),
            links: BTreeMap::new(),
            reviews_due: vec![Duration::ZERO; laptops.len()],
            reports_due: Duration::ZERO,
            is_traced: std::env::var_os("PICKET_TRACE").is_some(),
            laptops,
        }
    }

    pub(super) fn trace(&self, what: Arguments<'_>) {
        if self.is_traced {
            eprintln!("{:>12.3} {what}", self.elapsed.as_secs_f64());
        }
    }

    pub(super) fn time(&self) -> Time {
        (self.elapsed, Timestamp::from_millis(START) + self.elapsed)
    }

    pub(super) fn now(&self, laptop: usize) -> Now {
        self.laptops[laptop].now(self.time())
    }

    pub(super) fn running(&self) -> Vec<usize> {
        (0..self.laptops.len()).filter(|laptop| self.laptops[*laptop].process.is_some()).collect()
    }

    /// The laptops that the mesh now joins to `laptop`, each with its distance in hops.
    pub(super) fn group_of(&self, laptop: usize) -> BTreeMap<usize, u8> {
        let mut hops = BTreeMap::from([(laptop, 0)]);
        for distance in 0..self.laptops.len() as u8 {
            for [near, far] in
                self.links.values().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]])
            {
                if hops.get(&near) == Some(&distance) {
                    hops.entry(far).or_insert(distance + 1);
                }
            }
        }
        hops
    }

    pub(super) fn start(&mut self, laptop: usize) {
        self.trace(format_args!("laptop {laptop} starts"));
        let now = self.now(laptop);
        self.laptops[laptop].start(now, self.random.u64(..));
        if self.laptops[laptop].phone.is_some() {
            // What was not confirmed on its last connection may come again.
            self.laptops[laptop].phone.iter_mut().for_each(|phone| phone.heard.clear());
            self.laptops[laptop].tell(PHONE, LinkEvent::Up(PHONE), None);
            self.laptops[laptop].tell(PHONE, LinkEvent::Empty(PHONE), None);
            self.report_phone(laptop);
        }
    }

    pub(super) fn kill(&mut self, laptop: usize) {
        self.trace(format_args!("laptop {laptop} is killed"));
        self.tally.kills += 1;
        self.kill_after.remove(&laptop);
        self.laptops[laptop].process = None;
        self.relink();
    }

    pub(super) fn hear_phone(&mut self, laptop: usize, event: Arc<Event>, act: Option<ActId>) {
        let source = Source::new(Class::Vouched, Some(PHONE), "Phone".into());
        self.laptops[laptop].tell(PHONE, LinkEvent::Received(event, source), act);
    }

    /// Makes and ends links and connections, to match who is on and in range.
    pub(super) fn relink(&mut self) {
        let running = self.running();
        let are_on = |ends: &&[usize; 2]| ends.iter().all(|end| running.contains(end));
        let mut wanted: BTreeSet<_> = self.in_range.iter().filter(are_on).copied().collect();
        for (key, link) in
            self.links.extract_if(.., |_, link| !wanted.remove(&link.ends)).collect::<Vec<_>>()
        {
            for end in link.ends.into_iter().filter(|end| running.contains(end)) {
                let now = self.now(end).instant;
                self.laptops[end].running().relay.handle_link_down(now, key);
            }
        }
        wanted.into_iter().for_each(|ends| self.link(ends));
        for laptop in 0..self.laptops.len() {
            self.reconnect(laptop, running.contains(&laptop) && self.online.contains(&laptop));
        }
        running.iter().for_each(|laptop| self.flush(*laptop));
    }

    /// Lets `duration` pass.
    pub(super) fn run(&mut self, duration: Duration) -> Result<(), Failure> {
        let (end, mut at_once) = (self.elapsed + duration, 0);
        loop {
            let mut steps = self.steps();
            let next = steps.iter().map(|(due, ..)| *due).fold(self.reports_due, Duration::min);
            if next > end {
                self.elapsed = end;
                self.touch();
                return Ok(());
            }
            at_once = if next > self.elapsed { 0 } else { at_once + 1 };
            self.elapsed = self.elapsed.max(next);
            steps.retain(|(due, ..)| *due <= self.elapsed);
            match self.random.choice(steps) {
                Some((_, laptop, step)) if at_once > MOST_STEPS_AT_ONCE => {
                    return Err(format!("laptop {laptop} loops at {step:?}"));
                }
                Some((_, laptop, step)) => self.take(laptop, step)?,
                None => self.report_clients(),
            }
        }
    }

    /// Tells the model who could have heard from whom. The server joins all that reach it.
    fn touch(&mut self) {
        let group = |laptop: &usize| self.group_of(*laptop).into_keys();
        let mut groups: Vec<Vec<_>> =
            self.running().iter().map(|laptop| group(laptop).collect()).collect();
        groups.push(self.server.connections.keys().flat_map(group).collect());
        groups.iter().for_each(|group| self.model.touch(group));
    }

    /// Every step that could be next, with when it is due and whose it is.
    fn steps(&self) -> Vec<(Duration, usize, Step)> {
        let mut steps = Vec::new();
        for (key, link) in &self.links {
            for (end, lane) in (0..2).flat_map(|end| Lane::ALL.map(|lane| (end, lane))) {
                let due = link.wires[end][lane as usize].due();
                steps.extend(due.map(|due| (due, link.ends[end], Step::Frame(*key, end, lane))));
            }
        }
        for (number, connection) in &self.server.connections {
            steps.extend(connection.up.due().map(|due| (due, *number, Step::ToServer)));
            steps.extend(connection.down.due().map(|due| (due, *number, Step::FromServer)));
        }
        for (number, laptop) in self.laptops.iter().enumerate() {
            let Some(process) = &laptop.process else { continue };
            let mut add =
                |due: Option<Duration>, step| steps.extend(due.map(|due| (due, number, step)));
            add(Some(laptop.elapsed(process.relay.poll_timeout())), Step::RelayTimeout);
            add((!process.mesh_queue.is_empty()).then_some(self.elapsed), Step::Publish);
            if process.turn.is_some() {
                add(Some(self.elapsed), Step::Commit);
                continue;
            }
            let timeout = process.engine.router.poll_timeout().map(|due| laptop.elapsed(due));
            add(
                if process.inbox.is_empty() { timeout } else { Some(self.elapsed) },
                Step::BeginTurn,
            );
            add(Some(self.reviews_due[number]), Step::Review);
        }
        steps
    }

    fn take(&mut self, number: usize, step: Step) -> Result<(), Failure> {
        if let Some(left) = self.kill_after.get_mut(&number) {
            let Some(fewer) = left.checked_sub(1) else {
                self.touch();
                self.kill(number);
                return Ok(());
            };
            *left = fewer;
        }
        self.tally.steps += 1;
        let (time, now, laptop) = (self.time(), self.now(number), &mut self.laptops[number]);
        match step {
            Step::Frame(key, end, lane) => {
                let link = self.links.get_mut(&key).unwrap();
                let (frame, sender) =
                    (link.wires[end][lane as usize].receive(), link.ends[1 - end]);
                if let Err(error) =
                    laptop.running().relay.handle_frame(now.instant, key, lane, &frame)
                {
                    self.trace(format_args!(
                        "laptop {number} refuses a frame from {sender}: {error}"
                    ));
                }
                self.flush(sender);
            }
            Step::RelayTimeout => laptop.running().relay.handle_timeout(now),
            Step::Publish => laptop.running().publish(now),
            Step::BeginTurn => laptop.handle_reports(now, self.random.usize(1..8)),
            Step::Review => {
                self.reviews_due[number] = self.elapsed + REVIEW_INTERVAL;
                laptop.handle_reports(now, 0);
            }
            Step::Commit => self.commit(number)?,
            Step::ToServer => self.server.receive(time, number)?,
            Step::FromServer => {
                let input = self.server.connections.get_mut(&number).unwrap().down.receive();
                laptop.running().inbox.push_back(input);
            }
        }
        self.flush(number);
        Ok(())
    }

    fn commit(&mut self, number: usize) -> Result<(), Failure> {
        let (time, now) = (self.time(), self.now(number));
        let (stored, upward) = self.laptops[number]
            .commit(now, time.1)
            .map_err(|why| format!("laptop {number}: {why}"))?;
        stored.into_iter().for_each(|act| self.model.store(number, act));
        if let Some(connection) = self.server.connections.get_mut(&number) {
            upward
                .into_iter()
                .for_each(|outbound| connection.up.send(time.0, outbound.event.size(), outbound));
        }
        self.judge_movement(number)
    }

    /// Takes all that a laptop's relay has for its engine and its links.
    fn flush(&mut self, number: usize) {
        let now = self.now(number);
        let process = self.laptops[number].running();
        process.drain_relay(now);
        for (key, link) in &mut self.links {
            let Some(end) = link.ends.iter().position(|end| *end == number) else { continue };
            for (lane, wire) in Lane::ALL.into_iter().zip(&mut link.wires[1 - end]) {
                while wire.has_room()
                    && let Some(frame) = process.relay.poll_transmit(now.instant, *key, lane)
                {
                    wire.send(self.elapsed, frame.len(), frame);
                }
            }
        }
    }

    fn link(&mut self, ends: [usize; 2]) {
        let key = LinkKey(self.random.u64(..));
        let credentials = ends.map(|end| self.laptops[end].running().credentials.clone());
        let learnt = network::shake(credentials, std::array::from_fn(|_| self.random.u8(..)));
        for (end, neighbour) in ends.into_iter().zip(learnt) {
            let now = self.now(end).instant;
            self.laptops[end]
                .running()
                .relay
                .handle_link_up(now, key, neighbour, Transport::Quic)
                .unwrap();
        }
        self.links.insert(key, Link::new(ends, &mut self.random));
    }

    fn reconnect(&mut self, number: usize, is_wanted: bool) {
        let (time, laptop) = (self.time(), &mut self.laptops[number]);
        match (self.server.connections.contains_key(&number), is_wanted) {
            (true, false) => {
                self.server.disconnect(time, number);
                laptop.tell(server::LINK, LinkEvent::Down(server::LINK), None);
            }
            (false, true) => {
                self.server.connect(time, number, laptop.operator.uid.clone());
                // As when the server refused a connection in between.
                if self.random.bool() {
                    laptop.tell(server::LINK, LinkEvent::Restarted(server::LINK), None);
                }
                laptop.tell(server::LINK, LinkEvent::Up(server::LINK), None);
                laptop.tell(server::LINK, LinkEvent::Empty(server::LINK), None);
            }
            _ => {}
        }
    }

    pub(super) fn report_clients(&mut self) {
        self.reports_due = self.elapsed + REPORT_INTERVAL;
        let time = self.time();
        self.server.route(time, &self.server.user.report(time.1), None, None);
        self.running().into_iter().for_each(|laptop| self.report_phone(laptop));
    }

    fn report_phone(&mut self, laptop: usize) {
        if let Some(report) =
            self.laptops[laptop].phone.as_ref().map(|phone| phone.report(self.time().1))
        {
            self.hear_phone(laptop, report, None);
        }
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.days += other.days;
        self.acts += other.acts;
        self.kills += other.kills;
        self.steps += other.steps;
        self.views_judged += other.views_judged;
    }
}
