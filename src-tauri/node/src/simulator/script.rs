//! Makes up some days in the field: who meets whom, what they do, and what goes wrong.

use std::{collections::BTreeSet, sync::Arc, time::Duration};

use picket_core::{
    chat::{Room, RoomId},
    emergency::EmergencyKind,
    mark::Sharing,
};
use picket_cot::{
    Event,
    view::{Alert, Party},
};

use super::{
    client::{self, Client},
    laptop::Laptop,
    model::{Act, ActId, Change, Failure, Kind, Who},
    world::{Tally, World},
};

const MEETINGS: usize = 12;

/// Long enough for a group to share everything, even beyond the hop limit.
const SETTLING_TIME: Duration = Duration::from_secs(100);

/// News is carried for a week, and a clock that is set forward ages it. All stays within this.
const LONGEST_RUN: Duration = Duration::from_hours(6 * 24 + 12);

const MINUTE: i64 = 60_000;
const DAY: i64 = 1440 * MINUTE;
/// Not quite whole minutes, or a clock that is set back would repeat a report to the millisecond.
const WRONG_CLOCKS: [i64; 7] = [
    5 * MINUTE + 7,
    -5 * MINUTE - 7,
    60 * MINUTE + 7,
    -60 * MINUTE - 7,
    840 * MINUTE,
    -840 * MINUTE,
    -3 * 365 * DAY,
];

pub(super) struct Script {
    world: World,
    /// It is not the world's, so that a change to the product does not change the story.
    random: fastrand::Rng,
    /// The number of each laptop's group.
    places: Vec<usize>,
    has_wrong_clocks: bool,
    time_left: Duration,
}

