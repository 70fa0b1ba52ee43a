//! What the operator is told of a radio.

use std::time::Instant;

use super::Client;
use crate::{setup::MISSION_CHANNEL, status::RadioState};

const SHARES_POSITION: &str = "You are in Listen, but the radio tells others its own position. \
    Stop that under Radios, or run: picketd radio stop-position";
const NO_REGION: &str =
    "It has no region, so it neither sends nor hears. Set its region in the Meshtastic app.";
const TRANSMITTER_OFF: &str = "Its transmitter is off, so nobody hears you by radio.";
const NO_CHANNEL: &str = "It has no channel with the name or index in the settings.";
const PUBLIC: &str = "Its channel has a public key, so positions, markers and alerts are not sent. \
    Set up the mission's channel under Radios, or run: picketd radio set-up";
const PUBLIC_IN_USE: &str =
    "Its channel has a public key. Anybody in range can read your position and your chat.";
const OTHER_KEY: &str =
    "Its Picket channel is for another mission key. Set up the mission's channel again.";
const EXHAUSTED: &str = "It has used nearly all the airtime that its region allows in an hour, so an alert may not \
    get out. If it relays much, set its role to Client Mute in the Meshtastic app.";

impl Client {
    /// `None` until the radio has given its settings.
    pub fn state(&self, now: Instant) -> Option<RadioState> {
        let (node, channel) = (self.setup.node.filter(|_| self.is_ready)?, self.channel.as_ref());
        let key = self.options.mission_key.as_deref();
        Some(RadioState {
            name: self.nodes.get(now, node).name(),
            firmware: self.setup.firmware.clone(),
            preset: self.budget.modem.preset,
            channel: channel.map(|it| it.name.clone()),
            room: channel.map(|it| it.room()),
            channels: self.setup.channels().into_iter().map(|it| it.name).collect(),
            is_private: channel.is_some_and(|it| it.is_private),
            is_mission_channel: channel.is_some_and(|it| it.is_for_mission(key)),
            transmits: self.setup.transmits(),
            shares_position: self.setup.shares_position(),
            obstacle: self.why_no_tak().map(String::from),
            stands_by: self.options.bridges && self.stands_by(now),
            warnings: self.warnings(now).map(String::from).collect(),
            airtime: self.budget.status(now),
            waiting: self.outbox.status(),
            nodes: self.nodes.count(now).saturating_sub(1),
            unreadable: self.inbox.unreadable.iter().map(|(_, it)| it.clone()).collect(),
            refused: self.transmitter.refusals,
            last_refusal: self.transmitter.last_refusal.clone(),
        })
    }

    /// Why nothing at all is sent.
    pub(super) fn why_silent(&self) -> Option<&'static str> {
        first([
            (!self.is_ready, "the radio is not connected"),
            (self.options.receive_only, "the radio is set to receive only"),
            (!self.setup.has_region(), "the radio has no region"),
            (self.options.is_listening, "Picket is in Listen"),
            (!self.setup.transmits(), "the radio's transmitter is off"),
            (self.channel.is_none(), "the radio lacks the channel"),
        ])
    }

    /// Why no more than Meshtastic's own text is sent.
    pub(super) fn why_no_tak(&self) -> Option<&'static str> {
        let is_refused = self.is_public() && !self.options.allow_public;
        self.why_silent().or(is_refused.then_some("the radio's channel has a public key"))
    }

    fn is_public(&self) -> bool {
        self.channel.as_ref().is_some_and(|channel| !channel.is_private)
    }

    fn warnings(&self, now: Instant) -> impl Iterator<Item = &'static str> {
        let (options, setup, key) =
            (&self.options, &self.setup, self.options.mission_key.as_deref());
        let means_to_send = !options.receive_only && !options.is_listening;
        let has_other_key = self
            .channel
            .iter()
            .any(|it| it.name == MISSION_CHANNEL && key.is_some() && !it.is_for_mission(key));
        let all = [
            (options.is_listening && setup.shares_position(), SHARES_POSITION),
            (!setup.has_region(), NO_REGION),
            (means_to_send && setup.has_region() && !setup.transmits(), TRANSMITTER_OFF),
            (self.channel.is_none(), NO_CHANNEL),
            (
                !options.receive_only && self.is_public(),
                if options.allow_public { PUBLIC_IN_USE } else { PUBLIC },
            ),
            (has_other_key, OTHER_KEY),
            (self.can_send() && self.budget.is_exhausted(now), EXHAUSTED),
        ];
        all.into_iter().filter_map(|row| first([row])).chain(setup.warnings(self.channel.as_ref()))
    }
}

fn first<const N: usize>(reasons: [(bool, &'static str); N]) -> Option<&'static str> {
    reasons.into_iter().find(|(holds, _)| *holds).map(|(_, why)| why)
}
