//! The links that Picket has. Each module ties one link's tasks to its settings and its status.

mod gateway;
mod lan;
mod listener;
mod mesh;
mod radios;
mod upstreams;

pub use gateway::{Gateway, GatewayChoices, GatewaySettings, GatewayStatus};
pub use lan::{Lan, LanSettings};
pub use listener::{Listener, ListenerChoices, ListenerSettings, ListenerStatus};
pub use mesh::{Mesh, MeshChoices, MeshSettings, MeshStatus};
pub use radios::{RadioChange, RadioChoices, RadioSettings, RadioStatus, Radios};
pub use upstreams::{UpstreamKind, UpstreamReport, UpstreamStatus, Upstreams};

use crate::{Paths, access::Access, link::Registry};

impl Registry {
    /// The links that Picket has. The mesh comes after the upstreams, which it tells its peers of,
    /// and before the radios, which leave its members to it.
    pub fn builtin() -> Self {
        Self::default()
            .with::<Lan>()
            .with::<Upstreams>()
            .with::<Mesh>()
            .with::<Radios>()
            .with::<Listener>()
            .with::<Gateway>()
    }
}

impl Access {
    /// For a node with the [builtin](Registry::builtin) links. It touches nothing yet.
    pub fn new(paths: Paths) -> Self {
        Self::with_schema(paths, Registry::builtin().schema())
    }
}
