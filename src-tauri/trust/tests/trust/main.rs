//! Tests of packages, addresses and enrolment. Those against real servers are in `tests/`.

#![cfg(test)]

mod addresses;
mod enrolment;
mod keystores;
mod names;
mod packages;
mod servers;

fn now() -> picket_cot::Timestamp {
    picket_cot::Timestamp::parse("2026-05-01T10:00:00Z").unwrap()
}
