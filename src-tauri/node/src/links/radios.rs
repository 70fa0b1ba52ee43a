//! The links to Meshtastic radios: one for each `[[radio]]`.

use std::path::PathBuf;

use picket_core::{Mode, route::OptIn};
use picket_cot::view::Party;
use picket_links::radio::{self, Address, Controls, RadioLink, RadioTask};
use picket_radio::{Change, Dictionaries, Options};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{
    api::ProblemKind,
    link::{Addressing, CatchUp, Context, Endpoint, Link, LinkId, LinkProfile, Trust},
    record,
    secrets::Mission,
    settings::{Edit, ParseError, Section, any},
};

const LIST: &str = "radio";
const MAX_RADIOS: usize = 4;

/// Four times the largest that Meshtastic has published.
const MAX_DICTIONARY_MEGABYTES: u64 = 2;

/// One `[[radio]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RadioSettings {
    address: Address,
    choices: RadioChoices,
    /// The general one, and that for aircraft.
    dictionary_files: [Option<PathBuf>; 2],
}

/// What the operator has chosen for a radio.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RadioChoices {
    /// It is to be connected.
    pub enabled: bool,
    /// The name or index of its channel. Without one it is the mission's, or else the first.
    pub channel: Option<String>,
    /// Picket sends nothing by it.
    pub receive_only: bool,
    /// TAK events go on the channel even if its key is public.
    pub allow_public: bool,
    /// Its users reach the mesh, and others' people, alerts, markers and chat go on the air.
    pub bridge: bool,
    /// Its users also reach this node's upstreams.
    pub to_upstream: bool,
}

/// A radio.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct RadioStatus {
    /// Its address, which names it in calls.
    pub connect: String,
    /// The operator's choices.
    pub choices: RadioChoices,
    /// How it is doing.
    pub link: RadioLink,
}

/// A change that a radio keeps, also without Picket.
#[derive(Clone, Copy, Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum RadioChange {
    /// It is to tell nobody where it is.
    StopPosition,
    /// It is to transmit nothing, and so also relays nothing.
    TransmitterOff,
    /// It may transmit again.
    TransmitterOn,
    /// It is given the private channel that the mission key gives.
    MissionChannel,
}

/// The radios.
#[derive(Default)]
pub struct Radios(Vec<Radio>);

struct Radio {
    settings: RadioSettings,
    dictionaries: Dictionaries,
    dictionary_problem: Option<String>,
    running: Option<(RadioTask, Controls)>,
}

impl Link for Radios {
    const KEY: &'static str = "radios";
    type Settings = Vec<RadioSettings>;
    type Status = Vec<RadioStatus>;

    fn read_settings(root: &Section<'_>) -> Result<Self::Settings, ParseError> {
        root.list(LIST, MAX_RADIOS, RadioSettings::read, |radio| radio.address.to_string())
    }

    fn start(settings: &Self::Settings, node: &Context) -> Self {
        let mut radios = Self::default();
        radios.configure(settings, node);
        radios
    }

    fn configure(&mut self, settings: &Self::Settings, node: &Context) {
        let mut before = std::mem::take(&mut self.0);
        for settings in settings {
            let kept = before.extract_if(.., |old| old.settings.address == settings.address).next();
            let mut radio = kept.unwrap_or_else(|| Radio::new(settings.clone()));
            radio.settings = settings.clone();
            radio.configure(node);
            self.0.push(radio);
        }
    }

    fn endpoints(&self, _: &Self::Settings, _: &Context) -> Vec<Endpoint> {
        self.0.iter().map(Radio::endpoint).collect()
    }

    fn status(&self, _: &Self::Settings, _: &Context) -> Self::Status {
        self.0.iter().map(Radio::status).collect()
    }
}

impl Radios {
    /// For the radio at `connect`, if it is turned on.
    pub(crate) fn controls(&self, connect: &Address) -> Option<Controls> {
        let radio = self.0.iter().find(|radio| radio.settings.address == *connect)?;
        Some(radio.running.as_ref()?.1.clone())
    }

    /// The edits that add the radio at `connect` or change it. Without `choices` they remove it.
    pub(crate) fn edits(&self, connect: &Address, choices: Option<RadioChoices>) -> Vec<Edit> {
        let found = self.0.iter().position(|radio| radio.settings.address == *connect);
        let Some(RadioChoices {
            enabled,
            channel,
            receive_only,
            allow_public,
            bridge,
            to_upstream,
        }) = choices
        else {
            return Vec::from_iter(found.map(|index| Edit::RemoveFrom { list: LIST, index }));
        };
        let entry = [("connect", connect.to_string())].into_iter().collect();
        let index = found.unwrap_or(self.0.len());
        let values = [
            ("enabled", enabled.into()),
            ("channel", channel.unwrap_or_default().into()),
            ("receive_only", receive_only.into()),
            ("allow_public", allow_public.into()),
            ("bridge", bridge.into()),
            ("to_upstream", to_upstream.into()),
        ];
        let set = values.map(|(key, value)| Edit::SetIn { list: LIST, index, key, value });
        found.is_none().then_some(Edit::Add { list: LIST, entry }).into_iter().chain(set).collect()
    }
}

