//! Tests of the mesh protocol, most of them on a simulated network in virtual time.

#![cfg(test)]

mod attacks;
mod bluetooth;
mod bridges;
mod carrying;
mod handshakes;
mod keys;
mod pair;
mod relaying;
mod scale;
mod simulator;
mod vectors;
