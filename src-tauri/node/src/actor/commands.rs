//! Carries out the operator's commands.

use picket_core::CommandError;
use picket_cot::Now;
use uuid::Uuid;

use super::Actor;
use crate::{
    api::{Command, Failure},
    settings::LanSettings,
};

impl Actor {
    /// Returns the key of what the command made, once all that it changed is stored.
    pub(crate) fn execute(
        &mut self,
        now: Now,
        command: Command,
    ) -> Result<Option<String>, Failure> {
        let (mut made, mut edits) = (None, Vec::new());
        match command {
            Command::SetIdentity { identity } => {
                edits = self.set_identity(&identity).map_err(CommandError::Invalid)?
            }
            Command::SetPosition { position } => {
                edits = self.set_position(position).map_err(CommandError::Invalid)?
            }
            Command::SetGps { receiver } => {
                edits = self.set_gps(receiver).map_err(CommandError::Invalid)?
            }
            Command::SetMode { mode } => edits = self.set_mode(mode),
            Command::SetLan { enabled, interfaces } => {
                edits = self.set_lan(LanSettings { enabled, interfaces })
            }
            Command::SetMesh { choices } => {
                edits = self.set_mesh(choices).map_err(CommandError::Invalid)?
            }
            Command::SetBridge { choices } => {
                edits = self.set_bridge(choices).map_err(CommandError::Invalid)?
            }
            Command::SetListener { choices } => {
                edits = self.set_listener(choices).map_err(CommandError::Invalid)?
            }
            Command::SetGateway { choices } => {
                edits = self.set_gateway(choices).map_err(CommandError::Invalid)?
            }
            Command::DismissServerLink => self.server_link = None,
            Command::SetDisplay { display } => edits = self.set_display(display),
            Command::SendChat { room, text } => self.send_chat(now, room, &text)?,
            Command::MarkRead { room, seq } => self.mark_read(now, &room, seq)?,
            Command::CreateGroup { name, members } => {
                made = Some(self.create_group(now, &name, members)?)
            }
            Command::RaiseEmergency { kind } => self.engine.router.raise_emergency(now, kind)?,
            Command::CancelEmergency => self.engine.router.cancel_emergency(now),
            Command::AcknowledgeAlert { uid } => self.engine.router.acknowledge_alert(now, &uid),
            Command::DismissAlert { uid } => self.engine.router.alerts_mut().dismiss(&uid),
            Command::PutMark { uid, mark, sharing } => {
                let uid = made.insert(uid.unwrap_or_else(|| Uuid::new_v4().to_string()));
                self.engine.router.put_mark(now, uid, &mark, sharing)?;
            }
            Command::Delete { uid } => self.engine.router.delete(now, &uid)?,
            Command::UndoDelete { uid } => self.engine.router.undo_delete(now, &uid)?,
            Command::DismissNotice { id } => self.notices.dismiss(id),
        }
        if !edits.is_empty() {
            self.apply_settings(now, edits)?;
        }
        self.carry_out(now);
        Ok(made)
    }
}
