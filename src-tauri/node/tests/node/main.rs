//! Tests of a node that reach no further than loopback. Those that need a network are in the top `tests` folder.

#![cfg(test)]
#![expect(
    deprecated,
    reason = "many of these are written against the released API, which must keep working"
)]

mod bindings;
mod chat;
mod example_link;
mod frontends;
mod keys;
mod lifecycle;
mod releases;
mod restarts;
mod settings;
mod storage;
mod support;
