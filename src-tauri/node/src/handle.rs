//! The handle through which front ends use a node.

use std::{path::PathBuf, time::Duration};

use picket_core::{Router, chat::RoomId, log::Confirmation};
use picket_cot::Now;
use tokio::{
    runtime::Handle,
    sync::{broadcast, mpsc, oneshot, watch},
};

use crate::{
    Paths,
    access::{Access, Watcher},
    actor::{Actor, Job},
    api::{
        AccessCommand, ChatMessage, Command, Details, Evidence, ExportScope, Failure, FailureCode,
        Format, ImportOutcome, ImportReport, NodeStatus, Notification, OfferSource, Page,
        RoomSummary,
    },
    describe,
    library::{LayerService, Library, Overlays, export_items, save_export},
    link::Registry,
    presenter::FeedKey,
    secrets::SecretsHandle,
    store::Store,
};

/// Requests that may wait. Further callers wait their turn.
const JOB_CAPACITY: usize = 64;

/// Notifications that may wait. The window itself still shows what those beyond them were about.
const NOTIFICATION_CAPACITY: usize = 256;

/// A running node. Clones share it, and it stops when the last is dropped.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) registry: Registry,
    /// The feed of a front end that has no session.
    pub(crate) feed: FeedKey,
    jobs: mpsc::Sender<Job>,
    secrets: SecretsHandle,
    access: Access,
    watcher: Watcher,
    library: Library,
    layer_service: LayerService,
    notifications: broadcast::Sender<Notification>,
    /// Closes once the actor has let go of the data folder.
    alive: watch::Receiver<()>,
}

impl Node {
    /// Starts a node on the current Tokio runtime. Its listeners are bound when this returns.
    pub async fn start(paths: Paths) -> Result<Self, Failure> {
        Self::start_with(paths, Registry::builtin()).await
    }

    /// The same, with the links of `registry`.
    pub async fn start_with(paths: Paths, registry: Registry) -> Result<Self, Failure> {
        let (jobs, inbox) = mpsc::channel(JOB_CAPACITY);
        let (opened, outcome) = oneshot::channel();
        let (living, alive) = watch::channel(());
        let notifications = broadcast::Sender::new(NOTIFICATION_CAPACITY);
        let announcer = notifications.clone();
        let access = Access::with_schema(paths.clone(), registry.schema());
        let library = Library::new(paths.clone());
        let layer_service = LayerService::start(library.clone());
        let (overlays, links) = (Overlays::new(layer_service.view.clone()), registry.clone());
        let runtime = Handle::current();
        let run = async move || {
            match Actor::open(paths, &links, overlays, announcer) {
                Ok((actor, secrets, watcher)) => {
                    let _ = opened.send(Ok((secrets, watcher)));
                    actor.run(inbox).await;
                }
                Err(failure) => drop(opened.send(Err(failure))),
            }
            drop(living);
        };
        // The actor waits on the disk, so it has a thread to itself and the links never do.
        let thread =
            std::thread::Builder::new().name("node".into()).spawn(move || runtime.block_on(run()));
        thread.map_err(|cause| Failure::new(FailureCode::Stopped, cause))?;
        let (secrets, watcher) = outcome.await.map_err(Failure::stopped)??;
        let feed = FeedKey::default();
        Ok(Self {
            registry,
            feed,
            jobs,
            secrets,
            access,
            watcher,
            library,
            layer_service,
            notifications,
            alive,
        })
    }

    /// The node's own state.
    pub async fn node_status(&self) -> Result<NodeStatus, Failure> {
        self.call(|actor, now| actor.status(now)).await
    }

    /// Carries out a command, and returns the key of the group or mark that it made.
    pub async fn execute(&self, command: Command) -> Result<Option<String>, Failure> {
        self.call(|actor, now| actor.execute(now, command)).await?
    }

    /// Changes settings, which `changes` gives in the layout of the file: `{"lan": {"enabled": true}}`.
    /// A key may be in camel case, and `null` removes it. Lists of sections and names of files cannot
    /// be changed this way.
    pub async fn change_settings(&self, changes: serde_json::Value) -> Result<(), Failure> {
        self.call(move |actor, now| actor.change_settings(now, &changes)).await?
    }

