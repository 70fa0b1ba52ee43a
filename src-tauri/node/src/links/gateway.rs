//! The gateway, and `[gateway]`.

use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    num::NonZeroU32,
    path::PathBuf,
    sync::Arc,
};

use picket_core::{Ignored, OutboundEvent};
use picket_cot::{Timestamp, limits::EVENT_BYTES};
use picket_gateway::{Config, Firebase, GatewayLink, Limits};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{
    access::gateway_files,
    api::{ProblemKind, TokenFacts},
    link::{
        Ack, Addressing, CatchUp, Context, Endpoint, Link, LinkId, LinkProfile, PortCheck, Sink,
        Trust,
    },
    settings::{ParseError, Section, ValueError, address, any, secure_url, url},
};

const GATEWAY_PORT: u16 = 8480;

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

/// The gateway.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GatewayStatus {
    /// Its switches.
    pub choices: GatewayChoices,
    /// How it is doing.
    pub link: GatewayLink,
    /// Its own tokens, oldest first.
    pub tokens: Vec<TokenFacts>,
    /// The Firebase project whose users are let in too. Only the settings file sets it.
    pub firebase_project: Option<String>,
    /// Why its certificate or its tokens cannot be read. It serves nobody until they can.
    pub problem: Option<String>,
}

/// The gateway's switches.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct GatewayChoices {
    /// It is on.
    pub enabled: bool,
    /// Where it serves, as `address:port`. Usually `127.0.0.1:8480`, or `0.0.0.0:8480` for others.
    pub http: String,
    /// Where it takes datagrams, usually `127.0.0.1:4242`. They need no token.
    pub udp: Option<String>,
    /// It also takes them from TAK's multicast group.
    pub multicast: bool,
}

/// Serves the picture over HTTP and WebSocket, and takes events by HTTP and UDP.
pub struct Gateway(Arc<picket_gateway::Gateway>);

impl Link for Gateway {
    const KEY: &'static str = "gateway";
    type Settings = GatewaySettings;
    type Status = GatewayStatus;

    fn read_settings(root: &Section<'_>) -> Result<GatewaySettings, ParseError> {
        let section = root.section("gateway")?;
        let uids = section.texts("firebase_uids", any)?;
        let keys_url = section.text("firebase_keys_url", secure_url)?;
        let project = section.text("firebase_project", |project| match project {
            "" => Err("give the project's id, or leave this out"),
            _ => Ok(project.to_owned()),
        })?;
        if project.is_none() && (!uids.is_empty() || keys_url.is_some()) {
            return Err(
                section.error("firebase_uids and firebase_keys_url need a firebase_project")
            );
        }
        let (usual, rate) =
            (Limits::default(), section.integer("requests_per_minute", 1..=u32::MAX)?);
        Ok(GatewaySettings {
            enabled: section.is_enabled()?,
            http: section
                .text("http", address)?
                .unwrap_or((Ipv4Addr::LOCALHOST, GATEWAY_PORT).into()),
            udp: section.text("udp", address)?,
            multicast: section.flag("multicast")?.unwrap_or(false),
            files: gateway_files(root)?,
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
                .texts("origins", |text| url(text).map(|url| url.origin().ascii_serialization()))?,
            proxies: section.texts("proxies", |text| {
                text.parse().map_err(|_| ValueError::Form(text.into(), "an IP address"))
            })?,
        })
    }

    fn start(settings: &GatewaySettings, node: &Context) -> Self {
        Self(picket_gateway::Gateway::start(config(settings, node), node.events.clone()).into())
    }

    fn configure(&mut self, settings: &GatewaySettings, node: &Context) {
        self.0.configure(config(settings, node));
    }

    /// What comes in has an endpoint of its own, so that it is streamed too.
    fn endpoints(&self, settings: &GatewaySettings, node: &Context) -> Vec<Endpoint> {
        // All its clients read the same, and it does not know whether anybody reads.
        let mut profile = LinkProfile::new(Trust::Client);
        (profile.addressing, profile.ack, profile.catch_up) =
            (Addressing::Broadcast, Ack::None, CatchUp::Nothing);
        let mut stream =
            Endpoint::new(LinkId::STREAM, "The gateway", profile).with_enabled(settings.enabled);
        stream.sink = Some(self.0.clone());
        let ingest = Endpoint { link: LinkId::INGEST, ..stream.clone() };
        let stream = stream
            .with_problem(
                ProblemKind::Secrets,
                node.granted.gateway_problem.clone().filter(|_| settings.enabled),
            )
            .with_problem(ProblemKind::Port, self.0.status().problem);
        vec![stream, ingest]
    }

    fn status(&self, settings: &GatewaySettings, node: &Context) -> GatewayStatus {
        GatewayStatus {
            choices: GatewayChoices {
                enabled: settings.enabled,
                http: settings.http.to_string(),
                udp: settings.udp.map(|udp| udp.to_string()),
                multicast: settings.multicast,
            },
            link: self.0.status(),
            tokens: node.granted.tokens.iter().map(Into::into).collect(),
            firebase_project: settings.firebase.as_ref().map(|firebase| firebase.project.clone()),
            problem: node.granted.gateway_problem.clone(),
        }
    }

    fn ports(settings: &GatewaySettings) -> Vec<PortCheck> {
        let udp = settings.udp.map(|udp| PortCheck::udp(udp, "udp under [gateway]"));
        let all = [PortCheck::tcp(settings.http, "http under [gateway]")].into_iter().chain(udp);
        all.filter(|_| settings.enabled).collect()
    }
}

impl Sink for picket_gateway::Gateway {
    fn send(&self, now: Timestamp, events: Vec<OutboundEvent>) {
        self.serve(now, events);
    }

    fn recall(&self) {
        self.recall_own();
    }

    fn note_ignored(&self, why: Ignored) {
        self.count_ignored(why);
    }

    fn note_picture(&self, live: usize) {
        self.count_entities(live);
    }
}

/// A certificate that cannot be read closes the port. It never makes it a plain one.
fn config(settings: &GatewaySettings, Context { granted, endpoints, .. }: &Context) -> Config {
    let gateway = settings.clone();
    if !gateway.enabled || (!gateway.files.is_empty() && granted.gateway_identity.is_none()) {
        return Config::default();
    }
    Config {
        http: Some(gateway.http),
        identity: granted.gateway_identity.clone(),
        udp: gateway.udp,
        multicast: gateway.multicast,
        lan: endpoints.iter().any(|endpoint| endpoint.link == LinkId::Lan && endpoint.enabled),
        tokens: granted.tokens.clone(),
        firebase: gateway.firebase,
        limits: gateway.limits,
        origins: gateway.origins,
        proxies: gateway.proxies,
    }
}
