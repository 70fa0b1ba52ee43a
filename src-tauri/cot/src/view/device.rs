//! Devices: what a TAK client says about itself in its position reports.

use std::time::Duration;

use super::{Color, Endpoint};
use crate::{Draft, Event, Point, Tag, Timestamp};

/// A TAK team, which is named for its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Team {
    /// As ATAK spells it.
    pub name: &'static str,
    /// As ATAK draws it.
    pub color: Color,
}

const fn team(name: &'static str, rgb: u32) -> Team {
    Team { name, color: Color::opaque(rgb) }
}

/// Every team, in ATAK's order.
pub const TEAMS: [Team; 14] = [
    team("White", 0xFFFFFF),
    team("Yellow", 0xFFFF00),
    team("Orange", 0xFF7700),
    team("Magenta", 0xFF00FF),
    team("Red", 0xFF0000),
    team("Maroon", 0x7F0000),
    team("Purple", 0x7F007F),
    team("Dark Blue", 0x00007F),
    team("Blue", 0x0000FF),
    Team::DEFAULT,
    team("Teal", 0x007F7F),
    team("Green", 0x00FF00),
    team("Dark Green", 0x007F00),
    team("Brown", 0xA0714F),
];

/// The roles that ATAK offers. Others occur.
pub const ROLES: [&str; 8] =
    ["Team Member", "Team Lead", "HQ", "Sniper", "Medic", "Forward Observer", "RTO", "K9"];

impl Team {
    /// The team that ATAK starts in.
    pub const DEFAULT: Self = team("Cyan", 0x00FFFF);

    /// The team of this name, in any letter case and spacing.
    pub fn named(name: &str) -> Option<Self> {
        let letters =
            |name| str::chars(name).filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_lowercase());
        TEAMS.into_iter().find(|team| letters(team.name).eq(letters(name)))
    }
}

/// What a device says about itself.
#[derive(Clone, Copy, Debug)]
pub struct Presence<'a> {
    /// The device.
    pub uid: &'a str,
    /// The operator's name on the map.
    pub callsign: &'a str,
    /// The operator's team.
    pub team: &'a str,
    /// The operator's role.
    pub role: &'a str,
    /// Where the operator is, or [`Point::NOWHERE`].
    pub point: Point,
}

impl Presence<'_> {
    /// A friendly ground unit, as every TAK client reports itself.
    pub const TYPE: &'static str = "a-f-G-U-C";

    /// The link by which an event names this device as its author.
    pub fn link(&self) -> Tag {
        Tag::new("link").set("uid", self.uid).set("type", Self::TYPE).set("relation", "p-p")
    }

    /// The report of a position that was set by hand, or of none.
    pub fn draft(&self, time: Timestamp, lifetime: Duration) -> Draft {
        let placed = !self.point.is_nowhere();
        let source = Tag::new("precisionlocation").set("geopointsrc", "USER").set("altsrc", "???");
        let how = if placed { Draft::HOW_ENTERED } else { Draft::HOW_UNVERIFIED };
        self.bare_draft(time, lifetime).how(how).with_all(placed.then_some(source))
    }

    /// The report, without saying how its position was found. Each link puts in its own endpoint.
    pub fn bare_draft(&self, time: Timestamp, lifetime: Duration) -> Draft {
        let software = Tag::new("takv")
            .set("device", "Desktop")
            .set("platform", "Picket")
            .set("os", std::env::consts::OS)
            .set("version", env!("CARGO_PKG_VERSION"));
        Draft::new(self.uid, Self::TYPE, time, lifetime)
            .at(self.point)
            .with(software)
            .with(
                Tag::new("contact")
                    .set("callsign", self.callsign)
                    .set("endpoint", Endpoint::Server),
            )
            .with(Tag::new("uid").set("Droid", self.callsign))
            .with(Tag::new("__group").set("name", self.team).set("role", self.role))
    }
}

impl Event {
    /// Whether a TAK client is reporting itself. Markers have callsigns too, but neither an
    /// endpoint nor a team.
    pub fn is_device(&self) -> bool {
        self.is_a("a") && (self.has_endpoint() || self.team().is_some())
    }

    /// What a device says about itself. A name that it leaves out is empty.
    pub fn presence(&self) -> Option<Presence<'_>> {
        let names = self.is_device().then(|| [self.callsign(), self.team(), self.role()])?;
        let [callsign, team, role] = names.map(Option::unwrap_or_default);
        Some(Presence { uid: self.uid(), callsign, team, role, point: self.point() })
    }

    /// The name of a device's team.
    pub fn team(&self) -> Option<&str> {
        self.detail("__group")?.value("name")
    }

    /// A device's role in its team.
    pub fn role(&self) -> Option<&str> {
        self.detail("__group")?.value("role")
    }
}
