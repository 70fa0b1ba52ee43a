//! The task that owns a node's state. Links and front ends send it messages.

#![expect(deprecated, reason = "it uses the released handles")]

mod access;
mod bridge;
mod chat;
mod clock;
mod commands;
mod configs;
mod gateway;
mod gps;
mod layers;
mod outputs;
mod reports;
mod settings;
mod status;
mod storing;
mod upstreams;

use std::{
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

use picket_core::{Fix, Ignored, LinkId};
use picket_cot::Now;
use picket_gateway::Gateway;
use picket_links::{
    Clock, LinkEventReceiver, LinkEventSender, LinkTask, Queue,
    gps::Gps,
    lan::Lan,
    mesh::{self, MeshConfig, MeshLinkStatus},
    tak_listener::Listener,
};
use tokio::{
    sync::{broadcast, mpsc, oneshot, watch},
    time::sleep_until,
};

use self::{
    configs::{gateway_config, lan_config, listener_config, mesh_config, operator, party, policy},
    upstreams::Upstreams,
};
use crate::{
    Paths,
    access::{Access, Granted, Watcher},
    api::{ChatStatus, Details, Failure, FailureCode, Notification},
    describe,
    engine::Engine,
    feed::Feed,
    library::View,
    notices::Notices,
    secrets::{Keys, SecretsHandle},
    settings::Settings,
    store::Store,
};

/// Reports handled in one turn, which share one database transaction.
const REPORTS_PER_TURN: usize = 256;

/// How often the bridge is reviewed. No sleep is longer, so the picture is also soon put right
/// when the computer wakes.
const REVIEW_INTERVAL: Duration = Duration::from_secs(1);

type Outcome = Result<(), Ignored>;

/// A front end's request, run by the actor.
pub(crate) type Job = Box<dyn FnOnce(&mut Actor, Now) + Send>;

pub(crate) struct Actor {
    paths: Paths,
    settings: Settings,
    clock: Clock,
    pub(crate) engine: Engine,
    chat: ChatStatus,
    notifications: broadcast::Sender<Notification>,
    gps: Gps,
    /// The fix that the operator's position is from.
    fix: Option<Fix>,
    layers: watch::Receiver<View>,
    /// The id and length of each overlay that is in the picture.
    overlays: Vec<(u32, usize)>,
    lan: Lan,
    mesh: LinkTask<Option<MeshConfig>, MeshLinkStatus>,
    upstreams: Upstreams,
    listener: Listener,
    gateway: Gateway,
    /// Senders to the gateway, who are answered once their event has been routed.
    answers: Vec<(oneshot::Sender<Outcome>, Outcome)>,
    /// The queue of each local client.
    clients: BTreeMap<LinkId, Queue>,
    /// The links whose queues may be long.
    busy: BTreeSet<LinkId>,
    review_due: Instant,
    reporter: LinkEventSender,
    reports: LinkEventReceiver,
    granted: watch::Receiver<Granted>,
    pub(crate) server_link: Option<String>,
    keys: watch::Receiver<Keys>,
    pub(crate) demo: bool,
    /// It is to stop, though handles on it remain.
    pub(crate) stopping: bool,
    notices: Notices,
    /// Why the gateway and the listener could not listen, when that was last looked at.
    port_problems: [Option<String>; 2],
    /// Only while a window is attached.
    pub(crate) feed: Option<Feed>,
}

impl Actor {
    /// Opens everything. It must be called inside the runtime that is to run the links.
    pub(crate) fn open(
        paths: Paths,
        layers: watch::Receiver<View>,
        notifications: broadcast::Sender<Notification>,
    ) -> Result<(Self, SecretsHandle, Watcher), Failure> {
        let settings = Settings::load(&paths.config)?;
        let store = Store::open(Instant::now(), &paths.data_dir)
            .map_err(|cause| Failure::new(FailureCode::Storage, cause))?;
        let (secrets, keys) = SecretsHandle::start(&paths, settings.mesh.psk_file.clone())?;
        let (watcher, granted) =
            Watcher::start(Access::new(paths.clone()), settings.gateway.files.clone())?;
        let held = keys.borrow().clone();
        let mut clock = Clock::default();
        let now = clock.now();
        let (mut engine, damaged) =
            Engine::open(now, store, operator(&held.uid, &settings), policy(&settings, &held));
        engine.follow_keys(held.device(), held.mesh_name());
        let Engine { router, store, .. } = &engine;

        let (reporter, reports) = picket_links::channel();
        let lan = Lan::start(held.uid.clone(), lan_config(&settings), reporter.clone());
        let mut upstreams = Upstreams::new(store.cursors().unwrap_or_default());
        upstreams.follow(&granted.borrow(), &party(router.operator(), &settings, None), &reporter);
        let mesh = mesh::spawn(
            mesh_config(&settings, router.operator(), &held, upstreams.standing(now, &settings)),
            Some(store.log().clone()),
            &reporter,
        );
        let listener = Listener::start(
            listener_config(settings.listener, &granted.borrow()),
            reporter.clone(),
        );
        let gateway =
            Gateway::start(gateway_config(&settings, &granted.borrow()), reporter.clone());
        let chat = ChatStatus { revision: 0, unread: store.unread().unwrap_or_default() };
        let mut actor = Self {
            gps: Gps::start(settings.gps.clone()),
            fix: None,
            layers,
            overlays: Vec::new(),
            paths,
            settings,
            clock,
            engine,
            chat,
            notifications,
            lan,
            mesh,
            upstreams,
            listener,
            gateway,
            answers: Vec::new(),
            clients: BTreeMap::new(),
            busy: BTreeSet::new(),
            review_due: now.instant,
            reporter,
            reports,
            granted,
            server_link: None,
            keys,
            demo: false,
            stopping: false,
            notices: Notices::default(),
            port_problems: Default::default(),
            feed: None,
        };
        actor.review_bridge(now);
        if let rows @ 1.. = damaged + actor.engine.resume(now) {
            actor.notify(format!("{rows} stored items are damaged and are not shown."));
        }
        Ok((actor, secrets, watcher))
    }

    /// Runs until it is told to stop, or every sender of `jobs` is gone.
    pub(crate) async fn run(mut self, mut jobs: mpsc::Receiver<Job>) {
        let mut reports = Vec::new();
        while !self.stopping {
            let wake = self.settle();
            tokio::select! {
                // The operator is never kept waiting by a flood.
                biased;
                job = jobs.recv() => match job {
                    Some(job) => self.step(job),
                    None => break,
                },
                Ok(()) = self.keys.changed() => self.step(Self::reconfigure),
                Ok(()) = self.granted.changed() => self.step(Self::follow_access),
                Ok(()) = self.gps.status.changed() => self.step(Self::follow_gps),
                Ok(()) = self.layers.changed() => self.step(Self::follow_layers),
                Ok(()) = self.lan.status.changed() => self.touch_status(),
                Ok(()) = self.mesh.status.changed() => self.touch_status(),
                () = self.reports.receive_tagged(&mut reports, REPORTS_PER_TURN) => self.step(|actor, now| {
                    reports.drain(..).for_each(|report| actor.handle_report(now, report));
                }),
                () = sleep_until(wake.into()) => {}
            }
        }
        drop(self.reports);
        self.mesh.stop().await;
    }

    pub(crate) fn attach_window(&mut self, now: Now) {
        self.feed = Some(Feed::new(now.instant, self.engine.router.picture()));
    }

    pub(crate) fn details(&self, uid: &str) -> Option<Details> {
        Some(describe::details(&self.engine.router, self.engine.router.picture().find(uid)?))
    }

    fn step(&mut self, work: impl FnOnce(&mut Self, Now)) {
        let now = self.clock.now();
        work(self, now);
        self.touch_status();
    }

    /// Carries out whatever is due, and says when to wake.
    fn settle(&mut self) -> Instant {
        let now = self.clock.now();
        let is_review = self.review_due <= now.instant;
        if is_review {
            self.review_due = now.instant + REVIEW_INTERVAL;
            self.review_bridge(now);
            self.review_clock(now);
            self.review_ports();
            self.engine.unsaved.cursors.extend(self.upstreams.moved_cursors());
            self.touch_status();
        }
        // At each review too, so that the log soon learns when the clock has been set.
        if is_review || self.engine.router.poll_timeout().is_some_and(|due| due <= now.instant) {
            self.engine.router.handle_timeout(now);
            self.touch_status();
        }
        self.carry_out(now);
        if self.feed.as_ref().and_then(Feed::due).is_some_and(|due| due <= now.instant) {
            let status = self.status(now);
            if let Some(feed) = &mut self.feed {
                feed.answer(now.instant, &self.engine.router, status);
            }
        }
        let busy = (!self.busy.is_empty()).then(|| now.instant + outputs::BUSY_INTERVAL);
        let deadlines =
            [self.engine.router.poll_timeout(), self.feed.as_ref().and_then(Feed::due), busy];
        let wake = deadlines.into_iter().flatten().fold(self.review_due, Instant::min);
        self.clock.to_system(wake)
    }

    pub(crate) fn notify(&mut self, message: impl ToString) {
        self.notices.raise(message);
        self.touch_status();
    }

    fn touch_status(&mut self) {
        self.feed.iter_mut().for_each(Feed::touch_status);
    }
}
