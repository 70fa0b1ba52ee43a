//! Meshtastic radios.

use picket_links::radio::{self, Address, RadioPort};

use super::table::calls;
use crate::{
    api::FailureCode,
    links::{RadioChange, RadioChoices, Radios},
};

calls! {
    /// This computer's serial ports, with those first that probably have a radio.
    async fn radio_ports(_) -> Vec<RadioPort> {
        tokio::task::spawn_blocking(radio::ports).await.map_err(Failure::stopped)
    }

    /// Adds the radio at `connect`, or changes it. Without `choices`, removes it.
    async fn set_radio(session, connect: String, choices: Option<RadioChoices>) -> () {
        let address: Address = connect.parse().map_err(Failure::invalid)?;
        session.node().await?.call(move |actor, now| {
            let edits = actor.links.get::<Radios>().map(|radios| radios.edits(&address, choices));
            actor.edit_settings(now, edits.unwrap_or_default())
        }).await?
    }

    /// Changes a radio's own settings. Answers when they have been read back.
    async fn change_radio(session, connect: String, change: RadioChange) -> () {
        let (node, address) = (session.node().await?, connect.parse().map_err(Failure::invalid)?);
        let controls = node.call(move |actor, _| actor.links.get::<Radios>()?.controls(&address)).await?;
        let controls = controls.ok_or_else(|| Failure::invalid("no such radio is turned on"))?;
        controls.change(change.into()).await.map_err(|cause| Failure::new(FailureCode::Upstream, cause))?;
        node.call(|actor, now| actor.review_links(now)).await
    }
}
