//! Drives the client of one radio, across its connections.

use std::{sync::Arc, time::Duration};

use picket_core::{Backoff, Class, Source};
use picket_radio::{ChangeError, Client, Options, Output};
use tokio::{
    sync::{mpsc, oneshot},
    time::{sleep, sleep_until},
};
use tracing::{info, warn};

use super::{
    Address, RadioLink, Request,
    connection::{self, Ended},
};
use crate::{Clock, LinkEvent, LinkIo, RunResult};

/// Reads or writes that may wait. A client writes far fewer before it needs an answer.
const CAPACITY: usize = 64;

const STATUS_INTERVAL: Duration = Duration::from_millis(500);

struct Task<'a> {
    address: Address,
    label: Arc<str>,
    io: LinkIo<Options, RadioLink>,
    requests: &'a mut mpsc::Receiver<Request>,
    asker: Option<oneshot::Sender<Result<(), ChangeError>>>,
    client: Client,
    clock: Clock,
    is_ready: bool,
    is_up: bool,
}

pub(super) async fn run(
    address: Address,
    io: LinkIo<Options, RadioLink>,
    requests: &mut mpsc::Receiver<Request>,
) -> RunResult {
    let (mut clock, label) = (Clock::default(), format!("Radio {}", address.name()).into());
    let client = Client::new(clock.now().instant, io.config.borrow().clone(), getrandom::u64()?);
    let mut task = Task {
        address,
        label,
        io,
        requests,
        asker: None,
        client,
        clock,
        is_ready: false,
        is_up: false,
    };
    let mut backoff = Backoff::jittered(Duration::from_secs(1), Duration::from_secs(10));
    loop {
        let problem = task.connect().await.to_string();
        let before =
            task.io.status.send_replace(RadioLink { radio: None, problem: Some(problem.clone()) });
        if before.problem.as_ref() != Some(&problem) {
            warn!("{}: {problem}", task.label);
        }
        if before.radio.is_some() {
            backoff.reset();
        }
        task.client.handle_disconnected();
        task.report().await;
        let mut wait = std::pin::pin!(sleep(backoff.next_wait()));
        // A request that is dropped is told that there is no radio.
        while tokio::select! { () = &mut wait => false, Some(_) = task.requests.recv() => true } {}
    }
}

impl Task<'_> {
    async fn connect(&mut self) -> Ended {
        let ((writer, writes), (reads, mut reader)) =
            (mpsc::channel(CAPACITY), mpsc::channel(CAPACITY));
        let address = self.address.clone();
        let mut connection = std::pin::pin!(connection::run(&address, writes, reads));
        let mut ticks = crate::ticks(STATUS_INTERVAL);
        self.client.handle_connected(self.clock.now().instant);
        loop {
            while let Some(message) = self.client.poll_transmit() {
                if let Err(mpsc::error::TrySendError::Full(_)) = writer.try_send(message) {
                    return Ended::Silent;
                }
            }
            self.report().await;
            let wake = self.clock.to_system(self.client.poll_timeout());
            tokio::select! {
                // Listen is heard before anything more is sent.
                biased;
                Ok(()) = self.io.config.changed() => {
                    let options = self.io.config.borrow_and_update().clone();
                    self.client.configure(self.clock.now(), options)
                }
                ended = &mut connection => return ended,
                _ = ticks.tick() => match self.client.is_silent(self.clock.now().instant) {
                    true => return Ended::Silent,
                    false => self.publish(),
                },
                () = sleep_until(wake.into()) => self.client.handle_timeout(self.clock.now()),
                Some((change, asker)) = self.requests.recv() => match self.client.change(self.clock.now(), change) {
                    Ok(()) => self.asker = Some(asker),
                    refusal => drop(asker.send(refusal)),
                },
                Some(read) = reader.recv() => match address {
                    Address::Ble(_) => self.client.handle_message(self.clock.now(), &read),
                    _ => self.client.handle_bytes(self.clock.now(), &read),
                },
                outbound = self.io.queue.pop(), if self.is_up => self.client.send(self.clock.now(), outbound),
            }
        }
    }

    /// Tells the node what the client has for it.
    async fn report(&mut self) {
        let link = self.io.link;
        let state = (self.client.is_ready(), self.client.can_send());
        // Also when it will only receive, so that the node knows its channel before its events.
        if state != (self.is_ready, self.is_up) {
            (self.is_ready, self.is_up) = state;
            self.publish();
            // What matters is in the log, and the router queues that again.
            self.io.queue.clear();
            let news = if self.is_up {
                vec![LinkEvent::Up(link), LinkEvent::Empty(link)]
            } else {
                vec![LinkEvent::Down(link)]
            };
            for event in news {
                self.io.events.send(event).await;
            }
        }
        while let Some(output) = self.client.poll_output() {
            match output {
                Output::Received(event, delay) => {
                    let source = Source {
                        delay,
                        ..Source::new(Class::Open, Some(link), self.label.clone())
                    };
                    self.io.events.send(LinkEvent::Received(event, source)).await
                }
                Output::Sent(outbound, outcome) => {
                    self.io.events.sent(outbound, outcome.map(|()| self.label.clone())).await
                }
                Output::Changed(outcome) => {
                    self.publish();
                    let _ = self.asker.take().map(|asker| asker.send(outcome));
                }
                _ => {}
            }
        }
    }

    fn publish(&mut self) {
        let Some(radio) = self.client.state(self.clock.now().instant) else {
            return self.io.status.send_modify(|status| status.radio = None);
        };
        if self.io.status.borrow().radio.is_none() {
            info!(
                name = radio.name,
                firmware = radio.firmware,
                channel = radio.channel,
                "{}: connected",
                self.label
            );
        }
        crate::publish(&self.io.status, RadioLink { radio: Some(radio), problem: None });
    }
}
