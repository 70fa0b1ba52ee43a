//! A radio's settings, and what they mean for privacy. They hold keys, so none of this is `Debug`.

mod change;

use std::collections::BTreeMap;

use picket_core::chat::PUBLIC_ROOM_PREFIX;
use prost::Message;
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

pub use self::change::{Change, ChangeError};
use crate::{
    airtime::Modem,
    wire::{self, Config, LoRa, config::Device, module_config::Mqtt, text},
};

/// The name of the channel that the mission key gives.
pub const MISSION_CHANNEL: &str = "Picket";

const MAX_CHANNELS: u32 = 8;
const PRIMARY: u32 = 1;
const SECONDARY: u32 = 2;

mod role {
    pub(super) const MUTE: u32 = 1;
    pub(super) const TAK: u32 = 7;
    pub(super) const LOST_AND_FOUND: u32 = 9;
    pub(super) const TAK_TRACKER: u32 = 10;
}

/// With this rebroadcast mode a radio drops TAK packets.
const CORE_PORTS_ONLY: u32 = 5;

#[derive(Default)]
pub(crate) struct Setup {
    pub(crate) node: Option<u32>,
    pub(crate) firmware: String,
    /// An amateur's radio encrypts nothing.
    pub(crate) is_licensed: bool,
    pub(crate) mqtt: Mqtt,
    device: Device,
    lora: Record<LoRa>,
    channels: BTreeMap<u32, Record<wire::Channel>>,
}

/// A record, with its bytes. Those may hold fields that Picket does not know.
#[derive(Default)]
struct Record<T> {
    fields: T,
    bytes: Zeroizing<Vec<u8>>,
}

/// A channel that is turned on.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Channel {
    pub(crate) index: u32,
    pub(crate) name: String,
    /// The same on every radio that has it. It gives nothing of a private key away.
    id: String,
    pub(crate) is_private: bool,
    key: Zeroizing<Vec<u8>>,
    has_uplink: bool,
    shares_position: bool,
}

impl<T: Message + Default> Record<T> {
    fn read(bytes: Vec<u8>) -> Option<Self> {
        Some(Self { fields: T::decode(&*bytes).ok()?, bytes: bytes.into() })
    }
}

impl Channel {
    pub(crate) fn room(&self) -> String {
        format!("{PUBLIC_ROOM_PREFIX}{}", self.id)
    }

    /// What has come from the channel carries this flow tag, and so is never put back on it.
    pub(crate) fn flow_tag(&self) -> String {
        format!("LoRa-{}", self.id)
    }

    pub(crate) fn is_for_mission(&self, key: Option<&[u8; 32]>) -> bool {
        self.name == MISSION_CHANNEL && key.is_some_and(|key| *self.key == key)
    }
}

impl Setup {
    pub(crate) fn take_config(&mut self, Config { device, lora }: Config) {
        self.device = device.unwrap_or(self.device);
        if let Some(lora) = lora.and_then(Record::read) {
            self.lora = lora;
        }
    }

    pub(crate) fn take_channel(&mut self, bytes: Vec<u8>) {
        if let Some(record) = Record::<wire::Channel>::read(bytes)
            && let Ok(index @ ..MAX_CHANNELS) = record.fields.index.try_into()
        {
            self.channels.insert(index, record);
        }
    }

    pub(crate) fn modem(&self) -> Modem {
        Modem::new(&self.lora.fields, self.version() >= [2, 8, 0])
    }

    pub(crate) fn hop_limit(&self) -> u32 {
        self.lora.fields.hop_limit.min(7)
    }

    pub(crate) fn transmits(&self) -> bool {
        self.lora.fields.transmits
    }

    pub(crate) fn has_region(&self) -> bool {
        self.lora.fields.region != 0
    }

    pub(crate) fn relays(&self) -> bool {
        self.transmits() && self.has_region() && self.device.role != role::MUTE
    }

    pub(crate) fn channels(&self) -> Vec<Channel> {
        let on = || self.channels.iter().filter(|(_, record)| record.fields.role != 0);
        let primary = on().find(|(_, record)| record.fields.role == PRIMARY);
        let primary = primary.and_then(|(_, record)| record.fields.settings.as_ref());
        let channel = |(index, record): (&u32, &Record<wire::Channel>)| {
            let own = record.fields.settings.as_ref()?;
            let key = if own.psk.is_empty() { &primary.unwrap_or(own).psk } else { &own.psk };
            let name =
                if own.name.is_empty() { self.modem().preset.into() } else { text(&own.name) };
            let hash = Sha256::new_with_prefix("picket-radio/1 channel")
                .chain_update(key)
                .chain_update(&name);
            Some(Channel {
                index: *index,
                id: hex::encode(&hash.finalize()[..6]),
                name,
                is_private: key.len() >= 16 && !self.is_licensed,
                key: key.clone().into(),
                has_uplink: own.uplink && self.mqtt.enabled,
                shares_position: own.modules.is_some_and(|it| it.position_precision > 0),
            })
        };
        on().filter_map(channel).collect()
    }

    /// The one with this name or index. Without either it is the mission's, or else the first.
    pub(crate) fn chosen(
        &self,
        wanted: Option<&str>,
        mission: Option<&[u8; 32]>,
    ) -> Option<Channel> {
        let all = self.channels();
        let named = |wanted: &str| all.iter().find(|it| it.name.eq_ignore_ascii_case(wanted));
        match wanted {
            Some(wanted) => {
                named(wanted).or_else(|| all.iter().find(|it| wanted.parse() == Ok(it.index)))
            }
            // One from an earlier mission key is still safer than a public one.
            None => all
                .iter()
                .find(|it| it.is_for_mission(mission))
                .or(named(MISSION_CHANNEL))
                .or(all.first()),
        }
        .cloned()
    }

    /// Whether it tells others where it is, with no client's help.
    pub(crate) fn shares_position(&self) -> bool {
        let on_air = self.device.role == role::LOST_AND_FOUND
            || self.channels().iter().any(|it| it.shares_position);
        (on_air && self.transmits() && self.has_region())
            || (self.mqtt.enabled && self.mqtt.map_reporting)
    }

    /// What the operator should change in the radio's own app.
    pub(crate) fn warnings(&self, channel: Option<&Channel>) -> impl Iterator<Item = &'static str> {
        let compresses = self.version() < [2, 8, 0]
            && [role::TAK, role::TAK_TRACKER].contains(&self.device.role);
        let all = [
            (
                compresses,
                "Its role makes it compress TAK packets, which most other radios cannot pass on as text. \
                Set its role to Client in the Meshtastic app.",
            ),
            (
                self.device.rebroadcast_mode == CORE_PORTS_ONLY,
                "Its rebroadcast mode drops TAK packets. Set that to All in the Meshtastic app.",
            ),
            (
                channel.is_some_and(|channel| channel.has_uplink),
                "It copies the channel to an MQTT server. Turn the channel's uplink off in the Meshtastic app.",
            ),
        ];
        all.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text)
    }

    fn version(&self) -> [u32; 3] {
        let mut numbers = self.firmware.split('.').map(|number| number.parse().unwrap_or(0));
        [(); 3].map(|()| numbers.next().unwrap_or(0))
    }
}
