//! The `[gateway]` and `[tak_listener]` sections.

use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    num::NonZeroU32,
    path::PathBuf,
};

use picket_cot::limits::EVENT_BYTES;
use picket_gateway::{Firebase, Limits};

use super::{
    reader::{ParseError, Section},
    values::{address, secure_url, url},
};

const GATEWAY_PORT: u16 = 8480;

/// The `[tak_listener]` section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListenerSettings {
    /// Where it takes plain streams.
    pub tcp: Option<SocketAddr>,
    /// Where it takes TLS streams.
    pub tls: Option<SocketAddr>,
}

impl ListenerSettings {
    pub(super) fn read(section: &Section<'_>) -> Result<Self, ParseError> {
        Ok(Self { tcp: section.text("tcp", address)?, tls: section.text("tls", address)? })
    }
}

/// The `[gateway]` section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GatewaySettings {
    /// It is on.
    pub enabled: bool,
    /// Where it serves.
    pub http: SocketAddr,
    /// Where it takes datagrams.
    pub udp: Option<SocketAddr>,
    /// It also takes them from TAK's multicast group.
    pub multicast: bool,
    /// Its certificate and key, for HTTPS.
    pub files: Vec<PathBuf>,
    /// The project whose users are let in.
    pub firebase: Option<Firebase>,
    /// How much each caller may send.
    pub limits: Limits,
    /// Web origins beyond the specified ones.
    pub origins: Vec<String>,
    /// Those whose `X-Forwarded-For` is believed.
    pub proxies: Vec<IpAddr>,
}

impl GatewaySettings {
    pub(super) fn read(section: &Section<'_>) -> Result<Self, ParseError> {
        let uids = section.texts("firebase_uids", |uid| Ok(uid.to_owned()))?;
        let keys_url = section.text("firebase_keys_url", secure_url)?;
        let project = section.text("firebase_project", |project| match project {
            "" => Err("give the project's id, or leave this out".into()),
            _ => Ok(project.to_owned()),
        })?;
        if project.is_none() && (!uids.is_empty() || keys_url.is_some()) {
            return Err(
                section.error("firebase_uids and firebase_keys_url need a firebase_project")
            );
        }
        let (usual, rate) =
            (Limits::default(), section.integer("requests_per_minute", 1..=u32::MAX)?);
        Ok(Self {
            enabled: section.flag("enabled")?.unwrap_or(section.is_present()),
            http: section
                .text("http", address)?
                .unwrap_or((Ipv4Addr::LOCALHOST, GATEWAY_PORT).into()),
            udp: section.text("udp", address)?,
            multicast: section.flag("multicast")?.unwrap_or(false),
            files: section.paths(&["cert_file", "key_file"])?,
            firebase: project.map(|project| Firebase { project, uids, keys_url }),
            limits: Limits {
                body_bytes: section
                    .integer("max_body_bytes", 1024..=EVENT_BYTES)?
                    .unwrap_or(usual.body_bytes),
                requests_per_minute: rate
                    .and_then(NonZeroU32::new)
                    .unwrap_or(usual.requests_per_minute),
            },
            origins: section
                .texts("origins", |text| Ok(url(text)?.origin().ascii_serialization()))?,
            proxies: section.texts("proxies", |text| {
                text.parse().map_err(|_| format!("{text:?} is not an IP address"))
            })?,
        })
    }
}
