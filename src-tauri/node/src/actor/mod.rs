//! The task that owns a node's parts, and passes what one of them says to the others.

mod commands;
mod status;

use std::time::{Duration, Instant};

use picket_core::{Ignored, LinkId, route::Policy};
use picket_cot::Now;
use picket_links::{Clock, LinkEvent, LinkEventReceiver, Tagged};
use tokio::{
    sync::{broadcast, mpsc, oneshot, watch},
    time::sleep_until,
};

use crate::{
    access::{Access, Granted, Watcher, gateway_files},
    api::{Failure, FailureCode, Notification},
    engine::Engine,
    library::Overlays,
    link::{Context, Links, Registry},
    paths::Paths,
    position::Position,
    presenter::Presenter,
    secrets::{Keys, Mission, SecretsHandle},
    settings::{NodeSettings, SettingsFile, key_file},
    store::Store,
};

/// Link events handled in one turn, which share one database transaction.
const EVENTS_PER_TURN: usize = 256;

/// How often the links and the bridge are reviewed. No sleep is longer, so the picture is also soon
/// correct when the computer wakes.
const REVIEW_INTERVAL: Duration = Duration::from_secs(1);

/// After a change they are reviewed this soon, so that front ends see what the links made of it.
const QUICK_REVIEW: Duration = Duration::from_millis(50);

/// How often a long queue is looked at.
const BUSY_INTERVAL: Duration = Duration::from_millis(10);

type Outcome = Result<(), Ignored>;

/// A front end's request, run by the actor.
pub(crate) type Job = Box<dyn FnOnce(&mut Actor, Now) + Send>;

pub(crate) struct Actor {
    pub(crate) engine: Engine,
    pub(crate) presenter: Presenter,
    pub(crate) settings: NodeSettings,
    file: SettingsFile,
    pub(crate) links: Links,
    position: Position,
    overlays: Overlays,
    inputs: Inputs,
    clock: Clock,
    /// Those who have offered an event. They are answered once it is stored and routed.
    answers: Vec<(oneshot::Sender<Outcome>, Outcome)>,
    review_due: Instant,
    /// It is to stop, though handles on it remain.
    pub(crate) stopping: bool,
}

/// What other threads and tasks send to the actor.
struct Inputs {
    keys: watch::Receiver<Keys>,
    granted: watch::Receiver<Granted>,
    link_events: LinkEventReceiver,
}

impl Actor {
    /// Opens everything. It must be called inside the runtime that is to run the links.
    pub(crate) fn open(
        paths: Paths,
        registry: &Registry,
        overlays: Overlays,
        notifications: broadcast::Sender<Notification>,
    ) -> Result<(Self, SecretsHandle, Watcher), Failure> {
        let schema = registry.schema();
        let file = schema.load(&paths.config)?;
        let settings = file.read(NodeSettings::read)?;
        let store = Store::open(Instant::now(), &paths.data_dir)
            .map_err(|cause| Failure::new(FailureCode::Storage, cause))?;
        let (secrets, keys) = SecretsHandle::start(&paths, file.read(key_file)?)?;
        let access = Access::with_schema(paths.clone(), schema);
        let (watcher, granted) = Watcher::start(access, file.read(gateway_files)?)?;
        let (position, mut clock) = (Position::start(settings.gps.clone()), Clock::default());
        let (now, (events, link_events)) = (clock.now(), picket_links::channel());
        let context = Context {
            now,
            operator: position.operator(&keys.borrow().uid, &settings),
            mode: settings.mode,
            events,
            keys: keys.borrow().clone(),
            granted: granted.borrow().clone(),
            bridge: settings.bridge.clone(),
            bridge_policy: Default::default(),
            log: store.log().clone(),
            cursors: store.cursors().unwrap_or_default(),
            channels_off: store.channels_off().unwrap_or_default(),
            endpoints: Vec::new(),
        };
        let (mut engine, damaged) =
            Engine::open(now, store, context.operator.clone(), policy(&context));
        engine.follow_keys(context.keys.device(), context.keys.mesh_name());
        let mut actor = Self {
            links: Links::start(registry, &file, context)?,
            presenter: Presenter::new(
                notifications,
                engine.store.unread().unwrap_or_default(),
                paths.data_dir,
            ),
            engine,
            settings,
            file,
            position,
            overlays,
            inputs: Inputs { keys, granted, link_events },
            clock,
            answers: Vec::new(),
            review_due: now.instant,
            stopping: false,
        };
        actor.review(now);
        if let rows @ 1.. = damaged + actor.engine.resume(now) {
            actor.presenter.notify(format!("{rows} stored items are damaged and are not shown."));
        }
        Ok((actor, secrets, watcher))
    }

