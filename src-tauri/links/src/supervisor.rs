//! Runs a link as a task, and starts it again when it fails.

use std::{
    error::Error,
    panic::{AssertUnwindSafe, resume_unwind},
    time::Duration,
};

use futures_util::FutureExt;
use picket_core::{Backoff, LinkId};
use tokio::{
    sync::watch,
    task::{JoinError, JoinHandle, JoinSet},
    time::{Instant, timeout},
};
use tracing::warn;

use crate::{LinkEvent, LinkEventSender, Queue};

/// The waits before a link is started again. They are short, because an alert may be waiting.
const FIRST_WAIT: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(8);

/// A run that lasted this long counts as a success, and the next wait is the first again.
pub(crate) const GOOD_RUN: Duration = Duration::from_secs(10);

/// How one run of a link ends. After `Ok` the next run begins at once, as for new settings.
pub type RunResult = Result<(), Box<dyn Error + Send + Sync>>;

/// The node's handle on a link that has the config `C` and publishes the status `S`. Dropping it
/// stops the link.
#[derive(Debug)]
pub struct LinkTask<C, S> {
    /// What the link is to send.
    pub queue: Queue,
    /// How the link is doing.
    pub status: watch::Receiver<S>,
    config: watch::Sender<C>,
    error: watch::Receiver<Option<String>>,
    task: Task,
}

/// The link's own end of a [`LinkTask`].
#[derive(Debug)]
#[non_exhaustive]
pub struct LinkIo<C, S> {
    /// Its id.
    pub link: LinkId,
    /// Its config. It closes when the link is to stop.
    pub config: watch::Receiver<C>,
    /// Where it publishes its status. The value outlasts a restart.
    pub status: watch::Sender<S>,
    /// What it is to send.
    pub queue: Queue,
    /// Where it reports.
    pub events: LinkEventSender,
}

#[derive(Debug)]
struct Task {
    handle: JoinHandle<()>,
    stops_itself: bool,
}

impl<C: PartialEq + Send + Sync + 'static, S: Default + Send + Sync + 'static> LinkTask<C, S> {
    /// Starts a link. `open` begins each run, and the first call is made before this returns, so it
    /// can bind sockets. When a run fails or panics, the link is reported down and, after a wait,
    /// opened again. `name` is for the operator, such as `The LAN link`.
    pub fn spawn<Run: Future<Output = RunResult> + Send + 'static>(
        (name, link): (&str, LinkId),
        config: C,
        events: &LinkEventSender,
        open: impl FnMut(LinkIo<C, S>) -> Run + Send + 'static,
    ) -> Self {
        let (config, status) = (watch::channel(config), watch::channel(S::default()));
        let (queue, error) = (Queue::default(), watch::channel(None));
        let io = LinkIo {
            link,
            config: config.1,
            status: status.0,
            queue: queue.clone(),
            events: events.for_link(link),
        };
        let mut supervisor = Supervisor { name: name.into(), io, open, error: error.0 };
        let first = supervisor.open();
        let task = Task { handle: tokio::spawn(supervisor.run(first)), stops_itself: false };
        Self { queue, status: status.1, config: config.0, error: error.1, task }
    }

    /// Gives the link a new config, if it differs. A link that waits to be started again starts now.
    pub fn configure(&self, config: C) {
        crate::publish(&self.config, config);
    }

    /// Why its last run failed, while it waits to be started again.
    pub fn error(&self) -> Option<String> {
        self.error.borrow().clone()
    }

    /// The link is not cancelled when it is to stop. Its run must end when its config closes.
    pub fn stopping_itself(mut self) -> Self {
        self.task.stops_itself = true;
        self
    }

    /// Stops the link, and waits until it has.
    pub async fn stop(self) {
        let Self { config, mut task, .. } = self;
        drop(config);
        task.cancel();
        // The task has stopped, whatever its result.
        let _ = (&mut task.handle).await;
    }
}

impl Task {
    fn cancel(&self) {
        if !self.stops_itself {
            self.handle.abort();
        }
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.cancel();
    }
}

struct Supervisor<C, S, Open> {
    name: String,
    io: LinkIo<C, S>,
    open: Open,
    error: watch::Sender<Option<String>>,
}

impl<C, S, Run, Open> Supervisor<C, S, Open>
where
    Run: Future<Output = RunResult>,
    Open: FnMut(LinkIo<C, S>) -> Run,
{
    fn open(&mut self) -> Run {
        self.io.config.mark_unchanged();
        let LinkIo { link, config, status, queue, events } = &self.io;
        let (config, status) = (config.clone(), status.clone());
        (self.open)(LinkIo {
            link: *link,
            config,
            status,
            queue: queue.clone(),
            events: events.clone(),
        })
    }

    async fn run(mut self, mut run: Run) {
        let (mut backoff, mut logged) = (Backoff::jittered(FIRST_WAIT, LONGEST_WAIT), None);
        loop {
            let began = Instant::now();
            let error = match catch_panic(run).await {
                Some(outcome) => outcome.err().map(|cause| cause.to_string()),
                None => {
                    self.io.events.send(LinkEvent::Failed(self.name.clone())).await;
                    Some("it had an internal error".into())
                }
            };
            self.io.events.send(LinkEvent::Down(self.io.link)).await;
            if error.is_none() || began.elapsed() > GOOD_RUN {
                backoff.reset();
                logged = None;
            }
            if let Some(error) = error {
                if logged.replace(error.clone()).as_ref() != Some(&error) {
                    warn!("{}: {error}", self.name);
                }
                self.error.send_replace(Some(error));
                let _ = timeout(backoff.next_wait(), self.io.config.changed()).await;
                self.error.send_replace(None);
            }
            if self.io.config.has_changed().is_err() {
                return;
            }
            // Important events are in the log, and the router queues them again.
            self.io.queue.clear();
            run = self.open();
        }
    }
}

