//! A node's running links: all that is the same for each of them.

use std::collections::{BTreeMap, BTreeSet};

use picket_core::{CatchUp, Ignored, LinkId, LinkProfile, Mode, OutboundEvent, Router, Trust};
use picket_cot::Now;
use picket_links::{LinkEvent, Queue};

use super::{Context, Endpoint, Link, Registry, registry::Running};
use crate::{
    api::{LinkDetails, LinkRow, LinkState},
    settings::{SettingsError, SettingsFile},
};

/// With this many alerts and messages in its queue, a link's backlog stays in the log.
const BUSY_QUEUE: usize = 256;

pub(crate) struct Links {
    pub(crate) context: Context,
    running: Vec<(&'static str, Box<dyn Running>)>,
    /// The endpoints that the router knows, and the clients that have joined.
    outlets: BTreeMap<LinkId, Outlet>,
    /// By the endpoint in whose row it counts.
    traffic: BTreeMap<LinkId, Traffic>,
    /// The links whose queues may be long.
    busy: BTreeSet<LinkId>,
}

struct Outlet {
    endpoint: Endpoint,
    /// The key of its link. A client has none.
    key: Option<&'static str>,
    is_listening: bool,
}

/// How many events a link has been given, and has brought.
#[derive(Clone, Copy, Default)]
struct Traffic {
    sent: u64,
    received: u64,
}

impl Links {
    /// Starts every link. Each sees the endpoints of those before it.
    pub(crate) fn start(
        registry: &Registry,
        file: &SettingsFile,
        mut context: Context,
    ) -> Result<Self, SettingsError> {
        let mut running = Vec::new();
        for kind in registry.kinds() {
            let link = (kind.start)(file, &context)?;
            context.endpoints.extend(link.endpoints(&context));
            running.push((kind.key, link));
        }
        Ok(Self {
            context,
            running,
            outlets: BTreeMap::new(),
            traffic: BTreeMap::new(),
            busy: BTreeSet::new(),
        })
    }

    pub(crate) fn read_settings(&mut self, file: &SettingsFile) -> Result<(), SettingsError> {
        self.running.iter_mut().try_for_each(|(_, link)| link.read_settings(file))
    }

    /// Makes every link follow its settings and the context.
    pub(crate) fn configure(&mut self) {
        self.outlets.values_mut().for_each(|outlet| outlet.follow_mode(self.context.mode));
        self.running.iter_mut().for_each(|(_, link)| link.configure(&self.context));
    }

    /// Asks the links for their endpoints, and declares those to the router.
    pub(crate) fn declare(&mut self, now: Now, router: &mut Router) {
        let endpoints = self.endpoints();
        let is_gone = |link: &LinkId, outlet: &mut Outlet| {
            outlet.key.is_some() && endpoints.iter().all(|(_, new)| new.link != *link)
        };
        self.outlets.extract_if(.., is_gone).for_each(|(link, _)| router.retract_link(now, link));
        self.traffic.retain(|link, _| self.outlets.contains_key(link));
        self.context.endpoints = endpoints.iter().map(|(_, endpoint)| endpoint.clone()).collect();
        endpoints
            .into_iter()
            .for_each(|(key, endpoint)| self.put(now, router, Some(key), endpoint));
    }

    /// Takes an event before the router does.
    pub(crate) fn handle_event(
        &mut self,
        now: Now,
        router: &mut Router,
        from: LinkId,
        event: &LinkEvent,
    ) {
        let mut retract = |link| router.retract_link(now, link);
        match event {
            LinkEvent::Joined(link, queue) => {
                let client = Endpoint::new(*link, "A client", LinkProfile::new(Trust::Client));
                self.put(
                    now,
                    router,
                    None,
                    Endpoint { queue: Some(queue.clone()), row: from, ..client },
                );
            }
            LinkEvent::Down(link) => {
                let client = self.outlets.extract_if(link..=link, |_, outlet| outlet.key.is_none());
                client.for_each(|(link, _)| retract(link));
            }
            LinkEvent::Deserted => {
                let clients = self.outlets.extract_if(.., |_, outlet| outlet.key.is_none());
                clients.for_each(|(link, _)| retract(link));
            }
            _ => {}
        }
    }

    /// Counts an event that came by `link`.
    pub(crate) fn note_received(&mut self, link: Option<LinkId>, outcome: Result<(), Ignored>) {
        if let Some(outlet) = link.and_then(|link| self.outlets.get(&link)) {
            self.traffic.entry(outlet.endpoint.row).or_default().received += 1;
            outlet
                .endpoint
                .sink
                .iter()
                .zip(outcome.err())
                .for_each(|(sink, why)| sink.note_ignored(why));
        }
    }

