//! A seeded simulator of whole nodes, in virtual time.
//!
//! Each laptop runs the code that ships: the engine, the relay and SQLite in a folder of its own.
//! Only the sockets, the clocks, the phones and the TAK server are simulated. `script` makes up some
//! days in the field, and `model` says from the design's rules what each laptop must then show.
//!
//! `PICKET_SEEDS=0..1000` picks other seeds. `PICKET_TRACE=1` prints what happens.

mod client;
mod input;
mod laptop;
mod model;
mod network;
mod script;
mod server;
mod verdict;
mod world;

use std::{env, ops::Range};

use script::Script;

const QUICK_SEEDS: Range<u64> = 0..16;

/// Seeds that have found a bug, and run with the quick ones.
const REGRESSIONS: [u64; 1] = [246];

#[test]
fn every_laptop_ends_with_the_models_picture_and_sees_each_message_once() {
    let seeds = env::var("PICKET_SEEDS").map_or(QUICK_SEEDS, |range| {
        let (first, end) = range.split_once("..").expect("PICKET_SEEDS is such as 0..1000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let (mut total, mut failed) = (world::Tally::default(), Vec::new());
    for seed in seeds.clone().chain(REGRESSIONS.into_iter().filter(|_| seeds == QUICK_SEEDS)) {
        match Script::new(seed).play() {
            Ok(tally) => total += tally,
            Err(failure) => {
                eprintln!("seed {seed}: {failure}");
                failed.push(seed);
            }
        }
    }
    eprintln!("seeds {seeds:?}: {total:?}");
    assert!(failed.is_empty(), "{} seeds failed: {failed:?}", failed.len());
}
