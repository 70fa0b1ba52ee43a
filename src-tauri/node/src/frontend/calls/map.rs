//! What is on the map, and the layers under it.

use picket_core::{LatLon, RangeBearing, Router};

use super::table::{Bytes, calls};
use crate::{
    api::{Area, Details, Estimate, LayerCommand, Located},
    describe,
};

calls! {
    /// Everything in the picture, at once. A page follows the batches instead.
    async fn entities(session) -> Vec<Located> {
        session.node().await?.ask_router(|router, _| all_entities(router)).await
    }

    /// All that is known about one entity.
    async fn details(session, uid: String) -> Option<Details> {
        session.node().await?.details(uid).await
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

fn all_entities(router: &Router) -> Vec<Located> {
    let located = router.picture().iter().map(|(id, entity)| Located {
        summary: describe::summary(router, id, entity),
        position: entity.position(),
    });
    located.collect()
}
