//! The task that owns a node's state. Links and front ends send it messages.

mod commands;
mod status;

use std::time::{Duration, Instant};

use foldhash::HashSet;
use picket_core::{Hub, Ignored, LinkId, Operator, Output, Uid, picture::Change, route::Policy};
use picket_cot::Now;
use picket_links::{
    Report,
    lan::{Lan, LanConfig},
};
use tokio::{sync::mpsc, time::sleep_until};
use tracing::{debug, trace};

use crate::{
    Paths,
    api::{Details, Failure, FailureCode},
    clock::Clock,
    describe,
    feed::Feed,
    notices::Notices,
    settings::Settings,
    store::Store,
};

/// Reports that may wait. Beyond them, links stop reading and the system's buffers fill.
const REPORT_CAPACITY: usize = 4096;

/// Reports handled in one turn, which share one database transaction.
const REPORTS_PER_TURN: usize = 512;

/// The longest sleep, so that the picture is soon put right when the computer wakes.
const LONGEST_SLEEP: Duration = Duration::from_secs(2);

/// A front end's request, run by the actor.
pub(crate) type Job = Box<dyn FnOnce(&mut Actor, Now) + Send>;

pub(crate) struct Actor {
    paths: Paths,
    settings: Settings,
    clock: Clock,
    hub: Hub,
    store: Store,
    /// Uids whose rows do not yet match the picture. They stay here while writing fails.
    unsaved: HashSet<Uid>,
    lan: Lan,
    reports: mpsc::Receiver<Report>,
    notices: Notices,
    /// Only while a window is attached.
    pub(crate) feed: Option<Feed>,
}

impl Actor {
    /// Opens everything. It must be called inside the runtime that is to run the links.
    pub(crate) fn open(paths: Paths) -> Result<Self, Failure> {
        let settings = Settings::load(&paths.config)
            .map_err(|cause| Failure::new(FailureCode::Settings, cause))?;
        let store = Store::open(&paths.data_dir)
            .map_err(|cause| Failure::new(FailureCode::Storage, cause))?;
        let mut clock = Clock::new();
        let now = clock.now();
        let mut hub = Hub::new(now, operator(store.uid(), &settings), policy(&settings));

        let mut notices = Notices::default();
        match store.restore(now, hub.picture_mut()) {
            Ok(0) => {}
            Ok(rows) => {
                notices.raise(format!("{rows} stored items are damaged and are not shown."))
            }
            Err(cause) => notices.raise(format!("Stored items could not be read: {cause}.")),
        }
        if !settings.unsupported.is_empty() {
            let sections = settings.unsupported.join(", ");
            notices.raise(format!(
                "This version of Picket does not act on {sections} in the settings."
            ));
        }

        let (reporter, reports) = mpsc::channel(REPORT_CAPACITY);
        let lan = Lan::start(store.uid().clone(), lan_config(&settings), reporter);
        let unsaved = HashSet::default();
        Ok(Self { paths, settings, clock, hub, store, unsaved, lan, reports, notices, feed: None })
    }

    /// Runs until every sender of `jobs` is gone.
    pub(crate) async fn run(mut self, mut jobs: mpsc::Receiver<Job>) {
        let mut reports = Vec::new();
        loop {
            let wake = self.settle();
            tokio::select! {
                // The operator is never kept waiting by a flood.
                biased;
                job = jobs.recv() => {
                    let Some(job) = job else { return };
                    let now = self.clock.now();
                    job(&mut self, now);
                    self.touch_status();
                }
                Ok(()) = self.lan.status.changed() => self.touch_status(),
                1.. = self.reports.recv_many(&mut reports, REPORTS_PER_TURN) => {
                    let now = self.clock.now();
                    reports.drain(..).for_each(|report| self.handle_report(now, report));
                }
                () = sleep_until(wake.into()) => {}
            }
        }
    }

    pub(crate) fn attach_window(&mut self, now: Now) {
        self.feed = Some(Feed::new(now.instant, self.hub.picture()));
    }

    pub(crate) fn details(&self, uid: &str) -> Option<Details> {
        Some(describe::details(self.hub.picture().find(uid)?, self.hub.operator().position))
    }

