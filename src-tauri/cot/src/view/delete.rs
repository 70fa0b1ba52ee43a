//! Deletes, which name their target in a link.

use std::time::Duration;

use super::Kind;
use crate::{Draft, Event, Tag, Timestamp};

/// A request to take an entity off the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delete<'a> {
    /// The entity's uid.
    pub target: &'a str,
    /// Remove it now. Otherwise it only turns stale, as when a server loses a client.
    pub forced: bool,
}

impl<'a> Delete<'a> {
    /// The delete that `event` is, if it is one.
    pub fn read(event: &'a Event) -> Option<Self> {
        let link = (event.kind() == Kind::Delete).then(|| event.detail("link"))??;
        Some(Self { target: link.value("uid")?, forced: event.detail("__forcedelete").is_some() })
    }

    /// The event for this delete, under a `uid` of its own.
    pub fn draft(self, uid: &str, time: Timestamp) -> Draft {
        // ATAK ignores a link that lacks a relation or a type.
        let link =
            Tag::new("link").set("uid", self.target).set("relation", "none").set("type", "none");
        Draft::new(uid, "t-x-d-d", time, Duration::from_secs(60))
            .how(Draft::HOW_UNVERIFIED)
            .with(link)
            .with_all(self.forced.then(|| Tag::new("__forcedelete")))
    }
}
