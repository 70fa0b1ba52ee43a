//! A router on a virtual clock.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{
    Class, Ignored, LatLon, LinkId, Mode, Operator, OutboundEvent, Output, Record, Router, Source,
    chat::Message, picture::Entity, route::Policy,
};
use picket_cot::{Event, Now, Timestamp};

pub(crate) const DEVICE: &str =
    r#"<contact callsign="K" endpoint="*:-1:stcp"/><__group name="Cyan" role="HQ"/>"#;

/// When every test starts.
const EPOCH: i64 = 1_777_629_600;

pub(crate) const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// A time, in seconds from the start of the test.
pub(crate) fn time(second: i64) -> Timestamp {
    Timestamp::from_millis((EPOCH + second) * 1000)
}

/// An event dated `second`, which holds for a minute.
pub(crate) fn event(uid: &str, cot_type: &str, second: i64, lat: f64, detail: &str) -> Arc<Event> {
    let (sent, stale) = (time(second), time(second + 60));
    let xml = format!(
        r#"<event uid="{uid}" type="{cot_type}" how="m-g" time="{sent}" stale="{stale}"><point lat="{lat}" lon="8"/><detail>{detail}</detail></event>"#
    );
    Arc::new(Event::from_xml(&xml).unwrap())
}

pub(crate) fn lan() -> Source {
    Source::new(Class::Open, Some(LinkId::Lan), "LAN".into())
}

/// The source of a key holder's event that was delayed by `delay` seconds.
pub(crate) fn by_mesh(delay: u64) -> Source {
    Source { delay: seconds(delay), ..Source::new(Class::Peer, Some(LinkId::Mesh), "Mesh".into()) }
}

pub(crate) struct Bench {
    pub(crate) router: Router,
    pub(crate) now: Now,
    /// What went out, with the second at which it did.
    pub(crate) sent: Vec<(u64, OutboundEvent)>,
    pub(crate) stored: Vec<Record>,
    /// How many alerts were announced.
    pub(crate) alarms: usize,
    /// Whether the link carries what it is given.
    pub(crate) carries: bool,
}

impl Bench {
    /// A router whose LAN link is up.
    pub(crate) fn new(mode: Mode) -> Self {
        let now = Now { instant: Instant::now(), utc: time(0) };
        let operator = Operator {
            uid: "me".into(),
            callsign: "ALPHA".into(),
            team: "Cyan".into(),
            role: "Team Lead".into(),
            position: Some(LatLon { lat: 45.0, lon: 7.0 }),
            fix: None,
        };
        let mut router = Router::new(now, operator, Policy { mode, ..Policy::default() });
        router.handle_link_up(now, LinkId::Lan);
        Self { router, now, sent: Vec::new(), stored: Vec::new(), alarms: 0, carries: true }
    }

    pub(crate) fn configure(&mut self, mode: Mode, change: impl FnOnce(&mut Operator)) {
        let mut operator = self.router.operator().clone();
        change(&mut operator);
        self.router.configure(self.now, operator, Policy { mode, ..Policy::default() });
    }

    pub(crate) fn hear(&mut self, event: Arc<Event>) -> Result<(), Ignored> {
        self.router.handle_event(self.now, event, lan())
    }

    /// Wakes the router only when it asks to be woken.
    pub(crate) fn run_until(&mut self, second: i64) -> &mut Self {
        let end = self.now + time(second).since(self.now.utc);
        self.collect();
        while let Some(due) = self.router.poll_timeout().filter(|due| *due <= end.instant) {
            self.now = self.now + due.saturating_duration_since(self.now.instant);
            self.router.handle_timeout(self.now);
            self.collect();
        }
        self.now = end;
        self
    }

    pub(crate) fn entity(&self, uid: &str) -> Option<&Entity> {
        self.router.picture().find(uid)
    }

    /// The seconds at which events of this type went out.
    pub(crate) fn times_sent(&self, cot_type: &str) -> Vec<u64> {
        self.sent
            .iter()
            .filter(|(_, outbound)| outbound.event.cot_type() == cot_type)
            .map(|(second, _)| *second)
            .collect()
    }

    /// The events that went out since the last call, apart from position reports.
    pub(crate) fn take_sent(&mut self) -> Vec<OutboundEvent> {
        self.router.handle_timeout(self.now);
        self.collect();
        self.sent
            .drain(..)
            .map(|(_, outbound)| outbound)
            .filter(|outbound| !outbound.event.is_device())
            .collect()
    }

    pub(crate) fn messages(&mut self) -> Vec<Message> {
        self.collect();
        let message = |record: &Record| {
            if let Record::Message(message) = record { Some(*message.clone()) } else { None }
        };
        self.stored.iter().filter_map(message).collect()
    }

    /// Hears a device report itself.
    pub(crate) fn meet(&mut self, uid: &str, team: &str) {
        let detail = format!(
            r#"<contact callsign="{}" endpoint="*:-1:stcp"/><__group name="{team}" role="Medic"/>"#,
            uid.to_uppercase()
        );
        let second = self.now.utc.since(time(0)).as_secs() as i64;
        self.hear(event(uid, "a-f-G-U-C", second, 1.0, &detail)).unwrap();
    }

    fn collect(&mut self) {
        while let Some(output) = self.router.poll_output() {
            match output {
                Output::Transmit(link, outbound) => {
                    let outcome =
                        if self.carries { Ok("LAN".into()) } else { Err("cable out".into()) };
                    for to in
                        outbound.to.iter().map(Some).chain(outbound.to.is_empty().then_some(None))
                    {
                        self.router.handle_outcome(
                            self.now,
                            link,
                            &outbound.event,
                            to,
                            outcome.clone(),
                        );
                    }
                    self.sent.push((self.now.utc.since(time(0)).as_secs(), outbound));
                }
                Output::Store(record) => self.stored.push(record),
                Output::AlertRaised(_) => self.alarms += 1,
                Output::Refused(..) | Output::AlertCancelled(_) => {}
            }
        }
    }
}