    /// Runs until it is told to stop, or every sender of `jobs` is gone.
    pub(crate) async fn run(mut self, mut jobs: mpsc::Receiver<Job>) {
        let mut events = Vec::new();
        while !self.stopping {
            let wake = self.drive();
            tokio::select! {
                // The operator is never kept waiting by a flood.
                biased;
                job = jobs.recv() => match job {
                    Some(job) => self.step(job),
                    None => break,
                },
                Ok(()) = self.inputs.keys.changed() => self.step(Self::reconfigure),
                Ok(()) = self.inputs.granted.changed() => self.step(Self::follow_access),
                Ok(()) = self.position.gps.status.changed() => self.step(Self::follow_gps),
                Ok(()) = self.overlays.view.changed() => self.step(Self::follow_layers),
                () = self.inputs.link_events.receive_tagged(&mut events, EVENTS_PER_TURN) => {
                    self.step(|actor, now| events.drain(..).for_each(|event| actor.handle_link_event(now, event)))
                }
                () = sleep_until(wake.into()) => {}
            }
        }
        self.engine.router.picture_mut().save_people();
        self.engine.commit(self.clock.now());
        drop(self.inputs);
        self.links.stop().await;
    }

    fn step(&mut self, work: impl FnOnce(&mut Self, Now)) {
        let now = self.clock.now();
        work(self, now);
        self.presenter.touch_status();
    }

    /// Does whatever is due, and says when to wake.
    fn drive(&mut self) -> Instant {
        let now = self.clock.now();
        let is_review = self.review_due <= now.instant;
        if is_review {
            self.review_links(now);
            self.review_siren();
            if self.presenter.show_leap(self.clock.take_leap()) {
                self.engine.router.hurry(now.instant);
            }
        }
        // At each review too, so that the log soon learns when the clock has been set.
        if is_review || self.engine.router.poll_timeout().is_some_and(|due| due <= now.instant) {
            self.engine.router.handle_timeout(now);
            self.presenter.touch_status();
        }
        self.end_turn(now);
        if self.presenter.due().is_some_and(|due| due <= now.instant) {
            self.presenter.answer_feeds(now, &self.engine.router, &self.status(now));
        }
        let busy = self.links.is_busy().then(|| now.instant + BUSY_INTERVAL);
        let deadlines = [self.engine.router.poll_timeout(), self.presenter.due(), busy];
        self.clock.to_system(deadlines.into_iter().flatten().fold(self.review_due, Instant::min))
    }

    /// Stores what has changed, and only then sends and shows it.
    pub(crate) fn end_turn(&mut self, now: Now) {
        let mut turn = self.engine.commit(now);
        for (link, events) in std::mem::take(&mut turn.outgoing) {
            if let Some(name) = self.links.send(now, link, events) {
                self.presenter
                    .notify(format!("{name} cannot keep up, and some events were not sent."));
            }
        }
        self.links.end_turn(&mut self.engine.router);
        if turn.has_alerts_changed {
            self.review_siren();
        }
        self.presenter.show_turn(turn, &self.engine, self.settings.display.units);
        self.answers.drain(..).for_each(|(asker, outcome)| _ = asker.send(outcome));
    }

    /// Reviews the links, shows their problems, and notes what they have to be stored.
    pub(crate) fn review_links(&mut self, now: Now) {
        self.review_due = now.instant + REVIEW_INTERVAL;
        self.review(now);
        let (context, unsaved) = (&mut self.links.context, &mut self.engine.unsaved);
        self.presenter.show_problems(&context.endpoints);
        unsaved.cursors.extend(context.take_moved_cursors());
        unsaved.channels_off.extend(context.take_changed_channels());
    }

