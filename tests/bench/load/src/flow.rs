//! Sends events along a path, and fails unless every one reaches every receiver.

use std::{
    cell::RefCell,
    fs,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use futures_util::future::try_join_all;
use picket_cot::{Event, view::GatewayEvent};
use serde_json::{Value, json};
use tokio::{sync::watch, time::sleep_until};

use crate::{
    ends::{Path, Receiver, Sender, label},
    quantile,
    samples::{self, Sample},
};

/// Requests that are under way at once.
const HTTP_CONNECTIONS: usize = 8;

/// Events in one write to a stream.
const EVENTS_PER_WRITE: usize = 100;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    path: Path,
    #[arg(long, value_enum, default_value = "position")]
    sample: Sample,
    #[arg(long)]
    events: usize,
    /// How many things they are about; each about its own unless this is given
    #[arg(long)]
    subjects: Option<usize>,
    #[arg(long, default_value_t = 1)]
    receivers: usize,
    /// Events a second; as fast as they are taken unless this is given
    #[arg(long)]
    rate: Option<u32>,
    /// The most events that may be on their way to the first receiver
    #[arg(long)]
    window: Option<usize>,
    /// Send the gateway's JSON, for a baseline that only passes it on
    #[arg(long)]
    ready_made: bool,
    /// Also give the CPU time that this process spends on each event
    #[arg(long)]
    watch: Option<u32>,
}

struct Flow {
    options: Options,
    events: Vec<String>,
    /// When each left. Senders take turns at this, and so share the events between them.
    sent: RefCell<Vec<Instant>>,
    /// How many the first receiver has.
    delivered: watch::Sender<usize>,
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn run(options: Options) -> Result<Value> {
    let (path, watched) = (options.path.clone(), options.watch);
    let mut receivers = path.receivers(options.receivers).await?;
    let connections = if path.is_http() { HTTP_CONNECTIONS } else { 1 };
    let mut senders = try_join_all((0..connections).map(|_| path.sender())).await?;
    let flow = Flow::new(options)?;

    let (start, cpu_before) = (Instant::now(), cpu_time(watched)?);
    let sending = try_join_all(senders.iter_mut().map(|sender| flow.send(sender, start)));
    let receiving = receivers.iter_mut().enumerate();
    let receiving = try_join_all(receiving.map(|(index, end)| flow.receive(end, index == 0)));
    let latencies = tokio::select! {
        Err(failure) = sending => return Err(failure),
        latencies = receiving => latencies?,
    };
    let (elapsed, cpu) = (start.elapsed(), cpu_time(watched)?.saturating_sub(cpu_before));

    let (count, mut latencies) = (flow.events.len() as f64, latencies.concat());
    Ok(json!({
        "per_second": count / elapsed.as_secs_f64(),
        "median_ms": quantile(&mut latencies, 0.5),
        "p99_ms": quantile(&mut latencies, 0.99),
        "cpu_us": cpu.as_secs_f64() * 1e6 / count,
    }))
}

impl Flow {
    fn new(options: Options) -> Result<Self> {
        let write = |number| {
            let subject = options.subjects.map_or(number, |subjects| number % subjects);
            let xml = options.sample.write(subject, &label(number));
            if !options.ready_made {
                return Ok(xml);
            }
            let event = Event::from_xml(&xml)?;
            Ok(serde_json::to_string(&GatewayEvent::new(&event, samples::now()))?)
        };
        let events = (0..options.events).map(write).collect::<Result<_>>()?;
        Ok(Self { options, events, sent: RefCell::default(), delivered: watch::Sender::new(0) })
    }

    async fn send(&self, sender: &mut Sender, start: Instant) -> Result<()> {
        let Options { path, rate, window, .. } = &self.options;
        let window = window.unwrap_or(self.events.len());
        let batch = if path.is_http() || rate.is_some() { 1 } else { EVENTS_PER_WRITE.min(window) };
        let (mut delivered, next) = (self.delivered.subscribe(), || self.sent.borrow().len());
        while next() < self.events.len() {
            let first = next();
            let end = self.events.len().min(first + batch);
            if let Some(rate) = rate {
                sleep_until((start + Duration::from_secs(1) * first as u32 / *rate).into()).await;
            }
            delivered.wait_for(|delivered| end <= delivered + window).await?;
            if first == next() {
                self.sent.borrow_mut().resize(end, Instant::now());
                sender.send(&self.events[first..end].concat()).await?;
            }
        }
        Ok(())
    }

    /// Gives each event's latency, in milliseconds.
    async fn receive(&self, receiver: &mut Receiver, paces: bool) -> Result<Vec<f64>> {
        let total = self.events.len();
        let (mut missing, mut latencies) = (vec![true; total], Vec::with_capacity(total));
        while latencies.len() < total {
            let read = receiver.read(|number, at| {
                if missing.get_mut(number).is_some_and(std::mem::take) {
                    latencies.push((at - self.sent.borrow()[number]).as_secs_f64() * 1e3);
                }
            });
            read.await.with_context(|| format!("only {} of {total} came", latencies.len()))?;
            if paces {
                self.delivered.send_replace(latencies.len());
            }
        }
        Ok(latencies)
    }
}

/// Of all the threads of a process, to the nanosecond.
fn cpu_time(process: Option<u32>) -> Result<Duration> {
    let Some(process) = process else { return Ok(Duration::ZERO) };
    let mut total = Duration::ZERO;
    for thread in fs::read_dir(format!("/proc/{process}/task"))? {
        let figures = fs::read_to_string(thread?.path().join("schedstat"))?;
        total += Duration::from_nanos(figures.split(' ').next().unwrap_or_default().parse()?);
    }
    Ok(total)
}
