//! All that a node tells its front ends: feeds of changes, notices and notifications.

mod feed;
mod notices;
mod siren;

use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

pub(crate) use feed::Changes;
use picket_core::{
    Ignored, Mode, Output, Router, Units,
    chat::{Message, RoomId},
    picture::{CLOCK_TOLERANCE, Change},
    route::Refusal,
};
use picket_cot::Now;
use picket_links::LinkEvent;
use tokio::sync::{broadcast, oneshot};
use tracing::{debug, info, trace, warn};

use self::{feed::Feed, notices::Notices, siren::Siren};
use crate::{
    api::{ChatStatus, LinkProblem, NodeStatus, Notification, ProblemKind, Tone},
    describe,
    engine::{Engine, Turn},
    link::Endpoint,
    store::StoreEvent,
    words::{self, cut},
};

const CLOCK: &str = "This computer's clock";
const NOT_STORING: &str = "Chat and markers are not being stored";

/// Names one front end's feed, which ends when the last clone of this is dropped.
#[derive(Clone, Debug, Default)]
pub(crate) struct FeedKey(Arc<()>);

pub(crate) struct Presenter {
    pub(crate) notices: Notices,
    pub(crate) siren: Siren,
    pub(crate) chat: ChatStatus,
    /// A `tak://` link that waits for the operator.
    pub(crate) server_link: Option<String>,
    pub(crate) demo: bool,
    /// By the address of their key, which the weak pointer keeps from being used again.
    feeds: BTreeMap<usize, (Weak<()>, Feed)>,
    notifications: broadcast::Sender<Notification>,
    /// The notices about links' problems that are shown, or were dismissed.
    problem_notices: Vec<String>,
    data_dir: PathBuf,
}

