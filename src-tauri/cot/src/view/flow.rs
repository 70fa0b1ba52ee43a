//! Flow tags: the marks by which servers and bridges know their own traffic coming back.

use super::Endpoint;
use crate::{Draft, Error, Event, Tag, Timestamp};

const TAGS: &str = "_flow-tags_";

impl Event {
    /// Whether the system `name` has already passed it on.
    pub fn has_flowed_through(&self, name: &str) -> bool {
        self.details_named(TAGS).any(|tags| tags.attribute(name).is_some())
    }

    /// The names of the systems that have passed it on.
    pub fn flow_tag_names(&self) -> impl Iterator<Item = &str> {
        self.details_named(TAGS).flat_map(|tags| tags.attributes().map(|(name, _)| name))
    }

    /// The time in its flow tag `name`.
    pub fn flow_tag(&self, name: &str) -> Option<Timestamp> {
        Timestamp::parse(self.details_named(TAGS).find_map(|tags| tags.value(name))?)
    }

    /// A copy with the flow tag `name`, beside any that it has.
    pub fn with_flow_tag(&self, name: &str, time: Timestamp) -> Result<Event, Error> {
        Draft::without(self, |child| child.name() == TAGS)
            .with(self.flow_tags().set(name, time))
            .finish()
    }

    /// A copy for a server. It gains the flow tag of `name`, beside any that it has, and whoever
    /// it describes is now reached through that server.
    pub fn for_upstream(&self, name: &str, time: Timestamp) -> Result<Event, Error> {
        let tags = self.flow_tags().set(name, time);
        let contact =
            self.has_endpoint().then(|| self.contact_at(Some(Endpoint::Server))).flatten();
        // `__serverdestination` is an address on the sender's own network.
        let replaced = |name: &str| {
            [TAGS, "__serverdestination"].contains(&name)
                || (name == "contact" && contact.is_some())
        };
        Draft::without(self, |child| replaced(child.name())).with_all(contact).with(tags).finish()
    }

    fn flow_tags(&self) -> Tag {
        self.detail(TAGS).map_or_else(|| Tag::new(TAGS), Tag::from)
    }
}
