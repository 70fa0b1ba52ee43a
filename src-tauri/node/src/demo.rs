//! The demo: a search party of real nodes on loopback, for one more node to join.
//!
//! ```text
//!   BASE ── KESTREL ── LYNX ── HERON
//!     │        │
//!     └──── OTTER ── STOAT
//! ```

use std::{fs, path::Path, time::Duration};

use picket_core::{
    LatLon,
    chat::RoomId,
    emergency::EmergencyKind,
    mark::{Form, Mark, Sharing, Side},
};
use tokio::time::interval;

use crate::{
    Node, Paths,
    api::{Command, Failure, FailureCode},
    links::Mesh,
    secrets,
};

const STEP: Duration = Duration::from_secs(2);

/// Far more than anyone walks in a step, so that it shows on a map of a whole island.
const STEP_METRES: f64 = 45.0;

const fn at(lat: f64, lon: f64) -> LatLon {
    LatLon { lat, lon }
}

struct Member {
    callsign: &'static str,
    team: &'static str,
    role: &'static str,
    start: LatLon,
    bearing: f64,
    /// The earlier members that it links with.
    dials: &'static [usize],
}

const HERON: usize = 0;
const LYNX: usize = 1;
const KESTREL: usize = 2;
const STOAT: usize = 3;
const OTTER: usize = 4;

/// On the Isle of Arran, whose coast the built-in map shows.
const PARTY: [Member; 5] = [
    Member {
        callsign: "HERON",
        team: "Cyan",
        role: "Team Member",
        start: at(55.665, -5.265),
        bearing: 340.0,
        dials: &[],
    },
    Member {
        callsign: "LYNX",
        team: "Cyan",
        role: "K9",
        start: at(55.640, -5.215),
        bearing: 310.0,
        dials: &[HERON],
    },
    Member {
        callsign: "KESTREL",
        team: "Cyan",
        role: "Team Lead",
        start: at(55.605, -5.215),
        bearing: 290.0,
        dials: &[LYNX],
    },
    Member {
        callsign: "STOAT",
        team: "Orange",
        role: "Team Member",
        start: at(55.520, -5.275),
        bearing: 200.0,
        dials: &[],
    },
    Member {
        callsign: "OTTER",
        team: "Orange",
        role: "Medic",
        start: at(55.560, -5.230),
        bearing: 250.0,
        dials: &[KESTREL, STOAT],
    },
];
const BASE: Member = Member {
    callsign: "BASE",
    team: "Cyan",
    role: "HQ",
    start: at(55.576, -5.150),
    bearing: 0.0,
    dials: &[KESTREL, OTTER],
};

/// Starts the party in `folder`, and gives the paths of a node that will join it.
pub async fn start(folder: &Path) -> Result<Paths, Failure> {
    write(&folder.join("mission.psk"), &secrets::generate()?.link())?;
    let (mut nodes, mut addresses) = (Vec::new(), Vec::new());
    for member in &PARTY {
        let node = Node::start(member.prepare(folder, &addresses)?).await?;
        addresses.push(
            node.node_status()
                .await?
                .link::<Mesh>()
                .and_then(|mesh| mesh.link.address.clone())
                .unwrap_or_default(),
        );
        nodes.push(node);
    }
    tokio::spawn(async move {
        if let Err(failure) = act(&nodes).await {
            tracing::error!("the demo has stopped: {failure}");
        }
    });
    BASE.prepare(folder, &addresses)
}

impl Member {
    fn prepare(&self, folder: &Path, addresses: &[String]) -> Result<Paths, Failure> {
        let Self { callsign, team, role, start: LatLon { lat, lon }, .. } = self;
        let peers: Vec<_> = self.dials.iter().map(|other| &addresses[*other]).collect();
        let settings = format!(
            "mode = 'active'\n\
             identity = {{ callsign = '{callsign}', team = '{team}', role = '{role}', position = {{ lat = {lat}, lon = {lon} }} }}\n\
             [mesh]\nlisten = '127.0.0.1:0'\nmdns = false\nble = false\npeers = {peers:?}\npsk_file = 'mission.psk'\nteam_filter = false\n"
        );
        let config = folder.join(format!("{callsign}.toml"));
        write(&config, &settings)?;
        Ok(Paths { config, data_dir: folder.join(callsign), keychain: false })
    }
}

