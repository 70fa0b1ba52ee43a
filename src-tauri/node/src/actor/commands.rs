//! Passes each of the operator's commands to the part that carries it out.

use picket_cot::Now;
use serde_json::{Value, json};
use uuid::Uuid;

use super::Actor;
use crate::{
    api::{Command, Failure, FailureCode},
    compat,
    settings::{Edit, NodeSettings, receiver_changes},
};

impl Actor {
    /// Returns the key of what the command made, once all that it changed is stored.
    pub(crate) fn execute(
        &mut self,
        now: Now,
        command: Command,
    ) -> Result<Option<String>, Failure> {
        let (engine, mut made, mut changes) = (&mut self.engine, None, None);
        match command {
            Command::SetIdentity { identity } => changes = Some(json!({ "identity": identity })),
            Command::SetPosition { position } => {
                changes = Some(json!({ "identity": { "position": position } }))
            }
            Command::SetGps { receiver } => {
                changes = Some(json!({ "gps": receiver_changes(receiver.as_ref()) }))
            }
            Command::SetMode { mode } => changes = Some(json!({ "mode": mode })),
            Command::SetBridge { choices } => {
                changes = Some(json!({ "bridge": choices.changes() }))
            }
            Command::SetDisplay { display } => changes = Some(json!({ "display": display })),
            Command::SetLan { .. }
            | Command::SetMesh { .. }
            | Command::SetListener { .. }
            | Command::SetGateway { .. } => changes = compat::link_changes(command),
            Command::SendChat { room, text } => engine.send_chat(now, room, &text)?,
            Command::MarkRead { room, seq } => engine.mark_read(now, &room, seq)?,
            Command::CreateGroup { name, members } => {
                made = Some(engine.create_group(now, &name, members)?)
            }
            Command::RaiseEmergency { kind } => engine.router.raise_emergency(now, kind)?,
            Command::CancelEmergency => engine.router.cancel_emergency(now),
            Command::AcknowledgeAlert { uid } => engine.router.acknowledge_alert(now, &uid),
            Command::DismissAlert { uid } => engine.router.alerts_mut().dismiss(&uid),
            Command::PutMark { uid, mark, sharing } => {
                let uid = made.insert(uid.unwrap_or_else(|| Uuid::new_v4().to_string()));
                engine.router.put_mark(now, uid, &mark, sharing)?;
            }
            Command::Delete { uid } => engine.router.delete(now, &uid)?,
            Command::UndoDelete { uid } => engine.router.undo_delete(now, &uid)?,
            Command::DismissServerLink => self.presenter.server_link = None,
            Command::DismissNotice { id } => self.presenter.notices.dismiss(id),
        }
        changes.map_or(Ok(()), |changes| self.change_settings(now, &changes))?;
        self.end_turn(now);
        Ok(made)
    }

    /// Puts `changes` into effect, and then writes them to the file.
    pub(crate) fn change_settings(&mut self, now: Now, changes: &Value) -> Result<(), Failure> {
        let edits =
            self.file.edits_for(changes).map_err(|error| Failure::invalid(error.for_form()))?;
        self.edit_settings(now, edits)
    }

    /// The same, for edits.
    pub(crate) fn edit_settings(&mut self, now: Now, edits: Vec<Edit>) -> Result<(), Failure> {
        self.file.change(&edits).map_err(|error| Failure::invalid(error.for_form()))?;
        self.settings = self.file.read(NodeSettings::read)?;
        self.links.read_settings(&self.file)?;
        if edits.iter().any(|edit| matches!(edit, Edit::Set { key, .. } if key == "position")) {
            self.position.drop_lost_fix();
        }
        self.reconfigure(now);
        self.file.save(edits).map_err(|cause| {
            Failure::new(
                FailureCode::Settings,
                format!("The change holds only until Picket closes: {cause}"),
            )
        })
    }
}