impl RadioSettings {
    fn read(section: &Section<'_>) -> Result<Self, ParseError> {
        let (address, flag) = (section.text("connect", str::parse)?, |key| section.flag(key));
        let channel = match section.integer::<u8>("channel", 0..=7) {
            Ok(index) => index.map(|index| index.to_string()),
            Err(_) => section.text("channel", any)?.filter(|name| !name.is_empty()),
        };
        let choices = RadioChoices {
            enabled: flag("enabled")?.unwrap_or(true),
            channel,
            receive_only: flag("receive_only")?.unwrap_or(false),
            allow_public: flag("allow_public")?.unwrap_or(false),
            bridge: flag("bridge")?.unwrap_or(false),
            to_upstream: flag("to_upstream")?.unwrap_or(false),
        };
        let dictionary_files =
            [section.path("dictionary_file")?, section.path("aircraft_dictionary_file")?];
        let address =
            address.ok_or_else(|| section.error(r#"a radio needs connect = "serial:PORT""#))?;
        Ok(Self { address, choices, dictionary_files })
    }
}

impl From<RadioChange> for Change {
    fn from(change: RadioChange) -> Self {
        match change {
            RadioChange::StopPosition => Self::StopPosition,
            RadioChange::TransmitterOff => Self::Transmitter(false),
            RadioChange::TransmitterOn => Self::Transmitter(true),
            RadioChange::MissionChannel => Self::MissionChannel,
        }
    }
}

impl Radio {
    fn new(settings: RadioSettings) -> Self {
        let (mut dictionaries, mut dictionary_problem) = (Dictionaries::default(), None);
        for (is_for_aircraft, path) in [false, true].into_iter().zip(&settings.dictionary_files) {
            let Some(path) = path else { continue };
            let loaded = record::read_up_to(path, MAX_DICTIONARY_MEGABYTES).and_then(|content| {
                dictionaries
                    .set(is_for_aircraft, content)
                    .map_err(|cause| record::failed("use", path, cause))
            });
            dictionary_problem = loaded.err().map(|failure| failure.message).or(dictionary_problem);
        }
        Self { settings, dictionaries, dictionary_problem, running: None }
    }

    fn link(&self) -> LinkId {
        LinkId::named(&self.settings.address.to_string())
    }

    fn configure(&mut self, node: &Context) {
        let RadioSettings { address, choices, .. } = &self.settings;
        let operator = Party {
            uid: node.operator.uid.to_string(),
            callsign: Some(node.operator.callsign.clone()),
        };
        let members = node.endpoints.iter().flat_map(|endpoint| &endpoint.members);
        let mut options = Options::new(operator);
        options.channel = choices.channel.clone();
        options.is_listening = node.mode == Mode::Listen;
        (options.receive_only, options.allow_public) = (choices.receive_only, choices.allow_public);
        options.bridges = choices.bridge;
        options.teammates = members
            .filter(|it| it.has_route && !it.is_listening)
            .map(|it| (*it.uid).into())
            .collect();
        options.dictionaries = self.dictionaries.clone();
        if let Ok((_, Mission::Held(key))) = &node.keys.secrets {
            options.mission_key = Some(key.radio_key());
        }
        match &self.running {
            _ if !choices.enabled => self.running = None,
            Some((task, _)) => task.configure(options),
            None => {
                self.running =
                    Some(radio::spawn(self.link(), address.clone(), options, &node.events))
            }
        }
    }

    fn endpoint(&self) -> Endpoint {
        let RadioStatus { connect, choices, link: RadioLink { radio, problem, .. } } =
            self.status();
        // The link holds back what a public channel may not have. This keeps strangers from the team.
        let is_open = choices.bridge
            && (choices.allow_public || radio.as_ref().is_none_or(|it| it.is_private));
        let mut profile = LinkProfile::new(Trust::Open);
        (profile.addressing, profile.catch_up) = (Addressing::Connection, CatchUp::Picture);
        (profile.is_private, profile.bounces) =
            (radio.as_ref().is_some_and(|it| it.is_private), true);
        let open_to_upstream = is_open && choices.to_upstream;
        profile.opt_in = Some(OptIn {
            to_lan: is_open,
            open_to_mesh: is_open,
            open_to_upstream,
            ..OptIn::default()
        });

        let name = format!("Radio {}", self.settings.address.name());
        let mut endpoint = Endpoint::new(self.link(), name, profile)
            .with_enabled(choices.enabled)
            .with_problem(ProblemKind::Other, problem)
            .with_problem(ProblemKind::Warning, self.dictionary_problem.clone());
        endpoint.log_name = Some(format!("{LIST}:{connect}"));
        if let Some(radio) = radio {
            endpoint.rooms.extend(radio.room.zip(radio.channel.map(|name| format!("#{name}"))));
            for warning in radio.warnings {
                endpoint = endpoint.with_problem(ProblemKind::Warning, Some(warning));
            }
        }
        self.running.iter().fold(endpoint, |endpoint, (task, _)| endpoint.with_task(task))
    }

    fn status(&self) -> RadioStatus {
        let link =
            self.running.as_ref().map(|(task, _)| task.status.borrow().clone()).unwrap_or_default();
        RadioStatus {
            connect: self.settings.address.to_string(),
            choices: self.settings.choices.clone(),
            link,
        }
    }
}
