//! Tests of the picture and the routing rules, in virtual time.

#![cfg(test)]

mod addressed;
mod alerts;
mod beacon;
mod bridge;
mod chat;
mod corpus;
mod figures;
mod fixes;
mod marks;
mod pacing;
mod picture;
mod profiles;
mod queues;
mod routing;
mod support;
