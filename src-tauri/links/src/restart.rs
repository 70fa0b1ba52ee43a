//! A link whose task panics is started again, so that one fault does not silence it for good.

use std::{
    panic::{AssertUnwindSafe, resume_unwind},
    time::Duration,
};

use futures_util::FutureExt;
use picket_core::LinkId;
use tokio::{
    task::{JoinError, JoinSet},
    time::sleep,
};

use crate::{Report, Reporter};

/// So that a fault which comes back at once does not spin.
const PAUSE: Duration = Duration::from_secs(1);

/// Runs `work`. `None` if it panicked, in which case none of its state is to be used again.
pub(crate) async fn survive<T>(work: impl Future<Output = T>) -> Option<T> {
    AssertUnwindSafe(work).catch_unwind().await.ok()
}

impl Reporter {
    /// Runs the link called `name`. If that panics, this tells the node that the link is `down`,
    /// waits a moment, and says that it is to be started again.
    pub async fn fails(
        &self,
        name: &str,
        down: Option<LinkId>,
        work: impl Future<Output = ()>,
    ) -> bool {
        if survive(work).await.is_some() {
            return false;
        }
        self.send(Report::Failed(name.into())).await;
        if let Some(link) = down {
            self.send(Report::Down(link)).await;
        }
        sleep(PAUSE).await;
        true
    }
}

/// What one of a link's own tasks gave, unless it was cancelled. Its panic becomes the link's.
pub(crate) fn joined<T>(outcome: Result<T, JoinError>) -> Option<T> {
    outcome.map_err(|cause| cause.try_into_panic().map(resume_unwind)).ok()
}

/// The same for each of `tasks` that has ended.
pub(crate) fn reap<T: 'static>(tasks: &mut JoinSet<T>) {
    std::iter::from_fn(|| tasks.try_join_next()).for_each(|outcome| drop(joined(outcome)));
}
