//! Connect strings: where a server listens, and what it speaks there.

use std::{fmt, net::Ipv6Addr, num::NonZeroU16, str::FromStr};

/// What carries a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// Unencrypted.
    Tcp,
    /// TLS, which connect strings call `ssl`.
    Tls,
    /// QUIC.
    Quic,
}

/// A connect string, `host:port:tcp|ssl|quic`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// A name in lower case, or an IP address without brackets.
    pub host: String,
    /// The stream's port.
    pub port: u16,
    /// What carries the stream.
    pub protocol: Protocol,
}

impl Protocol {
    fn named(name: &str) -> Option<Self> {
        match name {
            "tcp" | "stcp" => Some(Self::Tcp),
            "ssl" | "tls" => Some(Self::Tls),
            "quic" => Some(Self::Quic),
            _ => None,
        }
    }

    fn usual_port(self) -> u16 {
        match self {
            Self::Tcp => 8087,
            Self::Tls => 8089,
            Self::Quic => 8090,
        }
    }
}

impl Address {
    /// `host:port`, as in a URL.
    pub fn authority(&self, port: u16) -> String {
        let host = &self.host;
        if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") }
    }

    fn read(text: &str) -> Option<Self> {
        let (scheme, rest) = match text.split_once("://") {
            // A browser's address names the server, but not the port of its stream.
            Some(("https", rest)) => {
                return Self::read(url::Url::parse(&format!("https://{rest}")).ok()?.host_str()?);
            }
            Some((scheme, rest)) => (Some(Protocol::named(scheme)?), rest.trim_end_matches('/')),
            None => (None, text),
        };
        let (rest, protocol) = (rest.rsplit_once(':'))
            .and_then(|(rest, name)| Some((rest, Protocol::named(name.trim())?)))
            .unwrap_or((rest, scheme.unwrap_or(Protocol::Tls)));
        let (host, port) = match rest.rsplit_once(':') {
            Some((host, port)) if !rest.ends_with(']') && rest.parse::<Ipv6Addr>().is_err() => {
                (host, port.trim().parse::<NonZeroU16>().ok()?.get())
            }
            _ => (rest, protocol.usual_port()),
        };
        let host = host.trim().trim_start_matches('[').trim_end_matches(']');
        let is_name = (1..=253).contains(&host.len())
            && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_".contains(c));
        (is_name || host.parse::<Ipv6Addr>().is_ok()).then(|| Self {
            host: host.into(),
            port,
            protocol,
        })
    }
}

/// Also reads a bare host, which means TLS on the usual port, and `tcp://host:port`.
impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // The text is not repeated, since it may be a link with a password that was pasted by
        // mistake.
        Self::read(&text.trim().to_ascii_lowercase()).ok_or_else(|| {
            "a server's address is host:port:tcp, host:port:ssl or host:port:quic".into()
        })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let protocol = match self.protocol {
            Protocol::Tcp => "tcp",
            Protocol::Tls => "ssl",
            Protocol::Quic => "quic",
        };
        write!(f, "{}:{protocol}", self.authority(self.port))
    }
}
