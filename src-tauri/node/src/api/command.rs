//! The operator's commands.

use picket_core::{
    LatLon, Mode,
    chat::RoomId,
    emergency::EmergencyKind,
    mark::{Mark, Sharing},
};
use picket_links::gps::Receiver;
use serde::Deserialize;
use ts_rs::TS;

use super::{BridgeChoices, Display, Identity};
use crate::compat::{GatewayChoices, ListenerChoices, MeshChoices};

/// Something the operator asks of the node.
///
/// A changed setting takes effect even if it cannot be saved, so that a full disk never keeps the
/// operator from going silent. The failure then says so.
///
/// The four commands that name a link are for released programs. `change_settings` changes any link.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Command {
    /// Names the operator. The callsign has 1 to 64 characters.
    SetIdentity { identity: Identity },
    /// Places the operator, or with `None` forgets the position.
    SetPosition { position: Option<LatLon> },
    /// Takes the position from a receiver, or with `None` only by hand. A position set by hand counts
    /// until the first fix, and after one is lost if it is set again.
    SetGps { receiver: Option<Receiver> },
    /// Switches between Listen and Active.
    SetMode { mode: Mode },
    /// Turns the LAN link on or off. No interface names means all of them.
    SetLan { enabled: bool, interfaces: Vec<String> },
    /// Changes the mesh's switches. A change of team filter or peers drops its links.
    SetMesh { choices: MeshChoices },
    /// Changes the bridge's switches, filters and lists.
    SetBridge { choices: BridgeChoices },
    /// Opens, moves or closes the TAK listener's ports.
    SetListener { choices: ListenerChoices },
    /// Turns the gateway on or off, or moves it.
    SetGateway { choices: GatewayChoices },
    /// Clears the status's `serverLink`, once the window has taken it up.
    DismissServerLink,
    /// Changes how the window looks.
    SetDisplay { display: Display },
    /// Sends 1 to 4,000 characters to a room. It is stored when this returns. Fails in Listen.
    SendChat { room: RoomId, text: String },
    /// The operator has seen a room's messages up to `seq`. Direct ones get a read receipt.
    MarkRead { room: RoomId, seq: i64 },
    /// Makes a group of the devices `members`, and returns its key.
    CreateGroup { name: String, members: Vec<String> },
    /// Raises the operator's alert, in place of any other. Fails in Listen.
    RaiseEmergency { kind: EmergencyKind },
    /// Cancels the operator's alert. In Listen, others hear of that only once Active.
    CancelEmergency,
    /// Silences somebody's alert without hiding it.
    AcknowledgeAlert { uid: String },
    /// Hides somebody's alert. It comes back if they send it again.
    DismissAlert { uid: String },
    /// Places a new mark, or with `uid` changes and resends one, and returns its uid. In Listen,
    /// or with its contact out of reach, it waits.
    PutMark { uid: Option<String>, mark: Mark, sharing: Sharing },
    /// Deletes the operator's own mark for everyone who got it. Anything else goes from this map
    /// only, and a newer report brings it back.
    Delete { uid: String },
    /// Undoes one of the last 64 deletes.
    UndoDelete { uid: String },
    /// Clears a notice that the operator has read.
    DismissNotice { id: u32 },
}
