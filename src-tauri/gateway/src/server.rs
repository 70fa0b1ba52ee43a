//! Keeps the ports open, and bounds what each connection may hold.

use std::{
    collections::HashMap,
    net::{IpAddr, SocketAddr},
    sync::{Arc, Weak, atomic::Ordering::Relaxed},
    time::{Duration, Instant},
};

use axum::{Router, extract::Request};
use hyper::{
    body::Incoming,
    server::conn::http1,
    service::{Service as _, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use picket_core::LinkId;
use picket_links::{LinkEvent, Port, RunResult, addresses_of, lan::Ingest};
use picket_trust::tls;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
    sync::{OwnedSemaphorePermit, Semaphore},
    task::JoinSet,
    time::timeout,
};
use tokio_rustls::TlsAcceptor;
use tracing::{info, warn};

use crate::{
    Config,
    limit::Caller,
    routes,
    service::{Ports, Service, now},
};

/// How often a port that failed is tried again, and old events are removed.
const TICK: Duration = Duration::from_secs(1);

/// Connections open at once, streams included: in all, and from one address that is not a proxy.
const MAX_CONNECTIONS: usize = 512;
const MAX_CONNECTIONS_PER_ADDRESS: usize = 256;

/// Time limit for the TLS handshake and for each request's headers. It is also the idle limit.
const HEADER_LIMIT: Duration = Duration::from_secs(10);
const HEADER_BYTES: usize = 32 * 1024;

/// After this time, a connection that is not a stream is asked to close. After twice this time, it
/// is dropped.
const CONNECTION_LIFETIME: Duration = Duration::from_secs(120);

pub(crate) struct Server {
    service: Arc<Service>,
    router: Router,
    port: Port,
    ingest: Ingest,
    permits: Arc<Semaphore>,
    /// The permits that each address holds.
    holders: HashMap<IpAddr, Vec<Weak<OwnedSemaphorePermit>>>,
    connections: JoinSet<()>,
}

impl Server {
    pub(crate) fn new(service: Arc<Service>) -> Self {
        let mut server = Self {
            router: routes::router(service.clone()),
            port: Port::default(),
            ingest: Ingest::new(service.events.clone()),
            permits: Arc::new(Semaphore::new(MAX_CONNECTIONS)),
            holders: HashMap::new(),
            connections: JoinSet::new(),
            service,
        };
        server.follow();
        server
    }

    pub(crate) async fn run(mut self) -> RunResult {
        let (mut config, mut up) = (self.service.config.clone(), false);
        let mut ticks = picket_links::ticks(TICK);
        loop {
            if std::mem::replace(&mut up, self.port.address().is_some()) != up {
                self.service
                    .events
                    .send(if up {
                        LinkEvent::Up(LinkId::STREAM)
                    } else {
                        LinkEvent::Down(LinkId::STREAM)
                    })
                    .await;
            }
            tokio::select! {
                Ok(()) = config.changed() => self.follow(),
                _ = ticks.tick() => self.tick(),
                Some(_) = self.connections.join_next() => {}
                (stream, peer) = self.port.accept() => self.admit(stream, peer),
            }
        }
    }

    fn tick(&mut self) {
        self.follow();
        self.service.journal.expire(now());
        self.service.limiter.forget_idle();
        self.holders.retain(|_, permits| permits.iter().any(|permit| permit.strong_count() > 0));
    }

    fn follow(&mut self) {
        let Config { http, identity, udp, multicast, lan, firebase, .. } =
            self.service.config.borrow().clone();
        self.port.follow(http);
        self.ingest.follow(udp, multicast && !lan);
        let (before, http) = (self.service.ports.borrow().clone(), self.port.address());
        let scheme = if identity.is_some() { "https" } else { "http" };
        let urls = |http: SocketAddr| {
            let hosts = addresses_of(http)
                .into_iter()
                .chain(http.ip().is_unspecified().then(|| "127.0.0.1".into()));
            hosts
                .filter_map(|host| {
                    Some(format!("{scheme}://{}", SocketAddr::new(host.parse().ok()?, http.port())))
                })
                .collect()
        };
        let ports = Ports {
            http,
            urls: http.map(urls).unwrap_or_default(),
            udp: self.ingest.address(),
            multicast: multicast && (lan || self.ingest.hears_multicast()),
            problem: self.port.problem("http under [gateway]").or(self.ingest.problem()),
            bad_datagrams: self.ingest.refused(),
            since: if http == before.http { before.since } else { Instant::now() },
        };
        if let Some(problem) = ports.problem.as_ref().filter(|_| ports.problem != before.problem) {
            warn!("gateway: {problem}");
        }
        if let Some(udp) = ports.udp.filter(|_| ports.udp != before.udp) {
            info!("gateway: taking datagrams on {udp}");
        }
        picket_links::publish(&self.service.ports, ports);
        if http != before.http {
            self.connections.abort_all();
            match http {
                Some(http) => info!("gateway: serving {scheme}://{http}"),
                None => self.service.journal.clear(),
            }
            if http.is_some() && firebase.is_some_and(|firebase| firebase.uids.is_empty()) {
                warn!(
                    "gateway: every user of the Firebase project is let in, anonymous ones too; set firebase_uids"
                );
            }
            if self.service.status().exposed {
                warn!(
                    "gateway: plain HTTP beyond this computer lets others read tokens and positions; set cert_file and key_file"
                );
            }
        }
    }

    fn admit(&mut self, stream: TcpStream, peer: SocketAddr) {
        let config = self.service.config.borrow();
        let held = self.holders.entry(peer.ip()).or_default();
        held.retain(|permit| permit.strong_count() > 0);
        let has_room =
            held.len() < MAX_CONNECTIONS_PER_ADDRESS || config.proxies.contains(&peer.ip());
        let Some(permit) =
            self.permits.clone().try_acquire_owned().ok().filter(|_| has_room).map(Arc::new)
        else {
            self.service.counts.limited.fetch_add(1, Relaxed);
            return;
        };
        held.push(Arc::downgrade(&permit));
        let (caller, router) = (Caller { peer, _permit: permit }, self.router.clone());
        let tls = config.identity.as_ref().map(|identity| tls::server(identity, None));
        self.connections.spawn(async move {
            match tls {
                None => serve(stream, caller, router).await,
                Some(Ok(tls)) => {
                    if let Ok(Ok(stream)) =
                        timeout(HEADER_LIMIT, TlsAcceptor::from(Arc::new(tls)).accept(stream)).await
                    {
                        serve(stream, caller, router).await;
                    }
                }
                Some(Err(cause)) => warn!("gateway: its certificate cannot be used: {cause}"),
            }
        });
    }
}

async fn serve(
    stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
    caller: Caller,
    router: Router,
) {
    let router = TowerToHyperService::new(router);
    let answer = service_fn(move |mut request: Request<Incoming>| {
        request.extensions_mut().insert(caller.clone());
        // A base URL that was typed with a trailing slash gives `//v1/…`.
        let target = request
            .uri()
            .path_and_query()
            .map(|target| target.as_str())
            .filter(|target| target.starts_with("//"));
        if let Some(Ok(single)) =
            target.map(|target| format!("/{}", target.trim_start_matches('/')).parse())
        {
            *request.uri_mut() = single;
        }
        router.call(request)
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(HEADER_LIMIT).max_buf_size(HEADER_BYTES);
    let mut connection =
        std::pin::pin!(builder.serve_connection(TokioIo::new(stream), answer).with_upgrades());
    if timeout(CONNECTION_LIFETIME, connection.as_mut()).await.is_err() {
        connection.as_mut().graceful_shutdown();
        // The connection is over, so an error needs no handling.
        let _ = timeout(CONNECTION_LIFETIME, connection).await;
    }
}
