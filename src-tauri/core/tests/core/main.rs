//! Tests of the picture and the routing rules, in virtual time.

#![cfg(test)]

mod beacon;
mod figures;
mod picture;
mod queues;
mod routing;
mod support;
