//! What may be transmitted now. Each kind of traffic stops early enough to leave airtime for the
//! more urgent kinds.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use picket_core::RateLimiter;

use crate::{airtime::Modem, status::Airtime, wire::DeviceMetrics};

const HOUR: Duration = Duration::from_hours(1);
const MINUTE: Duration = Duration::from_mins(1);

/// Positions and markers take at most this share of the time, and of the duty cycle. So do other
/// people's chat, and the repeats of alerts.
const SHARE_OF_TIME: f64 = 0.05;
const SHARE_OF_DUTY_CYCLE: f64 = 0.4;

/// So many of the longest packets may go before a share applies.
const BURST_PACKETS: u32 = 6;

/// So many are kept back: twice an alert and its cancellation, of two packets each.
const RESERVE_PACKETS: u32 = 8;

/// Other people's chat and routine traffic stop at so much of what the operator's may use.
const CHAT_CEILING: f64 = 0.85;
const ROUTINE_CEILING: f64 = 0.75;

/// Above this use of the channel, routine traffic takes twice as long for each further such step.
const BUSY_STEP: f64 = 0.1;
const MAX_SLOWDOWN: f64 = 16.0;

/// A radio reports its use each minute. An older report than this is not relied on.
const REPORT_LIFETIME: Duration = Duration::from_mins(10);

const SHORTEST_INTERVAL: Duration = Duration::from_secs(30);

/// What a packet is charged to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Account {
    /// The operator's new alert or cancellation, which nothing holds back.
    Emergency,
    Alerts,
    OwnChat,
    Chat,
    OwnRoutine,
    Routine,
}

pub(crate) struct Budget {
    pub(crate) modem: Modem,
    /// Our packets, and those that the radio has probably relayed.
    transmitted: Tally,
    /// The relayed ones alone.
    relayed: Tally,
    /// All that was on the channel.
    heard: Tally,
    /// The radio's own count of its last hour, with what it has transmitted since, and of the channel.
    reported: Option<(Instant, Duration)>,
    channel_use: Option<(Instant, f64)>,
    /// In milliseconds of airtime, for alerts, other people's chat and routine traffic.
    paces: [RateLimiter; 3],
}

/// Airtime by the minute, for the last hour.
#[derive(Default)]
struct Tally(VecDeque<(Instant, Duration)>);

impl Tally {
    fn add(&mut self, now: Instant, time: Duration) {
        match self.0.back_mut() {
            Some((start, sum)) if now < *start + MINUTE => *sum += time,
            _ => self.0.push_back((now, time)),
        }
        self.0.retain(|(start, _)| now < *start + MINUTE + HOUR);
    }

    /// It counts up to a minute more than `span`.
    fn within(&self, now: Instant, span: Duration) -> Duration {
        self.0.iter().filter(|(start, _)| now < *start + MINUTE + span).map(|(_, sum)| *sum).sum()
    }
}

impl Budget {
    pub(crate) fn new(now: Instant, modem: Modem) -> Self {
        let (transmitted, relayed, heard) = Default::default();
        Self {
            modem,
            transmitted,
            relayed,
            heard,
            reported: None,
            channel_use: None,
            paces: paces(now, modem),
        }
    }

    /// What has been spent still counts.
    pub(crate) fn set_modem(&mut self, now: Instant, modem: Modem) {
        if std::mem::replace(&mut self.modem, modem) != modem {
            self.paces = paces(now, modem);
        }
    }

    pub(crate) fn handle_metrics(&mut self, now: Instant, metrics: &DeviceMetrics) {
        let share = |percent: Option<f32>| {
            Some(f64::from(percent?) / 100.0).filter(|it| (0.0..=1.0).contains(it))
        };
        self.reported =
            share(metrics.transmit_percent).map(|it| (now, HOUR.mul_f64(it))).or(self.reported);
        self.channel_use = share(metrics.channel_percent).map(|it| (now, it)).or(self.channel_use);
    }

    pub(crate) fn handle_heard(&mut self, now: Instant, time: Duration, is_relayed: bool) {
        self.heard.add(now, time);
        if is_relayed {
            self.relayed.add(now, time);
            self.note_transmitted(now, time);
        }
    }

    pub(crate) fn spend(&mut self, now: Instant, account: Account, time: Duration) {
        let is_routine = matches!(account, Account::OwnRoutine | Account::Routine);
        let slowdown = if is_routine { self.slowdown(now) } else { 1.0 };
        if let Some(pace) = pace_of(account) {
            self.paces[pace].take(now, time.mul_f64(slowdown).as_millis() as usize);
        }
        self.note_transmitted(now, time);
    }

