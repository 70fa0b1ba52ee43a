//! Tests of reading and writing files.

#![cfg(test)]

mod overlays;
mod zips;
