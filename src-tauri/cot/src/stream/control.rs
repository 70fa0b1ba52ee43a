//! The messages of the streaming negotiation, and the auth message that may precede it.

use std::{fmt, time::Duration};

use crate::{
    Draft, Element, Error, Event, Tag, Timestamp, text,
    xml::{DECLARATION, Tree},
};

const OFFER: &str = "t-x-takp-v";
const REQUEST: &str = "t-x-takp-q";
const RESPONSE: &str = "t-x-takp-r";
const LIFETIME: Duration = Duration::from_secs(60);

/// One step of the negotiation.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Step 3: the versions that the server speaks.
    Offer(Vec<u32>),
    /// Step 5: the version that the client wants, if it named exactly one.
    Request(Option<u32>),
    /// Step 6.
    Response { accepted: bool },
}

impl Step {
    pub(super) fn read(event: &Event) -> Option<Self> {
        let named = |name| {
            let parts = event.detail("TakControl").into_iter().flat_map(Element::children);
            parts.filter(|part| part.name() == name).collect::<Vec<_>>()
        };
        Some(match event.cot_type() {
            OFFER => Self::Offer(
                named("TakProtocolSupport")
                    .iter()
                    .filter_map(|part| part.parse("version"))
                    .collect(),
            ),
            REQUEST => Self::Request(match named("TakRequest")[..] {
                [only] => only.parse("version"),
                _ => None,
            }),
            RESPONSE => Self::Response {
                accepted: matches!(named("TakResponse")[..], [only] if only.flag("status")),
            },
            _ => return None,
        })
    }

    /// Every step of one negotiation has the same `uid`, which the server chooses.
    pub(super) fn write(&self, uid: &str, time: Timestamp) -> Vec<u8> {
        let versioned = |name| move |version| Tag::new(name).set("version", version);
        let (cot_type, parts): (_, Vec<_>) = match self {
            Self::Offer(versions) => {
                (OFFER, versions.iter().map(versioned("TakProtocolSupport")).collect())
            }
            Self::Request(version) => {
                (REQUEST, version.iter().map(versioned("TakRequest")).collect())
            }
            Self::Response { accepted } => {
                (RESPONSE, vec![Tag::new("TakResponse").set("status", accepted)])
            }
        };
        let control = Tag::new("TakControl").children(parts);
        Draft::new(uid, cot_type, time, LIFETIME).with(control).into_xml().into()
    }
}

/// What a client sends first to a server that wants a password.
#[derive(Clone, PartialEq, Eq)]
pub struct Credentials {
    /// The account.
    pub username: String,
    /// Its password.
    pub password: String,
    /// The device.
    pub uid: String,
}

impl Credentials {
    pub(super) fn read(bytes: &[u8]) -> Result<Self, Error> {
        // The parser's own message might quote the password.
        let unreadable = || Error::malformed(0, "the auth message is not well-formed");
        let tree = Tree::parse(&text::decode(bytes)?).map_err(|_| unreadable())?;
        let cot = tree.root().child("cot").ok_or_else(unreadable)?;
        let field = |name| cot.attribute(name).unwrap_or_default().to_owned();
        Ok(Self { username: field("username"), password: field("password"), uid: field("uid") })
    }

    pub(super) fn write(&self) -> Vec<u8> {
        let Self { username, password, uid } = self;
        let cot =
            Tag::new("cot").set("username", username).set("password", password).set("uid", uid);
        format!("{DECLARATION}{}", Tag::new("auth").child(cot)).into()
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Credentials").field("username", &self.username).finish_non_exhaustive()
    }
}