    /// Hands events to a link. If it had no room for some, gives its name.
    pub(crate) fn send(
        &mut self,
        now: Now,
        link: LinkId,
        events: Vec<OutboundEvent>,
    ) -> Option<&str> {
        let endpoint = &self.outlets.get(&link)?.endpoint;
        self.traffic.entry(endpoint.row).or_default().sent += events.len() as u64;
        if let Some(sink) = &endpoint.sink {
            sink.send(now.utc, events);
            return None;
        }
        self.busy.extend(events.iter().any(|outbound| outbound.event.is_urgent()).then_some(link));
        (!endpoint.queue.as_ref()?.push(events).is_empty()).then_some(&endpoint.name)
    }

    /// Ends a turn. It tells the router which queues are long.
    pub(crate) fn end_turn(&mut self, router: &mut Router) {
        let sinks = self.context.endpoints.iter().filter_map(|endpoint| endpoint.sink.as_ref());
        sinks.for_each(|sink| sink.note_picture(router.picture().live()));
        self.busy.retain(|link| {
            let queue = self.outlets.get(link).and_then(|outlet| outlet.endpoint.queue.as_ref());
            let is_busy = queue.is_some_and(|queue| queue.backlog() >= BUSY_QUEUE);
            router.handle_link_busy(*link, is_busy);
            is_busy
        });
    }

    /// Whether some queue is long, and must soon be looked at again.
    pub(crate) fn is_busy(&self) -> bool {
        !self.busy.is_empty()
    }

    pub(crate) fn rows(&self, router: &Router) -> Vec<LinkRow> {
        let row = |(key, endpoint): (&str, Endpoint)| {
            let link = endpoint.link;
            let Traffic { sent, received } = self.traffic.get(&link).copied().unwrap_or_default();
            let name = endpoint.name.strip_prefix("The ").unwrap_or(&endpoint.name);
            LinkRow {
                key: key.into(),
                name: crate::words::capitalised(name),
                state: match (endpoint.enabled, endpoint.is_serving || router.is_up(link)) {
                    (false, _) => LinkState::Off,
                    (true, false) => LinkState::Down,
                    (true, true) => LinkState::Up,
                },
                problems: endpoint.problems,
                sent,
                received,
                waiting: router.waiting_for(link),
            }
        };
        self.endpoints()
            .into_iter()
            .filter(|(_, endpoint)| endpoint.row == endpoint.link)
            .map(row)
            .collect()
    }

    /// The link of this type, if the node has it.
    pub(crate) fn get<L: Link>(&self) -> Option<&L> {
        self.running.iter().find_map(|(_, running)| running.link().downcast_ref())
    }

    pub(crate) fn details(&self) -> LinkDetails {
        let mut details = LinkDetails::default();
        self.running.iter().for_each(|(_, link)| link.add_status(&self.context, &mut details));
        details
    }

    pub(crate) async fn stop(self) {
        for (_, link) in self.running {
            link.stop().await;
        }
    }

    fn endpoints(&self) -> Vec<(&'static str, Endpoint)> {
        let of = |(key, link): &(&'static str, Box<dyn Running>)| {
            let key = *key;
            link.endpoints(&self.context).into_iter().map(move |endpoint| (key, endpoint))
        };
        self.running.iter().flat_map(of).collect()
    }

    fn put(
        &mut self,
        now: Now,
        router: &mut Router,
        key: Option<&'static str>,
        endpoint: Endpoint,
    ) {
        let (link, mut profile) = (endpoint.link, endpoint.profile);
        let new = || Outlet { endpoint: endpoint.clone(), key, is_listening: false };
        let outlet = self.outlets.entry(link).or_insert_with(new);
        // A task that was replaced cannot say that it is down.
        let is_kept = |old: &Queue| endpoint.queue.as_ref().is_some_and(|new| new.is_same(old));
        if !outlet.endpoint.queue.as_ref().is_none_or(is_kept) {
            router.handle_link_down(now, link);
        }
        if profile.catch_up == CatchUp::Backlog && !endpoint.is_running() {
            profile.catch_up = CatchUp::Picture;
        }
        let names = match &endpoint.upstream {
            Some(upstream) => (&*upstream.address, upstream.admission.tag.as_deref()),
            None => (endpoint.log_name.as_deref().or(key).unwrap_or_default(), None),
        };
        router.declare_link(now, link, profile, names);
        outlet.endpoint = endpoint;
        outlet.follow_mode(self.context.mode);
    }
}

impl Outlet {
    /// The router hands a link nothing that Listen forbids. This takes back what it handed over before.
    fn follow_mode(&mut self, mode: Mode) {
        let (Endpoint { queue, sink, profile, .. }, is_listening) =
            (&self.endpoint, mode == Mode::Listen);
        queue.iter().for_each(|queue| queue.set_listening(is_listening.then_some(profile.trust)));
        if !std::mem::replace(&mut self.is_listening, is_listening) && is_listening {
            sink.iter().for_each(|sink| sink.recall());
        }
    }
}
