//! One outgoing Bluetooth connection, from connect to disconnect.

use std::{sync::Arc, time::Duration};

use picket_ble::{BleError, Device};
use picket_mesh::ble::{Ending, LinkName};
use tokio::sync::watch;
use tracing::debug;

use super::{
    Shared,
    pipe::{self, Ends, Outcome, Outlet},
    system::{call, call_within},
};

/// How long a connected device may take to list its services, at a slow connection interval.
const DISCOVERY_LIMIT: Duration = Duration::from_secs(45);

/// Runs a link to `device` until it ends. `turn` is held until the adapter is free to dial another.
pub(super) async fn connect(
    device: Device,
    turn: Arc<()>,
    shared: Shared,
    mut stop: watch::Receiver<()>,
) -> Outcome {
    debug!("mesh: dialling {} by Bluetooth", device.id());
    let steps = async {
        call(device.connect()).await?;
        drop(turn);
        call_within(DISCOVERY_LIMIT, device.subscribe()).await
    };
    let connected = tokio::select! {
        connected = steps => connected,
        _ = stop.changed() => Err(BleError::Off),
    };

    match connected {
        Ok((connection, chunks)) => {
            let (name, mtu) = (LinkName(fastrand::u16(..)), connection.mtu());
            pipe::run(
                Ends { id: device.id(), name, mtu, outlet: Outlet::Central(connection), chunks },
                shared,
                stop,
            )
            .await
        }
        Err(why) => {
            debug!("mesh: cannot connect to {} by Bluetooth: {why}", device.id());
            Outcome { uid: None, ending: Ending::Silent }
        }
    }
}

pub(super) async fn hang_up(device: &Device) {
    let _ = call(async {
        device.disconnect().await;
        Ok(())
    })
    .await;
}