    /// All that is known about the entity `uid`.
    pub async fn details(&self, uid: String) -> Result<Option<Details>, Failure> {
        self.ask_router(move |router, _| {
            Some(describe::details(router, router.picture().find(&uid)?))
        })
        .await
    }

    /// The chat rooms: all-chat, the operator's team and role, then the rest by their latest message.
    pub async fn rooms(&self) -> Result<Vec<RoomSummary>, Failure> {
        self.call(|actor, now| actor.engine.rooms(now)).await?
    }

    /// One page of a room's history.
    pub async fn messages(&self, room: RoomId, page: Page) -> Result<Vec<ChatMessage>, Failure> {
        self.ask_store(move |store| store.messages(&room, page)).await
    }

    /// What is known of how the messages with these `seq`s travelled. Up to 1,000 are looked at.
    pub async fn evidence(&self, seqs: Vec<i64>) -> Result<Vec<Evidence>, Failure> {
        self.ask_store(move |store| store.evidence(&seqs)).await
    }

    /// Who has received the operator's alert, and who has acknowledged it. It may have changed
    /// whenever the chat's revision has.
    pub async fn emergency_confirmations(&self) -> Result<Vec<Confirmation>, Failure> {
        self.ask_router(|router, _| router.emergency_confirmations()).await
    }

    /// The newest messages, from any room, whose text or callsign holds `words`.
    pub async fn search_chat(&self, words: String) -> Result<Vec<ChatMessage>, Failure> {
        self.ask_store(move |store| store.search(&words)).await
    }

    /// Its mission key.
    pub fn secrets(&self) -> &SecretsHandle {
        &self.secrets
    }

    /// Its servers' credentials and its devices' packages.
    pub fn access(&self) -> &Access {
        &self.access
    }

    /// Changes whom it connects to, or lets in. Returns the token that the command made.
    pub async fn change_access(&self, command: AccessCommand) -> Result<Option<String>, Failure> {
        let changed = self.access.run(move |access| {
            match command {
                AccessCommand::SetUpstream { key, enabled } => {
                    access.set_upstream(&key, enabled)?
                }
                AccessCommand::RemoveUpstream { key } => access.remove_upstream(&key)?,
                AccessCommand::RevokeDevice { fingerprint } => {
                    access.revoke_device(&fingerprint)?
                }
                AccessCommand::AddGateway { url, login } => access.add_gateway(&url, login)?,
                AccessCommand::NewToken { name, hours } => {
                    return access
                        .new_token(&name, hours.map(|hours| Duration::from_hours(hours.into())))
                        .map(Some);
                }
                AccessCommand::RevokeToken { name } => access.revoke_token(&name)?,
                AccessCommand::Retry => {}
            }
            Ok(None)
        });
        changed.await.inspect(|_| self.watcher.nudge())
    }

    /// Turns a channel of the server with this `key` on or off. Returns when the server has.
    pub async fn set_channel(&self, key: String, name: &str, active: bool) -> Result<(), Failure> {
        let server = self.call(move |actor, _| {
            let mut upstreams = actor.links.context.endpoints.iter().flat_map(|it| &it.upstream);
            upstreams.find(|upstream| upstream.key == key)?.server.clone()
        });
        let server =
            server.await?.ok_or_else(|| Failure::invalid("no such server is turned on"))?;
        let switched = server.set_channel(name, active).await;
        switched.map_err(|cause| Failure::new(FailureCode::Upstream, cause))?;
        self.call(Actor::review_links).await
    }

    /// Its layers and their tiles.
    pub fn layers(&self) -> &LayerService {
        &self.layer_service
    }

    /// Imports files of any kind. A key is only offered, and files for a server only come back.
    pub async fn import(&self, paths: Vec<PathBuf>) -> Vec<ImportReport> {
        let mut reports = self.library.import(paths).await;
        for report in &mut reports {
            let settled = match &report.outcome {
                ImportOutcome::Key { key } => self
                    .secrets
                    .offer(key.link().as_bytes().into(), OfferSource::Imported)
                    .await
                    .map(drop),
                _ => self.layer_service.refresh().await,
            };
            if let Err(failure) = settled {
                report.outcome = ImportOutcome::Failed { why: failure.message };
            }
        }
        reports
    }

