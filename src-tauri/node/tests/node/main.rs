//! Tests of a node with every link off. Those that need a network are in the top `tests` folder.

#![cfg(test)]

mod bindings;
mod chat;
mod keys;
mod lifecycle;
mod settings;
mod support;
