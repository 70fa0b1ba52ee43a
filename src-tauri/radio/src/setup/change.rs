//! Changes to a radio's settings. Each replaces a whole record, and is then read back.

use prost::{
    Message,
    encoding::{self, DecodeContext, WireType},
};

use super::{MAX_CHANNELS, MISSION_CHANNEL, SECONDARY, Setup};
use crate::wire::{self, ChannelSettings, Config, admin::Action, channel_settings::Modules};

/// The field numbers that lead to a channel's position precision, and to the transmitter's switch.
const PRECISION: [u32; 3] = [2, 7, 1];
const TRANSMITS: [u32; 1] = [9];

const LORA_CONFIG: u32 = 5;

/// A change that the radio keeps, also without Picket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// It is to tell nobody where it is.
    StopPosition,
    /// Turns its transmitter on or off. Off, it also relays nothing.
    Transmitter(bool),
    /// Gives it the private channel that the mission key gives.
    MissionChannel,
}

/// Why a change has not been made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ChangeError {
    #[error("the radio is not connected")]
    NotConnected,
    #[error("another change to the radio is under way")]
    Busy,
    #[error("this device has no mission key; make or scan one first")]
    NoMissionKey,
    #[error("all of the radio's channels are in use; remove one in the Meshtastic app")]
    NoRoom,
    #[error("the radio has not taken the change; it may be managed by another radio")]
    NotTaken,
    #[error(
        "the radio still gives its position, as a lost-and-found node or to an MQTT map; change that in the Meshtastic app"
    )]
    StillShared,
}

impl Setup {
    /// The messages that make `change`, and that ask for the result.
    pub(crate) fn actions(
        &self,
        change: Change,
        key: Option<&[u8; 32]>,
    ) -> Result<Vec<Action>, ChangeError> {
        let set_channel =
            |index: u32, bytes| [Action::SetChannel(bytes), Action::GetChannel(index + 1)];
        match change {
            Change::StopPosition => {
                let sharing = self.channels().into_iter().filter(|channel| channel.shares_position);
                let edit = |index| {
                    Some(set_channel(
                        index,
                        with_number(&self.channels[&index].bytes, &PRECISION, 0)?,
                    ))
                };
                let edits: Option<Vec<_>> = sharing.map(|channel| edit(channel.index)).collect();
                Ok(edits.ok_or(ChangeError::NotTaken)?.concat())
            }
            Change::Transmitter(on) => {
                let lora = with_number(&self.lora.bytes, &TRANSMITS, on.into())
                    .ok_or(ChangeError::NotTaken)?;
                let config = Config { device: None, lora: Some(lora) };
                Ok(vec![Action::SetConfig(config), Action::GetConfig(LORA_CONFIG)])
            }
            Change::MissionChannel => {
                let (psk, on) = (key.ok_or(ChangeError::NoMissionKey)?.into(), self.channels());
                // The first channel also picks the frequency, so that one stays.
                let earlier = on.iter().find(|it| it.name == MISSION_CHANNEL && it.index > 0);
                let free = (1..MAX_CHANNELS).find(|index| on.iter().all(|it| it.index != *index));
                let index = earlier.map(|it| it.index).or(free).ok_or(ChangeError::NoRoom)?;
                let (name, modules) = (MISSION_CHANNEL.into(), Some(Modules::default()));
                let settings = Some(ChannelSettings { psk, name, uplink: false, modules });
                let channel =
                    wire::Channel { index: index.cast_signed(), settings, role: SECONDARY };
                Ok(set_channel(index, channel.encode_to_vec()).into())
            }
        }
    }

    /// `None` until the settings that were read back show the change.
    pub(crate) fn outcome(
        &self,
        change: Change,
        key: Option<&[u8; 32]>,
    ) -> Option<Result<(), ChangeError>> {
        match change {
            Change::StopPosition if self.channels().iter().any(|it| it.shares_position) => None,
            Change::StopPosition if self.shares_position() => Some(Err(ChangeError::StillShared)),
            Change::StopPosition => Some(Ok(())),
            Change::Transmitter(on) => (self.transmits() == on).then_some(Ok(())),
            Change::MissionChannel => {
                self.channels().iter().any(|it| it.is_for_mission(key)).then_some(Ok(()))
            }
        }
    }
}

/// `message` with a number in the field at `path`. Every other field stays as it is.
fn with_number(mut message: &[u8], path: &[u32], number: u32) -> Option<Vec<u8>> {
    let ((&wanted, deeper), mut edited, mut inner) = (path.split_first()?, Vec::new(), Vec::new());
    while !message.is_empty() {
        let before = message;
        let (field, kind) = encoding::decode_key(&mut message).ok()?;
        if field == wanted && kind == WireType::LengthDelimited {
            encoding::bytes::merge(kind, &mut inner, &mut message, DecodeContext::default())
                .ok()?;
        } else {
            encoding::skip_field(kind, field, &mut message, DecodeContext::default()).ok()?;
        }
        if field != wanted {
            edited.extend(&before[..before.len() - message.len()]);
        }
    }
    match deeper {
        [] => encoding::uint32::encode(wanted, &number, &mut edited),
        _ => encoding::bytes::encode(wanted, &with_number(&inner, deeper, number)?, &mut edited),
    }
    Some(edited)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_keeps_the_fields_that_picket_does_not_know() {
        // Index 1; settings with a key, an unknown field 4, and precision 32 beside an unknown 2; a role.
        let before = hex::decode("0801120f1202abcd25010203043a04082010011802").unwrap();
        let after = with_number(&before, &PRECISION, 0).unwrap();
        assert_eq!(hex::encode(after), "08011802120f1202abcd25010203043a0410010800");
    }
}