    /// Writes things that are on the map to a file, and gives how many.
    pub async fn export(
        &self,
        scope: ExportScope,
        format: Format,
        path: PathBuf,
    ) -> Result<usize, Failure> {
        let items = self.ask_router(move |router, _| export_items(router, &scope)).await?;
        tokio::task::spawn_blocking(move || save_export(format, &items, &path))
            .await
            .map_err(Failure::stopped)?
    }

    /// Has the window offer to add the server in a `tak://` link.
    pub async fn offer_server(&self, link: String) -> Result<(), Failure> {
        link.parse::<picket_trust::Invitation>().map_err(Failure::invalid)?;
        self.call(|actor, _| actor.presenter.server_link = Some(link)).await
    }

    /// Logs a problem, and shows it to the operator until it is dismissed.
    pub async fn raise_notice(&self, message: String) -> Result<(), Failure> {
        self.call(|actor, _| actor.presenter.notify(message)).await
    }

    /// Has the node sound an alarm until each alert is acknowledged, whatever the settings say.
    pub async fn sound_alarms(&self) -> Result<(), Failure> {
        self.call(|actor, _| {
            actor.presenter.siren.is_required = true;
            actor.review_siren()
        })
        .await
    }

    /// Has the window say that nothing it shows is real.
    pub async fn mark_as_demo(&self) -> Result<(), Failure> {
        self.call(|actor, _| actor.presenter.demo = true).await
    }

    /// Alerts and messages from now on, for the desktop to announce.
    pub fn notifications(&self) -> broadcast::Receiver<Notification> {
        self.notifications.subscribe()
    }

    /// Starts a feed of batches, or starts it again.
    pub(crate) async fn open_feed(&self, key: FeedKey) -> Result<(), Failure> {
        self.call(move |actor, now| {
            actor.presenter.open_feed(now.instant, &key, &actor.engine.router)
        })
        .await
    }

    /// Waits for a feed's next batch, whose layout `presenter/feed.rs` gives.
    pub(crate) async fn read_feed(&self, key: FeedKey) -> Result<Vec<u8>, Failure> {
        let (asker, batch) = oneshot::channel();
        self.call(move |actor, _| actor.presenter.ask_feed(&key, asker)).await?;
        batch.await.map_err(Failure::stopped)
    }

    /// For each teammate on the mesh, the seconds by which their clock is ahead of ours, or zero.
    pub(crate) async fn clock_offsets(&self) -> Result<Vec<f64>, Failure> {
        self.ask_router(|router, _| describe::clock_offsets(router)).await
    }

    /// Whether it has neither stopped nor failed.
    pub fn is_running(&self) -> bool {
        !self.jobs.is_closed()
    }

    /// Waits until the node has failed. One that works stops only when it is told to, or dropped.
    pub async fn failed(&self) -> Failure {
        self.jobs.closed().await;
        Failure::stopped(())
    }

    /// Stops the node, and waits until it has closed its links and its database.
    pub async fn stop(mut self) {
        // It may have stopped already.
        let _ = self.call(|actor, _| actor.stopping = true).await;
        while self.alive.changed().await.is_ok() {}
    }

    pub(crate) async fn ask_router<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Router, Now) -> T + Send + 'static,
    ) -> Result<T, Failure> {
        self.call(|actor, now| query(&actor.engine.router, now)).await
    }

    /// Returns once all that `change` did is stored.
    pub(crate) async fn change_router<T: Send + 'static>(
        &self,
        change: impl FnOnce(&mut Router, Now) -> T + Send + 'static,
    ) -> Result<T, Failure> {
        self.call(|actor, now| {
            let outcome = change(&mut actor.engine.router, now);
            actor.end_turn(now);
            outcome
        })
        .await
    }

    pub(crate) async fn ask_store<T: Send + 'static>(
        &self,
        query: impl Fn(&Store) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, Failure> {
        Ok(self.call(|actor, now| actor.engine.store.ask(now.instant, query)).await??)
    }

    pub(crate) async fn call<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Actor, Now) -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let (reply, answer) = oneshot::channel();
        self.jobs
            .send(Box::new(|actor, now| drop(reply.send(job(actor, now)))))
            .await
            .map_err(Failure::stopped)?;
        answer.await.map_err(Failure::stopped)
    }
}