async fn act(nodes: &[Node]) -> Result<(), Failure> {
    let (mut steps, mut positions) = (interval(STEP), PARTY.map(|member| member.start));
    for step in 0u32.. {
        steps.tick().await;
        for ((member, node), position) in PARTY.iter().zip(nodes).zip(&mut positions) {
            // Each walks a wide circle, and so stays on the island.
            *position = position.travel(STEP_METRES, member.bearing + f64::from(step % 240) * 1.5);
            node.execute(Command::SetPosition { position: Some(*position) }).await?;
            answer(node).await?;
        }
        if let Some((member, command)) = cue(step, positions[LYNX]) {
            nodes[member].execute(command).await?;
        }
    }
    Ok(())
}

/// Who does what at a step.
fn cue(step: u32, lynx: LatLon) -> Option<(usize, Command)> {
    let say = |text: &str| Command::SendChat { room: RoomId::All, text: text.into() };
    let place = |name: &str, color: &str, form| {
        let mark = Mark { name: name.into(), remarks: String::new(), color: color.into(), form };
        Command::PutMark { uid: None, mark, sharing: Sharing::Everyone }
    };
    let sector =
        vec![at(55.690, -5.310), at(55.690, -5.215), at(55.625, -5.175), at(55.615, -5.300)];
    let way_in =
        vec![at(55.583, -5.160), at(55.575, -5.215), at(55.545, -5.265), at(55.510, -5.315)];
    Some(match step {
        0 => (KESTREL, place("Sector A", "#00b4ff", Form::Polygon { points: sector })),
        1 => (OTTER, place("Way in", "#ff7700", Form::Route { points: way_in })),
        2 => (
            KESTREL,
            say("Cyan is starting on sector A. This is a demo: try writing to any of us."),
        ),
        3 => (
            OTTER,
            place(
                "Landing site",
                "#ffffff",
                Form::Marker { side: Side::Friendly, at: at(55.535, -5.170) },
            ),
        ),
        6 => (STOAT, say("Orange has the south road. Nothing so far.")),
        10 => (
            LYNX,
            place(
                "Rucksack found",
                "#ffff00",
                Form::Marker { side: Side::Spot, at: lynx.travel(1800.0, 250.0) },
            ),
        ),
        11 => (LYNX, say("The dog has found a rucksack. I have marked it.")),
        17 => (HERON, Command::RaiseEmergency { kind: EmergencyKind::NineOneOne }),
        18 => (HERON, say("Found our walker, with a broken ankle. I need the medic.")),
        21 => (OTTER, say("On my way, HERON.")),
        32 => (HERON, Command::CancelEmergency),
        33 => (HERON, say("Walker is stable. Alert cancelled.")),
        _ => return None,
    })
}

/// Reads direct messages and replies, so that receipts can be seen.
async fn answer(node: &Node) -> Result<(), Failure> {
    let unread = node
        .rooms()
        .await?
        .into_iter()
        .filter(|room| room.unread > 0 && matches!(room.id, RoomId::Direct(_)));
    for last in unread.filter_map(|room| room.last) {
        node.execute(Command::MarkRead { room: last.room.clone(), seq: last.seq }).await?;
        node.execute(Command::SendChat { room: last.room, text: "Roger.".into() }).await?;
    }
    Ok(())
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    fs::write(path, text).map_err(|cause| {
        Failure::new(FailureCode::Storage, format_args!("cannot write {}: {cause}", path.display()))
    })
}
