//! Entities, as the map, the contact list and the details panel show them.

use picket_core::{
    LatLon, RangeBearing,
    figure::Figure,
    mark::{Mark, Sharing},
};
use serde::Serialize;
use ts_rs::TS;

/// An entity and where it is.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct Located {
    /// What it is.
    #[serde(flatten)]
    pub described: Described,
    /// Its position, if it has one.
    pub position: Option<LatLon>,
}

/// An entity, and how far it can be relied on.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Described {
    /// What it is.
    #[serde(flatten)]
    pub summary: Summary,
    /// Anybody could have sent its latest event.
    pub unverified: bool,
    /// It is a person who has fallen silent, and stays where they last were until that is cleared.
    pub last_known: bool,
}

/// What seldom changes about an entity. Its position travels apart, in binary.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    /// Stands for the uid in batches. It is not reused while the node runs.
    pub id: u32,
    /// The CoT uid.
    pub uid: String,
    /// The callsign, or the uid when there is none. Text from the network.
    pub label: String,
    /// What sort of thing it is.
    pub kind: EntityKind,
    /// The CoT type in words, such as `Hostile air` or `Route`.
    pub description: String,
    /// The team of a contact.
    pub team: Option<String>,
    /// The role of a contact.
    pub role: Option<String>,
    /// What to draw at its position, and beside it in lists.
    pub icon: Icon,
    /// The lines and areas of a shape, which the map draws instead of the icon. Anything else may
    /// have an outline or a sensor's field of view, which is drawn with its icon.
    pub figure: Option<Figure>,
    /// It is one of the operator's marks.
    pub own: bool,
    /// How it got here.
    pub via: Via,
    /// Its report has run out: draw it faded.
    pub stale: bool,
    /// Its clock and ours disagree by more than two minutes.
    pub wrong_clock: bool,
}

/// How an entity got here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Via {
    /// The operator made it, or it was kept from an earlier run.
    Here,
    /// By the mesh, from one of its devices.
    Mesh,
    /// By the LAN link.
    Lan,
    /// From a server or a remote gateway, directly or through a bridge.
    Upstream,
    /// From a client of the TAK listener or of the gateway.
    Client,
    /// It belongs to this layer: it is drawn only while that is, and is removed only with it.
    Layer { id: u32 },
}

/// The sections of the contact list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum EntityKind {
    /// A person with a TAK device.
    Contact,
    /// Something that a sensor reports, such as an aircraft.
    Track,
    /// A point that somebody placed.
    Marker,
    /// A line, area, circle or route.
    Shape,
}

/// The picture that stands for an entity. Colours are `#rrggbb`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Icon {
    /// A MIL-STD-2525C symbol. Where the code has no drawing, drop its trailing function letters.
    Symbol { sidc: String },
    /// A team-coloured dot, with at most three letters for the role (`TL`, `HQ`, `+`) or none.
    Team { color: String, badge: &'static str },
    /// A spot marker, or any point with no better picture.
    Spot { color: String },
    /// A waypoint.
    Waypoint { color: String },
    /// A request for casualty evacuation.
    Casevac,
    /// A shape, for lists.
    Shape { color: String },
}

/// All that is known about one entity.
#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Details {
    /// The CoT type, such as `a-f-G-U-C`.
    pub cot_type: String,
    /// The link that its latest report came by, such as `LAN (wlan0)`.
    pub link: String,
    /// From the operator to it, when both have a position.
    pub from_operator: Option<RangeBearing>,
    /// Metres above the ellipsoid.
    pub altitude: Option<f64>,
    /// Horizontal error in metres.
    pub accuracy: Option<f64>,
    /// Seconds that its clock is ahead of ours, or behind if negative, when it is flagged.
    pub clock_offset: Option<f64>,
    /// It is kept across restarts.
    pub archived: bool,
    /// Free text from its author.
    pub remarks: Option<String>,
    /// Further rows for the panel, such as battery and device.
    pub facts: Vec<Fact>,
    /// Present on the operator's own marks.
    pub own: Option<OwnMark>,
    /// Present on a CASEVAC request.
    pub nine_line: Option<NineLine>,
    /// Where it has been, oldest first, ending where it is.
    pub trail: Vec<LatLon>,
    /// Its latest event as XML.
    pub raw: String,
}

/// An entity's details, and how far it can be relied on.
#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct EntityReport {
    /// What is known of it.
    #[serde(flatten)]
    pub details: Details,
    /// As in [`Described`].
    pub unverified: bool,
    /// As in [`Described`].
    pub last_known: bool,
    /// The version to which it can be restored.
    pub signed_version: Option<SignedVersion>,
}

/// The team's last version of a marker that an open source or an upstream has since changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SignedVersion {
    /// The marker's.
    pub uid: String,
    /// Its name in that version. Text from the network.
    pub label: String,
    /// The link that the version came by.
    pub link: String,
    /// When it came, in Unix milliseconds.
    pub time: i64,
    /// The link by which it was changed.
    pub changed_by: String,
    /// The marker is no longer on the map.
    pub deleted: bool,
}

/// One of the operator's marks, ready to edit.
#[derive(Clone, Debug, Serialize, TS)]
pub struct OwnMark {
    /// What it is now.
    pub mark: Mark,
    /// Who gets it.
    pub sharing: Sharing,
    /// Its latest change waits for Active, for a link or for its contact.
    pub waiting: bool,
}

/// A CASEVAC request, as it is read over the radio.
#[derive(Clone, Debug, Serialize, TS)]
pub struct NineLine {
    /// The request's own name.
    pub title: Option<String>,
    /// Lines 2 to 9. One that was not filled in is empty. Line 1 is the entity's position.
    pub lines: Vec<Fact>,
    /// Remarks, then a report for each patient.
    pub notes: Vec<String>,
}

/// A row of the details panel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Fact {
    /// Such as `Battery`.
    pub name: &'static str,
    /// Such as `88%`.
    pub value: String,
}