    /// When a packet that takes `time` may go, or when to ask again.
    pub(crate) fn ready_at(&self, now: Instant, account: Account, time: Duration) -> Instant {
        let (limit, reserve) = (self.limit(), self.reserve());
        let ceiling = match account {
            Account::Emergency => return now,
            Account::Alerts => limit - reserve / 2,
            Account::OwnChat | Account::OwnRoutine => limit - reserve,
            Account::Chat => (limit - reserve).mul_f64(CHAT_CEILING),
            Account::Routine => (limit - reserve).mul_f64(ROUTINE_CEILING),
        };
        let pace = pace_of(account).map(|pace| &self.paces[pace]);
        let kept = pace.map_or(Duration::ZERO, |_| self.relays_to_come(now));
        if self.used(now) + kept + time > ceiling {
            return now + MINUTE / 4;
        }
        pace.map_or(now, RateLimiter::ready_at)
    }

    /// The time between one person's positions. It leaves two thirds of the share to others.
    pub(crate) fn position_interval(&self, now: Instant) -> Duration {
        const REPORT_BYTES: usize = 80;
        let quiet = 3 * self.modem.packet_time(REPORT_BYTES, false).div_f64(share(self.modem));
        quiet.max(SHORTEST_INTERVAL).mul_f64(self.slowdown(now))
    }

    /// The time between repeats, when one round of all alerts takes `time`.
    pub(crate) fn alert_interval(&self, time: Duration) -> Duration {
        time.div_f64(share(self.modem)).max(SHORTEST_INTERVAL)
    }

    /// Whether relaying has left too little for an alert and its cancellation.
    pub(crate) fn is_exhausted(&self, now: Instant) -> bool {
        self.used(now) > self.limit() - self.reserve() / 2
    }

    pub(crate) fn status(&self, now: Instant) -> Airtime {
        let percent = |share: f64| (share * 1000.0).round() / 10.0;
        Airtime {
            used_seconds: self.used(now).as_secs(),
            limit_seconds: (self.modem.duty_cycle < 1.0).then(|| self.limit().as_secs()),
            reserve_seconds: self.reserve().as_secs_f64().ceil() as u64,
            routine_percent: percent(share(self.modem)),
            channel_percent: percent(self.channel_use(now)).round(),
            position_seconds: self.position_interval(now).as_secs(),
        }
    }

    fn note_transmitted(&mut self, now: Instant, time: Duration) {
        self.transmitted.add(now, time);
        self.heard.add(now, time);
        self.reported.iter_mut().for_each(|(_, used)| *used += time);
    }

    fn used(&self, now: Instant) -> Duration {
        let reported = self.reported.filter(|(at, _)| now < *at + REPORT_LIFETIME);
        reported.map_or_else(|| self.transmitted.within(now, HOUR), |(_, used)| used)
    }

    /// Picket cannot stop the radio from relaying. This is how much more of an hour that will take,
    /// at the rate of the last ten minutes. One burst must not take the whole hour.
    fn relays_to_come(&self, now: Instant) -> Duration {
        let hourly = 6 * self.relayed.within(now, 10 * MINUTE);
        hourly.saturating_sub(self.relayed.within(now, HOUR)).min(self.limit() / 2)
    }

    fn limit(&self) -> Duration {
        HOUR.mul_f64(self.modem.duty_cycle)
    }

    fn reserve(&self) -> Duration {
        (RESERVE_PACKETS * self.modem.longest_packet()).min(self.limit() / 2)
    }

    fn channel_use(&self, now: Instant) -> f64 {
        let reported = self.channel_use.filter(|(at, _)| now < *at + REPORT_LIFETIME);
        let counted = self.heard.within(now, 4 * MINUTE).div_duration_f64(5 * MINUTE);
        reported.map_or(0.0, |(_, share)| share).max(counted).min(1.0)
    }

    fn slowdown(&self, now: Instant) -> f64 {
        (self.channel_use(now) / BUSY_STEP - 1.0).exp2().clamp(1.0, MAX_SLOWDOWN)
    }
}

fn share(modem: Modem) -> f64 {
    SHARE_OF_TIME.min(SHARE_OF_DUTY_CYCLE * modem.duty_cycle)
}

fn paces(now: Instant, modem: Modem) -> [RateLimiter; 3] {
    let burst = (BURST_PACKETS * modem.longest_packet()).as_millis() as u32;
    let budget = picket_core::Budget::per_minute((share(modem) * 60_000.0) as u32, burst);
    [(); 3].map(|()| RateLimiter::new(now, budget.with_unit_bytes(1)))
}

fn pace_of(account: Account) -> Option<usize> {
    match account {
        Account::Emergency | Account::OwnChat => None,
        Account::Alerts => Some(0),
        Account::Chat => Some(1),
        Account::OwnRoutine | Account::Routine => Some(2),
    }
}
