//! Chat, and who has received the operator's messages and alert.

use picket_core::{Device, chat::RoomId, log::Confirmation};

use super::table::calls;
use crate::api::{ChatMessage, Evidence, Page, RoomSummary};

calls! {
    /// The devices that have been heard in the last hour, and the members of the mesh.
    async fn devices(session) -> Vec<Device> {
        session.node().await?.ask_router(|router, now| router.devices(now)).await
    }

    /// All-chat, the operator's team and role, then the other rooms by their latest message.
    async fn rooms(session) -> Vec<RoomSummary> {
        session.node().await?.rooms().await
    }

    /// The direct room with the device that has this uid or callsign.
    async fn find_room(session, who: String) -> RoomId {
        session.node().await?.call(move |actor, now| actor.engine.find_room(now, &who)).await?
    }

    /// Up to 100 messages of one room, oldest first.
    async fn messages(session, room: RoomId, page: Page) -> Vec<ChatMessage> {
        session.node().await?.messages(room, page).await
    }

    /// The next 100 messages of all rooms after this `seq`, oldest first. Begin with 0.
    async fn history(session, after: i64) -> Vec<ChatMessage> {
        session.node().await?.ask_store(move |store| store.history(after)).await
    }

    /// Up to 100 messages from any room, newest first.
    async fn search_chat(session, words: String) -> Vec<ChatMessage> {
        session.node().await?.search_chat(words).await
    }

    /// How each of these messages travelled, and who has confirmed it. Up to 1,000 at a time.
    async fn evidence(session, seqs: Vec<i64>) -> Vec<Evidence> {
        session.node().await?.evidence(seqs).await
    }

    /// The devices that have confirmed the operator's alert.
    async fn emergency_confirmations(session) -> Vec<Confirmation> {
        session.node().await?.emergency_confirmations().await
    }
}
