//! An example link. It sends each event as XML in one UDP datagram, and takes those that come back.
//!
//! `Registry::builtin().with::<Pager>()` adds it to a node. Nothing else knows of it.

use std::net::SocketAddr;

use picket_core::{Class, Source};
use picket_cot::{Event, limits::DATAGRAM_BYTES};
use picket_node::{
    link::*,
    settings::{ParseError, Section},
};
use tokio::net::UdpSocket;

const NAME: &str = "The pager";

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    /// The local address and the far one, if the link is on.
    addresses: Option<(SocketAddr, SocketAddr)>,
    events_per_minute: u32,
}

/// Its status is the number of datagrams that held no event.
pub(crate) struct Pager(LinkTask<Settings, u32>);

impl Link for Pager {
    const KEY: &'static str = "pager";
    type Settings = Settings;
    type Status = u32;

    fn read_settings(root: &Section<'_>) -> Result<Settings, ParseError> {
        let section = root.section("pager")?;
        let is_enabled = section.is_enabled()?;
        let addresses = section.text("listen", str::parse)?.zip(section.text("peer", str::parse)?);
        let events_per_minute = section.integer("events_per_minute", 1..=60_000)?.unwrap_or(600);
        if is_enabled && addresses.is_none() {
            return Err(section.error("a pager needs both listen and peer"));
        }
        Ok(Settings { addresses: addresses.filter(|_| is_enabled), events_per_minute })
    }

    fn start(settings: &Settings, node: &Context) -> Self {
        Self(LinkTask::spawn((NAME, LinkId::named(Self::KEY)), *settings, &node.events, run))
    }

    fn configure(&mut self, settings: &Settings, _: &Context) {
        self.0.configure(*settings);
    }

    fn endpoints(&self, settings: &Settings, _: &Context) -> Vec<Endpoint> {
        let mut profile = LinkProfile::new(Trust::Open);
        profile.addressing = Addressing::Broadcast;
        profile.budget = Some(Budget::per_minute(settings.events_per_minute, 1));
        let endpoint = Endpoint::new(LinkId::named(Self::KEY), NAME, profile);
        vec![endpoint.with_enabled(settings.addresses.is_some()).with_task(&self.0)]
    }

    fn status(&self, _: &Settings, _: &Context) -> u32 {
        *self.0.status.borrow()
    }

    fn ports(settings: &Settings) -> Vec<PortCheck> {
        Vec::from_iter(settings.addresses.map(|(at, _)| PortCheck::udp(at, "listen under [pager]")))
    }
}

/// It ends when the settings change, and is then run again.
async fn run(mut io: LinkIo<Settings, u32>) -> RunResult {
    let Some((listen, peer)) = io.config.borrow_and_update().addresses else {
        return Ok(io.config.changed().await?);
    };
    let (socket, mut datagram) = (UdpSocket::bind(listen).await?, vec![0; DATAGRAM_BYTES]);
    let source = Source::new(Class::Open, Some(io.link), "Pager".into());
    io.events.send(LinkEvent::Up(io.link)).await;
    loop {
        tokio::select! {
            _ = io.config.changed() => return Ok(()),
            outbound = io.queue.pop() => {
                socket.send_to(outbound.event.xml().as_bytes(), peer).await?;
                io.events.sent(outbound, Ok(source.label.clone())).await;
            }
            length = socket.recv(&mut datagram) => {
                match Event::from_xml(&String::from_utf8_lossy(&datagram[..length?])) {
                    Ok(event) => io.events.send(LinkEvent::Received(event.into(), source.clone())).await,
                    Err(_) => io.status.send_modify(|refused| *refused += 1),
                }
            }
        }
    }
}