impl Script {
    pub(super) fn new(seed: u64) -> Self {
        fastrand::seed(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let (count, bridges, has_wrong_clocks) =
            (random.usize(3..=6), random.usize(..=2), random.bool());
        let laptop = |number| {
            let mut laptop = Laptop::new(number, std::array::from_fn(|_| random.u8(..)));
            let mut skew = || {
                random
                    .choice(WRONG_CLOCKS)
                    .filter(|_| has_wrong_clocks && random.u8(..3) == 0)
                    .unwrap_or(0)
            };
            laptop.skew = skew();
            laptop.phone =
                Some(Client::new(&format!("ANDROID-{number}"), skew())).filter(|_| random.bool());
            laptop.has_server = number < bridges;
            laptop
        };
        let laptops = (0..count).map(laptop).collect();
        Self {
            world: World::new(random.fork(), laptops),
            random,
            places: vec![0; count],
            has_wrong_clocks,
            time_left: LONGEST_RUN,
        }
    }

    pub(super) fn play(mut self) -> Result<Tally, Failure> {
        let outcome = self.play_all();
        let World { tally, elapsed, model, .. } = self.world;
        outcome.map_err(|why| format!("after {elapsed:.0?}, {why}"))?;
        Ok(Tally { days: elapsed.as_secs_f64() / 86_400.0, acts: model.acts.len(), ..tally })
    }

    fn play_all(&mut self) -> Result<(), Failure> {
        for (number, laptop) in self.world.laptops.iter().enumerate() {
            let phone = laptop.phone.as_ref().map(|phone| phone.skew);
            self.world.trace(format_args!(
                "laptop {number} is {}, clock {}, phone's {phone:?}",
                laptop.operator.uid, laptop.skew
            ));
        }
        // The briefing.
        self.gather(true);
        self.world.run(Duration::from_secs(10))?;
        // Only a teammate's clock can show that a leap of a month was no month.
        let right: Vec<_> = self
            .world
            .running()
            .into_iter()
            .filter(|laptop| self.world.laptops[*laptop].skew == 0)
            .collect();
        if self.has_wrong_clocks && right.len() > 1 && self.chance(40) {
            self.settle()?;
            self.world.laptops[right[0]].set_clock(-30 * DAY);
            self.tell_of_clock(right[0]);
        }
        for _ in 0..MEETINGS {
            self.disperse();
            self.gather(false);
            for _ in 0..self.random.usize(..8) {
                self.act_and_maybe_kill()?;
            }
            self.world.kill_after.clear();
            if self.chance(60) {
                self.settle()?;
            }
            self.world.judge_states(false)?;
            if self.chance(60) {
                self.pass_time();
            }
        }
        self.places.fill(0);
        self.gather(true);
        // Once for the news, and once for its receipts.
        self.settle()?;
        self.settle()?;
        self.world.judge_states(true)?;
        self.world.judge_end()
    }

    fn settle(&mut self) -> Result<(), Failure> {
        self.world.run(SETTLING_TIME)?;
        self.world.judge()?;
        let Some(bridges) = self.world.bridges_apart() else { return Ok(()) };
        // A laptop first has to notice that the mesh no longer reaches the other group.
        self.world.run(SETTLING_TIME)?;
        self.world.judge_across_server(bridges)
    }

    /// One laptop walks to another group, or all of them do. A clock may be set.
    fn disperse(&mut self) {
        let carrier = self.random.usize(..self.places.len());
        let all_move = self.chance(40);
        for laptop in (0..self.places.len()).filter(|laptop| all_move || *laptop == carrier) {
            self.places[laptop] = self.random.usize(..3);
        }
        if self.has_wrong_clocks && self.chance(25) {
            self.set_clock();
        }
    }

    fn set_clock(&mut self) {
        let (random, laptops) = (&mut self.random, &mut self.world.laptops);
        let number = random.usize(..laptops.len());
        let laptop = &mut laptops[number];
        let skew = if laptop.skew == 0 { random.choice(WRONG_CLOCKS).unwrap() } else { 0 };
        // A leap of a month or more must age nothing.
        let leap = Some(skew - laptop.skew).filter(|leap| (0..=DAY).contains(leap)).unwrap_or(0);
        if let Some(left) = self.time_left.checked_sub(Duration::from_millis(leap.unsigned_abs())) {
            self.time_left = left;
            laptop.set_clock(skew);
            self.tell_of_clock(number);
        }
    }

    fn tell_of_clock(&mut self, laptop: usize) {
        let skew = self.world.laptops[laptop].skew;
        self.world.trace(format_args!("laptop {laptop}'s clock is set to {skew}"));
        // Only from a report can a laptop learn how a client's clock stands to its own.
        self.world.report_clients();
    }

    /// Starts laptops, and links each group as a random tree with a few more links.
    fn gather(&mut self, is_everyone: bool) {
        let mut order: Vec<_> = (0..self.places.len()).collect();
        self.random.shuffle(&mut order);
        order.retain(|laptop| {
            let is_on = self.world.laptops[*laptop].process.is_some();
            let starts = !is_on && (is_everyone || self.chance(75));
            starts.then(|| self.world.start(*laptop));
            is_on || starts
        });
        let mut in_range = BTreeSet::new();
        for (index, laptop) in order.iter().enumerate() {
            let near: Vec<_> = order[..index]
                .iter()
                .filter(|other| self.places[**other] == self.places[*laptop])
                .collect();
            let first = self.random.choice(near.clone());
            let linked = near.into_iter().filter(|other| Some(*other) == first || self.chance(20));
            in_range.extend(linked.map(|other| [*laptop, *other]));
        }
        order.retain(|laptop| {
            self.world.laptops[*laptop].has_server && (is_everyone || self.chance(60))
        });
        self.world.trace(format_args!("in range: {in_range:?}; online: {order:?}"));
        (self.world.in_range, self.world.online) = (in_range, order.into_iter().collect());
        self.world.relink();
    }

    /// From a second to two days pass. Each laptop sleeps, or is off.
    fn pass_time(&mut self) {
        let (random, World { in_range, online, .. }) = (&mut self.random, &mut self.world);
        let gap = Duration::from_secs_f64((2.0 * 86_400f64).powf(random.f64().sqrt()).round())
            .min(self.time_left);
        in_range.clear();
        online.clear();
        self.world.relink();
        for laptop in self.world.running() {
            self.chance(25).then(|| self.world.kill(laptop));
        }
        self.time_left -= gap;
        self.world.elapsed += gap;
    }

    fn act_and_maybe_kill(&mut self) -> Result<(), Failure> {
        // Far enough apart that clocks which agree can tell the order.
        let pause = Duration::from_millis(self.random.u64(50..2000));
        self.world.run(pause)?;
        let running = self.world.running();
        let Some(laptop) = self.random.choice(running.clone()) else { return Ok(()) };
        match self.random.u8(..10) {
            0..3 if self.world.laptops[laptop].phone.is_some() => {
                self.act_as_client(Who::Phone(laptop))
            }
            3..5 if !self.world.server.connections.is_empty() => {
                self.act_as_client(Who::ServerUser)
            }
            _ => self.act_as_operator(laptop),
        }
        match self.random.u8(..10) {
            0 => _ = self.world.kill_after.insert(laptop, self.random.u32(..4)),
            1 | 2 => {
                let other = self.random.choice(running.clone()).unwrap();
                self.world.kill_after.insert(other, self.random.u32(..30));
            }
            _ => {}
        }
        let pause = Duration::from_millis(self.random.u64(..1000));
        self.world.run(pause)?;
        for laptop in running {
            if self.world.laptops[laptop].process.is_none() && self.chance(75) {
                self.world.start(laptop);
                self.world.relink();
            }
        }
        Ok(())
    }

    fn act_as_operator(&mut self, number: usize) {
        let (now, author) = (self.world.now(number), Who::Operator(number));
        let (uid, view) =
            (self.world.laptops[number].operator.uid.clone(), self.world.laptops[number].view());
        let act = match self.random.u8(..10) {
            0 => return self.world.laptops[number].walk(now),
            1 | 2 => {
                let subject = Alert::uid_of(&uid);
                let is_calling = view.picture.contains_key(&subject);
                self.world.laptops[number].command(now, |router| match is_calling {
                    true => router.cancel_emergency(now),
                    false => router.raise_emergency(now, EmergencyKind::NineOneOne).unwrap(),
                });
                let label = (!is_calling).then(|| client::call_label(&subject, now.utc));
                self.change(author, &subject, label, None, &[number])
            }
            3..6 => {
                let router = &self.world.laptops[number].running().engine.router;
                let own: Vec<_> =
                    view.picture.iter().filter(|(uid, _)| router.sharing(uid).is_some()).collect();
                let (subject, name, seen) = self.pick_edit(own);
                self.world.laptops[number].command(now, |router| match &name {
                    Some(name) => router
                        .put_mark(now, &subject, &client::marker(name), Sharing::Everyone)
                        .unwrap(),
                    None => router.delete(now, &subject).unwrap(),
                });
                self.change(author, &subject, name, seen, &[number])
            }
            _ => {
                let (label, (room, to)) = (self.label("chat"), self.pick_room(number));
                let id = format!("message-{}", self.world.model.acts.len());
                self.world.laptops[number]
                    .command(now, |router| router.send_chat(now, &id, room, &label).unwrap());
                Act { author, label, kind: Kind::Chat(to) }
            }
        };
        let id = self.record(act, &[number]);
        self.world.laptops[number].running().turn.get_or_insert_default().push(id);
    }

    fn act_as_client(&mut self, author: Who) {
        let (time, choice) = (self.world.time(), self.random.u8(..10));
        let entries = |world: &World, event: &Arc<Event>| match author {
            Who::Phone(laptop) | Who::Operator(laptop) => vec![laptop],
            Who::ServerUser => world.server.destinations(event),
        };
        let (act, event) = match choice {
            0..2 => {
                let event = self.client(author).toggle_alert(time.1);
                let label = client::alert_label(&event);
                (
                    self.change(author, event.uid(), label, None, &entries(&self.world, &event)),
                    event,
                )
            }
            2..7 => {
                let markers = self.client(author).markers.clone();
                let (subject, name, seen) = self.pick_edit(markers.iter().collect());
                let event = self.client(author).edit(time.1, &subject, name.as_deref());
                (self.change(author, &subject, name, seen, &entries(&self.world, &event)), event)
            }
            _ => {
                let (label, reader) = (self.label("chat"), self.random.usize(..self.places.len()));
                let reader = (author == Who::ServerUser && self.chance(50)).then_some(reader);
                let to = reader.map(|reader| self.party(Who::Operator(reader)));
                let event = self.client(author).say(time.1, &label, to);
                let to = reader.map(|reader| vec![Who::Operator(reader)]);
                (Act { author, label, kind: Kind::Chat(to) }, event)
            }
        };
        let id = Some(self.record(act, &entries(&self.world, &event)));
        match author {
            Who::Phone(laptop) | Who::Operator(laptop) => self.world.hear_phone(laptop, event, id),
            Who::ServerUser => self.world.server.route(time, &event, None, id),
        }
    }

    /// A marker, its new name or none to delete it, and the name that it has now.
    fn pick_edit(
        &mut self,
        shown: Vec<(&String, &String)>,
    ) -> (String, Option<String>, Option<ActId>) {
        // The oldest few, so that people who are apart often pick the same one.
        let picked = self.random.choice(shown.into_iter().take(2).collect::<Vec<_>>());
        match picked.filter(|_| self.chance(85)) {
            Some((uid, name)) => (
                uid.clone(),
                self.chance(75).then(|| self.label("name")),
                self.world.model.find(name),
            ),
            None => (
                format!("marker-{:03}", self.world.model.acts.len()),
                Some(self.label("name")),
                None,
            ),
        }
    }

    fn pick_room(&mut self, from: usize) -> (Room, Option<Vec<Who>>) {
        let mut others: Vec<_> =
            (0..self.places.len()).filter(|other| *other != from).map(Who::Operator).collect();
        self.random.shuffle(&mut others);
        let direct =
            |script: &Self, to: Who| (RoomId::Direct(script.party(to).uid), Some(vec![to]));
        let (id, to) = match self.random.u8(..10) {
            0..3 => direct(self, others[0]),
            3 | 4 if self.world.laptops[0].has_server => direct(self, Who::ServerUser),
            5 => (RoomId::Group("group".into()), Some(others[..2].to_vec())),
            _ => (RoomId::All, None),
        };
        let members = to.iter().flatten().map(|who| self.party(*who)).collect();
        (Room { id, name: "Room".into(), members }, to)
    }

    /// A change that shows `label`, or removes its subject. It enters Picket at the laptops `entries`.
    fn change(
        &mut self,
        author: Who,
        subject: &str,
        label: Option<String>,
        seen: Option<ActId>,
        entries: &[usize],
    ) -> Act {
        let World { model, laptops, .. } = &self.world;
        let own =
            model.changes(subject).map(|(id, _)| id).filter(|id| model.acts[*id].author == author);
        // A client's event does not say what it had seen. Picket can know that only if it has seen it too.
        let is_known = |seen: &ActId| {
            author != Who::ServerUser
                || entries.iter().all(|entry| model.must_have(*entry).any(|(id, _)| id == *seen))
        };
        let after = own.chain(seen).filter(is_known).collect();
        let is_phone_right = |laptop: usize| {
            author != Who::Phone(laptop) || laptops[laptop].phone.as_ref().unwrap().skew == 0
        };
        let is_clock_right =
            entries.iter().all(|entry| laptops[*entry].skew == 0 && is_phone_right(*entry));
        let change =
            Change { subject: subject.into(), removes: label.is_none(), after, is_clock_right };
        Act {
            author,
            label: label.unwrap_or_else(|| self.label("removal")),
            kind: Kind::Change(change),
        }
    }

    fn record(&mut self, act: Act, entries: &[usize]) -> ActId {
        self.world.trace(format_args!(
            "act {} enters at {entries:?}: {act:?}",
            self.world.model.acts.len()
        ));
        self.world.model.add(act, entries)
    }

    fn client(&mut self, who: Who) -> &mut Client {
        match who {
            Who::Phone(laptop) | Who::Operator(laptop) => {
                self.world.laptops[laptop].phone.as_mut().unwrap()
            }
            Who::ServerUser => &mut self.world.server.user,
        }
    }

    fn party(&self, who: Who) -> Party {
        let identity = match who {
            Who::Operator(laptop) | Who::Phone(laptop) => &self.world.laptops[laptop].operator,
            Who::ServerUser => &self.world.server.user.identity,
        };
        Party { uid: identity.uid.to_string(), callsign: Some(identity.callsign.clone()) }
    }

    /// No label is part of another, so each can be searched for.
    fn label(&self, what: &str) -> String {
        format!("{what} {}.", self.world.model.acts.len())
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }
}
