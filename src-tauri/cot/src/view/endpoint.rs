//! Endpoints: how a device says that it can be reached.

use std::{
    fmt,
    net::{IpAddr, SocketAddr},
};

use crate::{Draft, Error, Event, Tag};

const SERVER: &str = "*:-1:stcp";

/// The value of `contact@endpoint`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endpoint {
    /// Through the server that the report came from.
    Server,
    /// At this address.
    Direct(SocketAddr, Transport),
    /// At this port of whatever address the report came from.
    Source(u16, Transport),
}

/// The transports of a direct message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    /// Connect, send one message and close.
    Tcp,
    /// One datagram.
    Udp,
}

impl Endpoint {
    /// Reads `host:port:transport`. Host names are not resolved, so they give `None`.
    pub fn parse(text: &str) -> Option<Self> {
        let (address, transport) = text.trim().rsplit_once(':')?;
        let (host, port) = address.rsplit_once(':')?;
        let direct = |transport| {
            let ip: IpAddr = host.trim_matches(['[', ']']).parse().ok()?;
            Some(Self::Direct(SocketAddr::new(ip, port.parse().ok()?), transport))
        };
        match transport.to_ascii_lowercase().as_str() {
            "stcp" => Some(Self::Server),
            "tcp" => direct(Transport::Tcp),
            "udp" => direct(Transport::Udp),
            "srctcp" => Some(Self::Source(port.parse().ok()?, Transport::Tcp)),
            "srcudp" => Some(Self::Source(port.parse().ok()?, Transport::Udp)),
            _ => None,
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Server => f.write_str(SERVER),
            Self::Direct(address, transport) => write!(f, "{address}:{transport}"),
            Self::Source(port, transport) => write!(f, "{transport}srcreply:{port}:src{transport}"),
        }
    }
}

impl fmt::Display for Transport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tcp => "tcp",
            Self::Udp => "udp",
        })
    }
}

impl Event {
    /// How its sender can be reached.
    pub fn endpoint(&self) -> Option<Endpoint> {
        Endpoint::parse(self.detail("contact")?.value("endpoint")?)
    }

    /// Whether it names an endpoint, even one that Picket cannot use.
    pub fn has_endpoint(&self) -> bool {
        self.detail("contact").is_some_and(|contact| contact.value("endpoint").is_some())
    }

    /// Whether it names any endpoint but [`Endpoint::Server`].
    pub fn is_reached_directly(&self) -> bool {
        let endpoint = self.detail("contact").and_then(|contact| contact.value("endpoint"));
        endpoint
            .is_some_and(|text| text != SERVER && Endpoint::parse(text) != Some(Endpoint::Server))
    }

    /// A copy with another endpoint or none, since an endpoint is valid on only one network.
    pub fn with_endpoint(&self, endpoint: Option<Endpoint>) -> Result<Event, Error> {
        let contact = self.contact_at(endpoint);
        Draft::without(self, |child| child.name() == "contact").with_all(contact).finish()
    }

    pub(super) fn contact_at(&self, endpoint: Option<Endpoint>) -> Option<Tag> {
        let contact =
            Tag::from(self.detail("contact")?).set_or_remove("altendpoints", None::<&str>);
        Some(contact.set_or_remove("endpoint", endpoint))
    }
}
