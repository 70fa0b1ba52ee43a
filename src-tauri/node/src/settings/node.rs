//! The settings that belong to no link.

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
};

use picket_core::{LatLon, Mode};
use picket_cot::view::{ROLES, Team};
use picket_links::gps::Receiver;

use super::{
    gps,
    reader::{ParseError, Section},
    values::{ValueError, address, name, position, role, team},
};
use crate::api::{BridgeChoices, Display};

const CONSOLE_PORT: u16 = 8470;

#[derive(Clone, Debug)]
pub(crate) struct NodeSettings {
    pub(crate) mode: Mode,
    /// None until the operator has chosen one.
    pub(crate) callsign: Option<String>,
    pub(crate) team: Team,
    pub(crate) role: String,
    pub(crate) position: Option<LatLon>,
    pub(crate) gps: Option<Receiver>,
    pub(crate) display: Display,
    /// The app sounds it in any case.
    pub(crate) sounds_alarm: bool,
    pub(crate) bridge: BridgeChoices,
    pub(crate) console: Option<ConsoleSettings>,
}

/// The `[console]` section, if it is on.
#[derive(Clone, Debug)]
pub(crate) struct ConsoleSettings {
    pub(crate) listen: SocketAddr,
    /// The folder with the page, if it is not the one that was installed.
    pub(crate) page: Option<PathBuf>,
}

impl NodeSettings {
    pub(crate) fn read(root: &Section<'_>) -> Result<Self, ParseError> {
        let (mode, identity) =
            (root.choice("mode")?.unwrap_or_default(), root.section("identity")?);
        let display = root.section("display")?;
        Ok(Self {
            mode,
            callsign: identity.text("callsign", |text| name(text, "callsign"))?,
            team: identity.text("team", team)?.unwrap_or(Team::DEFAULT),
            role: identity.text("role", role)?.unwrap_or_else(|| ROLES[0].into()),
            position: read_position(&identity.section("position")?)?,
            gps: gps::read(&root.section("gps")?)?,
            display: Display {
                theme: display.choice("theme")?.unwrap_or_default(),
                coordinates: display.choice("coordinates")?.unwrap_or_default(),
                units: display.choice("units")?.unwrap_or_default(),
            },
            sounds_alarm: root.section("alarm")?.is_enabled()?,
            bridge: BridgeChoices::read(&root.section("bridge")?)?,
            console: read_console(&root.section("console")?)?,
        })
    }
}

/// The file that holds the mission key in place of the keychain, if one does.
pub(crate) fn key_file(root: &Section<'_>) -> Result<Option<PathBuf>, ParseError> {
    root.section("mesh")?.key_path("psk_file")
}

fn read_console(section: &Section<'_>) -> Result<Option<ConsoleSettings>, ParseError> {
    let is_enabled = section.is_enabled()?;
    let listen = section.text("listen", |text| {
        let form =
            r#"a loopback address and port; use "127.0.0.1:8470", and an SSH tunnel from elsewhere"#;
        address(text).ok()
            .filter(|it| it.ip().is_loopback())
            .ok_or(ValueError::Form(text.into(), form))
    })?;
    let listen = listen.unwrap_or((Ipv4Addr::LOCALHOST, CONSOLE_PORT).into());
    Ok(Some(ConsoleSettings { listen, page: section.path("page")? }).filter(|_| is_enabled))
}

fn read_position(section: &Section<'_>) -> Result<Option<LatLon>, ParseError> {
    match (section.number("lat")?, section.number("lon")?) {
        (Some(lat), Some(lon)) => {
            position(LatLon { lat, lon }).map(Some).map_err(|why| section.error(why))
        }
        _ if !section.is_present() => Ok(None),
        _ => {
            Err(section
                .error("a position needs both lat and lon, as in { lat = 45.42, lon = -75.69 }"))
        }
    }
}
