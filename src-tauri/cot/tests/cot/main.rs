//! Tests of the codec and the negotiations.

#![cfg(test)]

mod framing;
mod keepalive;
mod mesh_negotiation;
mod properties;
mod protobuf;
mod stream_negotiation;
mod support;
mod views;
mod xml;
