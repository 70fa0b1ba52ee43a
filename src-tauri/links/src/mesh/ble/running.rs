//! Bluetooth while its adapter works: scanning, advertising, dialling and answering.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use futures_util::{StreamExt, TryFutureExt, stream};
use picket_ble::{BleError, Device, Peripheral, Radio, Write};
use picket_mesh::{
    Rejection,
    ble::{Ending, LinkName, Power, Schedule},
};
use tokio::{
    sync::{mpsc, watch},
    task::{Id, JoinSet},
    time::sleep,
};
use tracing::{debug, info};

use super::{
    BleStatus, DesiredState, Shared,
    calling::{connect, hang_up},
    dialling::Candidates,
    pipe::{self, Ends, Outcome, Outlet},
    system::call,
};
use crate::supervisor::{joined, reap};

const TICK: Duration = Duration::from_secs(1);

/// How often the adapter is asked whether it is still on and advertising.
const CHECK_INTERVAL: Duration = Duration::from_secs(3);

/// How often an adapter that could not advertise is tried again.
const ADVERTISING_RETRY: Duration = Duration::from_secs(20);

/// The scan restarts this often, so that the system forgets devices that it no longer hears.
const SCAN_LENGTH: Duration = Duration::from_secs(30);

/// How often stale devices are removed from the system's cache during a scan. They can hide a node.
const SWEEP_INTERVAL: Duration = Duration::from_secs(10);

/// Maximum connections, proven or not. Few adapters support more.
const MAX_CONNECTIONS: usize = 7;

/// Chunks that may wait for one link: both its windows, at the smallest MTU.
const INBOX_CAPACITY: usize = 128;

struct Connected {
    device: String,
    /// If the other end dialled, where its writes go.
    inbox: Option<(LinkName, mpsc::Sender<Vec<u8>>)>,
}

impl Connected {
    /// A link ends when its inbox closes.
    fn end_if_caller(&mut self) {
        if let Some((_, inbox)) = &mut self.inbox {
            *inbox = mpsc::channel(1).0;
        }
    }
}

/// The peripheral, and what centrals write to it.
type Advertising = (Arc<Peripheral>, mpsc::Receiver<Write>);

struct Running<'a> {
    radio: Radio,
    shared: &'a Shared,
    schedule: Schedule,
    scanning_since: Option<Instant>,
    next_check: Instant,
    next_sweep: Instant,
    /// The peripheral, or the error and the time of the next try.
    peripheral: Result<Advertising, (Option<BleError>, Instant)>,
    candidates: Candidates,
    connections: BTreeMap<Id, Connected>,
    tasks: JoinSet<Outcome>,
    /// Calls to the system that the links must not wait for.
    system_calls: JoinSet<()>,
    /// Held while one device is being connected to, since an adapter dials one at a time.
    dialling: Arc<()>,
    stop: watch::Sender<()>,
}

/// Runs until the adapter fails, or the mesh no longer wants it.
pub(super) async fn run(
    radio: Radio,
    desired: &mut watch::Receiver<DesiredState>,
    status: &watch::Sender<BleStatus>,
    shared: &Shared,
) -> Result<(), BleError> {
    let (now, config) = (Instant::now(), desired.borrow().config.clone());
    let mut sightings = call(radio.sightings()).await?;
    info!("mesh: Bluetooth on {}", radio.name());
    let mut running = Running {
        radio,
        shared,
        schedule: Schedule::new(now, config.power),
        scanning_since: None,
        next_check: now,
        next_sweep: now + CHECK_INTERVAL,
        peripheral: Err((None, now)),
        candidates: Candidates::default(),
        connections: BTreeMap::new(),
        tasks: JoinSet::new(),
        system_calls: JoinSet::new(),
        dialling: Arc::default(),
        stop: watch::Sender::new(()),
    };
    // A connection that an earlier run left would keep the other end waiting on it.
    let remembered: Vec<_> = sightings.by_ref().take_until(sleep(TICK)).collect().await;
    for device in remembered {
        hang_up(&device).await;
        running.sight(device);
    }
    let (mut ticks, mut watched) = (crate::ticks(TICK), desired.clone());
    let is_unwanted = |desired: &DesiredState| {
        !desired.config.enabled || desired.config.adapter != config.adapter
    };
    let outcome = loop {
        let write = async { running.peripheral.as_mut().ok()?.1.recv().await };
        let unwanted = async { drop(watched.wait_for(is_unwanted).await) };
        tokio::select! {
            () = unwanted => break Ok(()),
            Some(write) = write => running.answer(write),
            Some(device) = sightings.next() => running.sight(device),
            Some(ended) = running.tasks.join_next_with_id() => running.ended(joined(ended)),
            _ = ticks.tick() => {
                let desired = desired.borrow().clone();
                match running.tick(&desired).await {
                    Ok(fresh) => drop(status.send_replace(fresh)),
                    Err(error) => break Err(error),
                }
            }
        }
    };
    running.close().await;
    outcome
}

