//! Mesh links. They are reliable and ordered, and lose what is in flight when they end.

use std::{collections::VecDeque, time::Duration};

use picket_mesh::{Credentials, Handshake, Neighbour, Role};

/// Frames in flight on one lane.
const WINDOW: usize = 4;

/// One direction of a connection.
pub(super) struct Wire<T> {
    latency: Duration,
    bytes_per_second: u32,
    in_flight: VecDeque<(Duration, T)>,
}

pub(super) struct Link {
    pub(super) ends: [usize; 2],
    /// For each end, the lanes that lead to it.
    pub(super) wires: [[Wire<Vec<u8>>; 3]; 2],
}

impl<T> Wire<T> {
    pub(super) fn new(latency: Duration, bytes_per_second: u32) -> Self {
        Self { latency, bytes_per_second, in_flight: VecDeque::new() }
    }

    pub(super) fn has_room(&self) -> bool {
        self.in_flight.len() < WINDOW
    }

    pub(super) fn send(&mut self, now: Duration, bytes: usize, item: T) {
        let start = self.in_flight.back().map_or(now, |(last, _)| *last).max(now + self.latency);
        let length = Duration::from_secs(bytes as u64) / self.bytes_per_second;
        self.in_flight.push_back((start + length, item));
    }

    /// When the next item arrives.
    pub(super) fn due(&self) -> Option<Duration> {
        self.in_flight.front().map(|(due, _)| *due)
    }

    pub(super) fn receive(&mut self) -> T {
        self.in_flight.pop_front().unwrap().1
    }
}

impl Link {
    /// As fast as Wi-Fi, or now and then as slow as Bluetooth.
    pub(super) fn new(ends: [usize; 2], random: &mut fastrand::Rng) -> Self {
        let (latency, rate) = match random.u8(..4) {
            0 => (random.u64(50..200), 10_000),
            _ => (random.u64(1..30), 5_000_000),
        };
        let wire = |_| Wire::new(Duration::from_millis(latency), rate);
        Self { ends, wires: [(); 2].map(|()| [(); 3].map(wire)) }
    }
}

/// Runs a handshake, and gives what the dialler and the listener learn.
pub(super) fn shake([dialler, listener]: [Credentials; 2], binding: [u8; 32]) -> [Neighbour; 2] {
    let mut ends = [
        Handshake::new(dialler, Role::Dialler, binding),
        Handshake::new(listener, Role::Listener, binding),
    ];
    let (mut learnt, mut from) = ([None, None], 0);
    while let Some(message) = ends[from].poll_transmit() {
        from = 1 - from;
        if let Some(neighbour) = ends[from].handle_message(&message).unwrap() {
            learnt[from] = Some(neighbour);
        }
    }
    learnt.map(Option::unwrap)
}