    pub(crate) fn review_siren(&mut self) {
        self.presenter.siren.follow(self.settings.sounds_alarm, self.engine.router.alerts());
    }

    /// Tells the router what the links are now, and the links what the bridge lets across.
    fn review(&mut self, now: Now) {
        self.links.context.now = now;
        self.links.declare(now, &mut self.engine.router);
        let context = &mut self.links.context;
        self.engine.review_bridge(now, &context.bridge, &context.endpoints);
        context.bridge_policy = self.engine.router.bridge_policy().clone();
        self.links.configure();
        self.engine.review_rooms(now, &self.links.context.endpoints);
    }

    /// Makes the links and the router follow the settings, the keys and the credentials.
    fn reconfigure(&mut self, now: Now) {
        self.position.configure(&self.settings.gps);
        let context = &mut self.links.context;
        context.keys = self.inputs.keys.borrow_and_update().clone();
        context.operator = self.position.operator(&context.operator.uid, &self.settings);
        (context.mode, context.bridge) = (self.settings.mode, self.settings.bridge.clone());
        self.engine.follow_keys(context.keys.device(), context.keys.mesh_name());
        self.links.configure();
        self.links.declare(now, &mut self.engine.router);
        let context = &self.links.context;
        self.engine.router.configure(now, context.operator.clone(), policy(context));
        self.review(now);
        self.review_due = self.review_due.min(now.instant + QUICK_REVIEW);
    }

    fn follow_access(&mut self, now: Now) {
        self.links.context.granted = self.inputs.granted.borrow_and_update().clone();
        if let Some(why) = &self.links.context.granted.settings_problem {
            self.presenter.notify(format!(
                "Upstreams stay as they were, since the settings cannot be read: {why}"
            ));
        }
        self.reconfigure(now);
    }

    fn follow_gps(&mut self, now: Now) {
        self.position.follow_gps();
        let context = &mut self.links.context;
        context.operator = self.position.operator(&context.operator.uid, &self.settings);
        self.engine.router.configure(now, context.operator.clone(), policy(context));
    }

    fn follow_layers(&mut self, now: Now) {
        let notices = self.overlays.follow(now, self.engine.router.picture_mut());
        notices.into_iter().for_each(|notice| self.presenter.notify(notice));
    }

    fn has_own_crossings(&self, link: LinkId) -> bool {
        self.links.context.endpoints.iter().any(|it| it.link == link && it.profile.opt_in.is_some())
    }

    fn handle_link_event(&mut self, now: Now, (from, event): Tagged) {
        // Every link runs as a `LinkTask`, whose events say where they are from.
        let Some(from) = from else { return };
        match event {
            // An upstream that has connected has a tag, by which others say what it already has.
            LinkEvent::Up(_) => self.review(now),
            // A link that only receives may have learnt who can hear it.
            LinkEvent::Down(link) if self.has_own_crossings(link) => self.review(now),
            LinkEvent::Present { .. } => self.review_due = now.instant,
            _ => {}
        }
        self.links.handle_event(now, &mut self.engine.router, from, &event);
        let outcome = self.engine.handle_link_event(now, from, &event);
        self.presenter.show_link_event(&event, outcome, self.settings.mode);
        match event {
            LinkEvent::Received(_, source) => self.links.note_received(source.link, outcome),
            LinkEvent::Offered(_, source, asker) => {
                self.links.note_received(source.link, outcome);
                self.answers.push((asker, outcome));
            }
            LinkEvent::Asked(asker) => {
                let picture = self.engine.router.public_picture();
                _ = asker.send(picture.map(|(event, _, heard)| (event.clone(), heard)).collect());
            }
            _ => {}
        }
    }
}

fn policy(Context { mode, keys, bridge, .. }: &Context) -> Policy {
    Policy {
        mode: *mode,
        // The mesh relays its own envelopes, by its own setting. The router is never asked.
        relay: true,
        mesh_keyed: matches!(&keys.secrets, Ok((_, Mission::Held(_)))),
        bridge: bridge.enabled,
        opt_in: bridge.opt_in,
    }
}