impl Running<'_> {
    async fn tick(&mut self, desired: &DesiredState) -> Result<BleStatus, BleError> {
        let now = Instant::now();
        if self.next_check <= now {
            self.next_check = now + CHECK_INTERVAL;
            call(self.radio.check()).await?;
            self.advertise(now).await;
        }
        // A node that neither advertises nor scans would never join.
        let chosen = if desired.config.power == Power::Low && self.peripheral.is_err() {
            Power::Balanced
        } else {
            desired.config.power
        };
        let before = self.schedule.power();
        self.schedule.follow(now, chosen, desired.bridging);
        let overridden = desired.bridging && desired.config.power != Power::Full;
        if overridden && before != Power::Full {
            info!("mesh: Bluetooth is at full power, because this node is a bridge with peers");
        }
        self.scan(now).await?;
        self.sweep(now);
        self.dial(now, desired).await;
        Ok(BleStatus {
            adapter: Some(self.radio.name().into()),
            problem: None,
            advertising_problem: self
                .peripheral
                .as_ref()
                .err()
                .and_then(|(why, _)| why.as_ref())
                .map(BleError::to_string),
            scanning: self.scanning_since.is_some(),
            power: self.schedule.power(),
            overridden,
            links: desired.linked.len(),
        })
    }

    async fn advertise(&mut self, now: Instant) {
        let earlier = match &self.peripheral {
            Ok((peripheral, _))
                if call(async { Ok(peripheral.is_advertising().await) }).await != Ok(false) =>
            {
                return;
            }
            Err((_, retry)) if now < *retry => return,
            Ok(_) => None,
            Err((why, _)) => why.clone(),
        };
        // Centrals that were connected to the old peripheral must dial again.
        self.connections.values_mut().for_each(Connected::end_if_caller);
        self.peripheral = Err((None, now));
        let start = || call(Peripheral::start(&self.radio));
        // BlueZ now and then leaves a first registration unanswered.
        self.peripheral = match start().or_else(|_| start()).await {
            Ok((peripheral, writes)) => Ok((peripheral.into(), writes)),
            Err(why) => {
                if earlier.as_ref() != Some(&why) {
                    info!(
                        "mesh: Bluetooth cannot advertise, and so joins only those that it finds: {why}"
                    );
                }
                Err((Some(why), now + ADVERTISING_RETRY))
            }
        };
    }

    async fn scan(&mut self, now: Instant) -> Result<(), BleError> {
        let wanted = self.schedule.scans(now);
        if self.scanning_since.take_if(|since| !wanted || now >= *since + SCAN_LENGTH).is_some() {
            // It may have stopped by itself.
            let _ = call(self.radio.scan(false)).await;
        }
        if wanted && self.scanning_since.is_none() {
            match call(self.radio.scan(true)).await {
                Ok(()) => self.scanning_since = Some(now),
                // This happens while the adapter is connecting. The next tick tries again.
                Err(BleError::Other(why)) => debug!("mesh: Bluetooth cannot scan: {why}"),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn sweep(&mut self, now: Instant) {
        reap(&mut self.system_calls);
        if self.scanning_since.is_some() && self.next_sweep <= now {
            self.next_sweep = now + SWEEP_INTERVAL;
            let radio = self.radio.clone();
            self.system_calls.spawn(async move {
                if let Err(why) = call(radio.forget_stale()).await {
                    debug!("mesh: Bluetooth cannot forget a device: {why}");
                }
            });
        }
    }

    fn sight(&mut self, device: Device) {
        let goes_first = self.radio.goes_first(&device);
        let is_connected = |id: &str| self.connections.values().any(|it| it.device == id);
        self.candidates.sight(Instant::now(), device, goes_first, is_connected);
    }

    async fn dial(&mut self, now: Instant, desired: &DesiredState) {
        if self.schedule.power() == Power::Low
            || Arc::strong_count(&self.dialling) > 1
            || self.connections.len() >= MAX_CONNECTIONS
        {
            return;
        }
        for (device, recently_lost) in self.candidates.due(now, desired) {
            let id = device.id();
            if self.is_connected(&id) || !(recently_lost || self.scanning_since.is_some()) {
                continue;
            }
            match device.is_heard().await {
                None => self.candidates.forget(&id),
                Some(false) if !recently_lost || self.scanning_since.is_some() => {
                    self.candidates.postpone(now, &id)
                }
                Some(_) => {
                    let task = self.tasks.spawn(connect(
                        device,
                        self.dialling.clone(),
                        self.shared.clone(),
                        self.stop.subscribe(),
                    ));
                    self.connections.insert(task.id(), Connected { device: id, inbox: None });
                    return;
                }
            }
        }
    }

    fn answer(&mut self, Write { central, mtu, chunk }: Write) {
        let (Some((name, opens)), Ok((peripheral, _))) = (LinkName::of(&chunk), &self.peripheral)
        else {
            return;
        };
        let mut callers = self
            .connections
            .values()
            .filter_map(|found| Some((&found.device, found.inbox.as_ref()?)));
        match callers.find(|(_, (taken, _))| *taken == name) {
            // A full inbox loses a chunk, which is sent again.
            Some((device, (_, inbox))) if *device == central => return drop(inbox.try_send(chunk)),
            Some(_) => return,
            None if !opens => return,
            None => {}
        }
        // A central that opens a link has given up any earlier one, which this ends.
        let earlier = self.connections.values_mut().filter(|found| found.device == central);
        earlier.for_each(Connected::end_if_caller);
        if self.connections.len() < MAX_CONNECTIONS {
            let (inbox, mut chunks) = mpsc::channel(INBOX_CAPACITY);
            let chunks = stream::iter([chunk])
                .chain(stream::poll_fn(move |context| chunks.poll_recv(context)))
                .boxed();
            let ends = Ends {
                id: central.clone(),
                name,
                mtu,
                outlet: Outlet::Peripheral(peripheral.clone()),
                chunks,
            };
            let task =
                self.tasks.spawn(pipe::run(ends, self.shared.clone(), self.stop.subscribe()));
            self.connections
                .insert(task.id(), Connected { device: central, inbox: Some((name, inbox)) });
        }
    }

    fn ended(&mut self, finished: Option<(Id, Outcome)>) {
        let Some((task, outcome)) = finished else { return };
        let Some(Connected { device, inbox }) = self.connections.remove(&task) else { return };
        self.candidates.record_dial(Instant::now(), &device, &outcome);
        let Some(found) = self.candidates.get(&device).cloned() else { return };
        // Two devices that dialled each other share one connection. It must stay open when the
        // spare link ends. If the system hides addresses, any caller may be this device.
        let is_shared = self.is_connected(&device)
            || (outcome.ending == Rejection::Needless.into()
                && self.radio.goes_first(&found).is_none()
                && self.connections.values().any(|other| other.inbox.is_some()));
        if !is_shared && (inbox.is_none() || outcome.ending == Ending::Silent) {
            // Disconnecting can take seconds. Other links keep working, but no device is dialled.
            let turn = self.dialling.clone();
            self.system_calls.spawn(async move {
                hang_up(&found).await;
                drop(turn);
            });
        }
    }

    fn is_connected(&self, device: &str) -> bool {
        self.connections.values().any(|connected| connected.device == device)
    }

    /// The system keeps connections after a program ends, so each is ended here.
    async fn close(mut self) {
        self.stop.send_replace(());
        while self.tasks.join_next().await.is_some() {}
        while self.system_calls.join_next().await.is_some() {}
        let devices = self
            .connections
            .values()
            .filter_map(|connected| self.candidates.get(&connected.device));
        futures_util::future::join_all(devices.map(hang_up)).await;
        if self.scanning_since.is_some() {
            let _ = call(self.radio.scan(false)).await;
        }
    }
}
