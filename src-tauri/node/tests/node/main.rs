//! Tests of a node that reach no further than loopback. Those that need a network are in the top `tests` folder.

#![cfg(test)]

mod bindings;
mod chat;
mod keys;
mod lifecycle;
mod releases;
mod restarts;
mod settings;
mod storage;
mod support;
