//! Time limits for calls to the operating system's Bluetooth stack.

use std::time::Duration;

use picket_ble::BleError;
use tokio::time::{error::Elapsed, timeout};

/// Default time limit for one call.
const CALL_LIMIT: Duration = Duration::from_secs(15);

pub(super) async fn call<T>(
    work: impl Future<Output = Result<T, BleError>>,
) -> Result<T, BleError> {
    call_within(CALL_LIMIT, work).await
}

pub(super) async fn call_within<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, BleError>>,
) -> Result<T, BleError> {
    timeout(limit, work)
        .await
        .map_err(|_: Elapsed| BleError::Other("the system does not answer".into()))?
}