    fn handle_report(&mut self, now: Now, report: Report) {
        match report {
            Report::Up(link) => self.hub.handle_link_up(now, link),
            Report::Down(link) => self.hub.handle_link_down(link),
            Report::Received(event, source) => {
                let link = source.label.clone();
                let (uid, cot_type) = (event.uid(), event.cot_type());
                match self.hub.handle_event(now, event.clone(), source) {
                    Ok(()) => debug!(uid, cot_type, link = &*link, "accepted"),
                    Err(Ignored::PictureFull) => {
                        self.notify("The map is full, so new items are not shown.")
                    }
                    Err(why) => debug!(uid, cot_type, link = &*link, "ignored: {why}"),
                }
            }
            Report::Sent { event, outcome: Err(why), .. } => {
                debug!(uid = event.uid(), why, "not sent")
            }
            Report::Sent { .. } => {}
        }
    }

    /// Carries out whatever is due, and says when to wake.
    fn settle(&mut self) -> Instant {
        let now = self.clock.now();
        self.hub.handle_timeout(now);
        self.follow_picture();
        while let Some(output) = self.hub.poll_output() {
            self.carry_out(output);
        }
        if self.feed.as_ref().and_then(Feed::due).is_some_and(|due| due <= now.instant) {
            let status = self.status();
            if let Some(feed) = &mut self.feed {
                feed.answer(now.instant, self.hub.picture(), status);
            }
        }
        let deadlines = [self.hub.poll_timeout(), self.feed.as_ref().and_then(Feed::due)];
        let wake = deadlines.into_iter().flatten().fold(now.instant + LONGEST_SLEEP, Instant::min);
        self.clock.to_system(wake)
    }

    /// Brings the database and the window's feed up to date with the picture.
    fn follow_picture(&mut self) {
        let mut to_save = false;
        for change in self.hub.picture_mut().take_changes() {
            match (change, &mut self.feed) {
                (Change::Archive(uid), _) => {
                    self.unsaved.insert(uid);
                    to_save = true;
                }
                (Change::Updated(id), Some(feed)) => feed.update(id),
                (Change::Removed(id), Some(feed)) => feed.remove(id),
                (Change::Updated(_) | Change::Removed(_), None) => {}
            }
        }
        if to_save {
            match self.store.archive(self.hub.picture(), &self.unsaved) {
                Ok(()) => self.unsaved.clear(),
                Err(cause) => self
                    .notify(format!("Markers may not survive a restart: {cause}. Check the disk.")),
            }
        }
    }

    fn carry_out(&mut self, output: Output) {
        match output {
            Output::Transmit(LinkId::Lan, parcel) => {
                if self.lan.queue.push(parcel).is_err() {
                    self.notify("The LAN link cannot keep up, and some events were not sent.");
                }
            }
            Output::Transmit(link, _) => debug!(?link, "no such link"),
            Output::Refused(link, event, why) => {
                trace!(uid = event.uid(), ?link, "not routed: {why}")
            }
        }
    }

    /// Makes the hub and the links follow the settings.
    fn apply_settings(&mut self, now: Now) {
        self.hub.configure(now, operator(self.store.uid(), &self.settings), policy(&self.settings));
        self.lan.configure(lan_config(&self.settings));
    }

    fn notify(&mut self, message: impl ToString) {
        self.notices.raise(message);
        self.touch_status();
    }

    fn touch_status(&mut self) {
        self.feed.iter_mut().for_each(Feed::touch_status);
    }
}

fn operator(uid: &Uid, settings: &Settings) -> Operator {
    const DEFAULT_CALLSIGN_LENGTH: usize = "PICKET-1234".len();
    Operator {
        uid: uid.clone(),
        callsign: settings
            .callsign
            .clone()
            .unwrap_or_else(|| uid.chars().take(DEFAULT_CALLSIGN_LENGTH).collect()),
        team: settings.team.name.into(),
        role: settings.role.clone(),
        position: settings.position,
    }
}

fn policy(settings: &Settings) -> Policy {
    Policy { mode: settings.mode, ..Policy::default() }
}

fn lan_config(settings: &Settings) -> LanConfig {
    LanConfig {
        enabled: settings.lan.enabled,
        interfaces: settings.lan.interfaces.clone(),
        mode: settings.mode,
    }
}