impl FeedKey {
    fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Presenter {
    pub(crate) fn new(
        notifications: broadcast::Sender<Notification>,
        unread: u32,
        data_dir: PathBuf,
    ) -> Self {
        Self {
            notices: Notices::default(),
            siren: Siren::default(),
            chat: ChatStatus { revision: 0, unread },
            server_link: None,
            demo: false,
            feeds: BTreeMap::new(),
            notifications,
            problem_notices: Vec::new(),
            data_dir,
        }
    }

    /// Starts a feed, or starts it again, with the whole picture.
    pub(crate) fn open_feed(&mut self, now: Instant, key: &FeedKey, router: &Router) {
        self.feeds
            .insert(key.address(), (Arc::downgrade(&key.0), Feed::new(now, router.picture())));
    }

    pub(crate) fn ask_feed(&mut self, key: &FeedKey, asker: oneshot::Sender<Vec<u8>>) {
        if let Some((_, feed)) = self.feeds.get_mut(&key.address()) {
            feed.ask(asker);
        }
    }

    /// When [`Self::answer_feeds`] next has something to do.
    pub(crate) fn due(&self) -> Option<Instant> {
        self.feeds.values().filter_map(|(_, feed)| feed.due()).min()
    }

    pub(crate) fn answer_feeds(&mut self, now: Now, router: &Router, status: &NodeStatus) {
        let due = self.feeds().filter(|feed| feed.due().is_some_and(|due| due <= now.instant));
        due.for_each(|feed| feed.answer(now, router, status));
    }

    /// The status may have changed.
    pub(crate) fn touch_status(&mut self) {
        self.feeds.retain(|_, (key, _)| key.strong_count() > 0);
        self.feeds().for_each(Feed::touch_status);
    }

    /// Logs a problem, and shows it until it is dismissed.
    pub(crate) fn notify(&mut self, message: impl ToString) {
        self.notices.raise(message);
        self.touch_status();
    }

    /// Shows what a turn has stored.
    pub(crate) fn show_turn(&mut self, turn: Turn, engine: &Engine, units: Units) {
        for feed in self.feeds() {
            turn.changes.iter().for_each(|change| match change {
                Change::Updated(id) => feed.update(*id),
                Change::Removed(id) => feed.remove(*id),
                Change::Archive(_) => {}
            });
        }
        turn.outputs.into_iter().for_each(|output| self.show_output(output, &engine.router, units));
        for notification in turn.messages.iter().filter_map(notification) {
            // Counting them again would cost more with each that is unread.
            self.chat.unread += 1;
            self.announce(notification);
        }
        let must_count = turn.has_chat_changed || !turn.news.is_empty();
        turn.news.into_iter().for_each(|news| self.show_store_event(news));
        if must_count {
            self.chat.unread = engine.store.unread().unwrap_or(self.chat.unread);
        }
        if must_count || turn.has_records {
            self.chat.revision = self.chat.revision.wrapping_add(1);
            self.touch_status();
        }
    }

    /// Shows what a link has reported, and the `outcome` that it had.
    pub(crate) fn show_link_event(
        &mut self,
        event: &LinkEvent,
        outcome: Result<(), Ignored>,
        mode: Mode,
    ) {
        match event {
            LinkEvent::Received(event, source) | LinkEvent::Offered(event, source, _) => {
                let (uid, cot_type, link) = (event.uid(), event.cot_type(), &*source.label);
                match outcome {
                    Ok(()) => debug!(uid, cot_type, link, "accepted"),
                    Err(Ignored::PictureFull) => {
                        self.notify("The map is full, so new items are not shown.")
                    }
                    Err(why @ (Ignored::AlertsFull | Ignored::AlertTooLarge)) => {
                        self.notify(format!("An alert is not shown: {why}."))
                    }
                    Err(why @ Ignored::NoRoom) => {
                        self.notify(format!("An event from {link} is not shown: {why}."))
                    }
                    Err(why) => debug!(uid, cot_type, link, "ignored: {why}"),
                }
            }
            LinkEvent::Failed(name) => self.notify(format!(
                "{name} had an internal error, and was started again. The log has the details."
            )),
            LinkEvent::Present { profile, new: true, .. } if mode == Mode::Listen => {
                let title = format!("{} is on the mesh", profile.callsign);
                let body = "They cannot see you in Listen.".into();
                self.announce(Notification { title, body, tone: Tone::Invitation });
            }
            LinkEvent::Sent { event, to, outcome } => {
                debug!(uid = event.uid(), to = to.as_deref(), ?outcome, "sent")
            }
            _ => {}
        }
    }

    /// Raises a notice for each problem of a link that needs one, and takes it down when that ends.
    pub(crate) fn show_problems(&mut self, endpoints: &[Endpoint]) {
        let of = |Endpoint { name, problems, .. }: &Endpoint| {
            let notice = |LinkProblem { kind, message }: &LinkProblem| match kind {
                ProblemKind::Port => Some(format!("{name} {message}.")),
                ProblemKind::Warning => Some(format!("{name}: {message}")),
                ProblemKind::Secrets | ProblemKind::Interface | ProblemKind::Other => None,
            };
            problems.iter().filter_map(notice).collect::<Vec<_>>()
        };
        let notices: Vec<_> = endpoints.iter().flat_map(of).collect();
        let before = std::mem::replace(&mut self.problem_notices, notices.clone());
        before
            .iter()
            .filter(|old| !notices.contains(old))
            .for_each(|old| self.notices.withdraw(old));
        notices.iter().filter(|new| !before.contains(new)).for_each(|new| self.notify(new));
    }

    /// The clock has leapt by so many milliseconds. Says whether that is enough to matter.
    pub(crate) fn show_leap(&mut self, leap: i64) -> bool {
        let span = Duration::from_millis(leap.unsigned_abs());
        if span <= CLOCK_TOLERANCE {
            return false;
        }
        let span = words::span(span);
        self.notices.withdraw(CLOCK);
        self.notify(match leap {
            ..0 => format!("{CLOCK} went back by {span}. If it is now wrong, set it: others date what you send by it."),
            _ => format!("{CLOCK} jumped ahead by {span}, or it slept. Positions are that much older, until others report again."),
        });
        true
    }

    fn feeds(&mut self) -> impl Iterator<Item = &mut Feed> {
        self.feeds.values_mut().map(|(_, feed)| feed)
    }

    fn announce(&self, notification: Notification) {
        // Without a window nobody is listening.
        let _ = self.notifications.send(notification);
    }

    fn show_output(&mut self, output: Output, router: &Router, units: Units) {
        match output {
            Output::Refused(_, event, Refusal::Overflow) if event.is_urgent() => {
                self.notify("Some chat or alerts waited a week for a link, and were not sent.")
            }
            Output::Refused(link, event, why) => {
                trace!(uid = event.uid(), ?link, "not routed: {why}")
            }
            Output::AlertRaised(record) => {
                let alert = describe::alert(router, &record);
                let (callsign, kind) = (&alert.callsign, &alert.name);
                let position = alert.position.map(|at| format!("{}, {}", at.lat, at.lon));
                warn!(callsign, kind, position, "alert raised");
                let body = alert
                    .from_operator
                    .map_or("Open Picket for details".into(), |way| way.written(units));
                self.announce(Notification {
                    title: format!("{}: {}", alert.name, alert.callsign),
                    body,
                    tone: Tone::Alarm,
                });
            }
            Output::AlertCancelled(record) => {
                let alert = describe::alert(router, &record);
                info!(callsign = alert.callsign, "alert cancelled");
                let title = format!("{} cancelled their alert", alert.callsign);
                self.announce(Notification { title, body: alert.name, tone: Tone::News });
            }
            Output::Store(_) | Output::Transmit(..) => {}
        }
    }

    fn show_store_event(&mut self, news: StoreEvent) {
        match news {
            StoreEvent::Failing(why) => self.notify(format!(
                "{NOT_STORING}: {why}. They still work, and are stored once {} can be written. Closing Picket before then loses them.",
                self.data_dir.display()
            )),
            StoreEvent::Overflowed => self.notify("Too much is waiting to be stored, and some of it never will be."),
            StoreEvent::Full => self.notify("The log of events is full. The oldest are no longer carried to others."),
            StoreEvent::Recovered => {
                info!("chat and markers are being stored again");
                self.notices.withdraw(NOT_STORING);
            }
            StoreEvent::SetAside(kept) => self.notify(format!(
                "The database was damaged, and is kept as {}. Earlier chat, markers and alerts may be missing. If you had an alert raised, check that it still is.",
                kept.display()
            )),
        }
    }
}

/// For a message from somebody else.
fn notification(message: &Message) -> Option<Notification> {
    let sender = cut(message.sender.name());
    let title = match message.room.id {
        RoomId::Direct(_) => sender,
        _ => format!("{sender} in {}", cut(&message.room.name)),
    };
    message.recipients.is_none().then(|| Notification {
        title,
        body: cut(&message.text),
        tone: Tone::News,
    })
}
