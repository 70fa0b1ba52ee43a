//! What is on the map, and the layers under it.

use picket_core::{LatLon, RangeBearing, Router};
use picket_cot::Now;

use super::table::{Bytes, calls};
use crate::{
    api::{Area, EntityReport, Estimate, LayerCommand, Located, SignedVersion},
    describe,
};

calls! {
    /// Everything in the picture, at once. A page follows the batches instead.
    async fn entities(session) -> Vec<Located> {
        session.node().await?.ask_router(all_entities).await
    }

    /// All that is known about one entity.
    async fn details(session, uid: String) -> Option<EntityReport> {
        session.node().await?.ask_router(move |router, now| {
            Some(describe::report(router, now, router.picture().find(&uid)?))
        }).await
    }

    /// The markers that an open source or an upstream has changed or deleted, and can be restored.
    async fn signed_versions(session) -> Vec<SignedVersion> {
        session.node().await?.ask_router(|router, _| {
            router.signed_versions().map(|kept| describe::signed_version(router, kept)).collect()
        }).await
    }

    /// Puts a marker back as the team last signed it, for all who had it.
    async fn restore_signed_version(session, uid: String) -> () {
        Ok(session.node().await?.change_router(move |router, now| router.restore_signed_version(now, &uid)).await??)
    }

    /// Removes every last known position, and gives how many there were.
    async fn clear_last_known(session) -> usize {
        session.node().await?.change_router(|router, _| router.picture_mut().clear_last_known()).await
    }

    /// The range and bearing from each point to the next.
    async fn measure(_, points: Vec<LatLon>) -> Vec<RangeBearing> {
        Ok(points.array_windows().map(|[from, to]| from.way_to(*to)).collect())
    }

    /// Changes the layers.
    async fn change_layers(session, command: LayerCommand) -> () {
        session.node().await?.layers().execute(command).await
    }

    /// What downloading an area of an online layer would take.
    async fn estimate(session, layer: u32, area: Area) -> Estimate {
        session.node().await?.layers().estimate(layer, area).await
    }

    /// An image or a vector tile, at `[z, x, y]`. It is empty where there is none.
    async fn tile(session, layer: u32, set: usize, at: (u8, u32, u32)) -> Bytes {
        session.node().await?.layers().tile(layer, set, at).await.map(Bytes)
    }
}

fn all_entities(router: &Router, now: Now) -> Vec<Located> {
    let located = router.picture().iter().map(|(id, entity)| Located {
        described: describe::entity(router, now, id, entity),
        position: entity.position(),
    });
    located.collect()
}