/// Runs `work`. `None` if it panicked, in which case none of its state is to be used again.
pub(crate) async fn catch_panic<T>(work: impl Future<Output = T>) -> Option<T> {
    AssertUnwindSafe(work).catch_unwind().await.ok()
}

/// The result of a link's subtask, or `None` if it was cancelled. A panic in it is resumed here.
pub(crate) fn joined<T>(outcome: Result<T, JoinError>) -> Option<T> {
    outcome.map_err(|cause| cause.try_into_panic().map(resume_unwind)).ok()
}

/// Removes the finished `tasks`, and resumes any panic.
pub(crate) fn reap<T: 'static>(tasks: &mut JoinSet<T>) {
    std::iter::from_fn(|| tasks.try_join_next()).for_each(|outcome| drop(joined(outcome)));
}

#[cfg(test)]
mod tests {
    use picket_core::Class;
    use tokio::time::sleep;

    use super::*;
    use crate::{LinkEventReceiver, testing};

    #[derive(Clone, Copy, PartialEq)]
    enum Plan {
        FailAfter(u64),
        Panic,
        Work,
    }

    /// Its status is when each run began.
    fn spawn(plan: Plan) -> (LinkTask<Plan, Vec<Instant>>, LinkEventReceiver) {
        let (events, receiver) = crate::channel();
        let open = |mut io: LinkIo<Plan, Vec<Instant>>| {
            io.status.send_modify(|starts| starts.push(Instant::now()));
            let plan = *io.config.borrow_and_update();
            async move {
                match plan {
                    Plan::FailAfter(seconds) => sleep(Duration::from_secs(seconds)).await,
                    Plan::Panic => resume_unwind(Box::new(())),
                    Plan::Work => {
                        let _ = io.config.changed().await;
                        // As when it says goodbye.
                        sleep(Duration::from_secs(2)).await;
                        return Ok(());
                    }
                }
                Err("no cable".into())
            }
        };
        (LinkTask::spawn(("The link", LinkId::Lan), plan, &events, open), receiver)
    }

    fn gaps(task: &LinkTask<Plan, Vec<Instant>>) -> Vec<f64> {
        task.status
            .borrow()
            .array_windows()
            .map(|[one, next]| (*next - *one).as_secs_f64())
            .collect()
    }

    #[tokio::test(start_paused = true)]
    async fn a_link_that_keeps_failing_is_started_at_longer_waits() {
        let (task, _receiver) = spawn(Plan::FailAfter(0));
        assert_eq!(task.status.borrow().len(), 1, "the first run is opened at once");
        sleep(Duration::from_secs(100)).await;
        assert_eq!(task.error().as_deref(), Some("no cable"));
        assert!(gaps(&task).len() > 12);
        for (gap, longest) in
            gaps(&task).into_iter().zip([1.0, 2.0, 4.0].into_iter().chain([8.0; 30]))
        {
            assert!((longest / 2.0..longest + 0.01).contains(&gap), "{:?}", gaps(&task));
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_link_that_has_worked_for_a_while_is_started_again_soon() {
        let (task, _receiver) = spawn(Plan::FailAfter(20));
        sleep(Duration::from_secs(200)).await;
        assert!(
            gaps(&task).len() == 9 && gaps(&task).iter().all(|gap| *gap < 21.01),
            "{:?}",
            gaps(&task)
        );
    }

    #[tokio::test(start_paused = true)]
    async fn after_a_panic_the_node_is_told_and_the_queue_is_emptied() {
        let (task, mut receiver) = spawn(Plan::Panic);
        task.queue.push(vec![testing::outbound("old", "a-h-G", Class::Operator)]);
        assert_eq!(testing::kinds(&mut receiver).await, ["Failed", "Down"]);
        task.configure(Plan::Work);
        assert!(testing::kinds(&mut receiver).await.is_empty());
        assert!(gaps(&task)[0] < 0.1, "new settings end the wait");
        assert!(task.error().is_none() && task.queue.try_pop().is_none());
    }

    #[tokio::test(start_paused = true)]
    async fn a_link_is_cancelled_at_once_unless_it_stops_itself() {
        for (stops_itself, seconds) in [(false, 0), (true, 2)] {
            let ((task, _receiver), began) = (spawn(Plan::Work), Instant::now());
            let status = task.status.clone();
            if stops_itself { task.stopping_itself() } else { task }.stop().await;
            assert_eq!(began.elapsed().as_secs(), seconds);
            assert!(status.has_changed().is_err() && status.borrow().len() == 1);
        }
    }
}
