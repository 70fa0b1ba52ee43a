//! How a link's task and its handle keep each other up to date.

use std::time::Duration;

use tokio::{
    sync::watch,
    time::{Interval, MissedTickBehavior, interval},
};

/// Notifies the watchers only if `value` has changed, and says whether it has.
pub fn publish<T: PartialEq>(sender: &watch::Sender<T>, value: T) -> bool {
    sender.send_if_modified(|held| std::mem::replace(held, value) != *held)
}

/// Ticks that do not bunch up after a delay.
pub fn ticks(period: Duration) -> Interval {
    let mut ticks = interval(period);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    ticks
}
