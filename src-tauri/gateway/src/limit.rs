//! Finds the client address of a request, and limits its request rate.

use std::{
    net::{IpAddr, SocketAddr},
    num::NonZeroU32,
    sync::{Arc, Mutex, PoisonError},
};

use axum::http::HeaderMap;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter, clock::Clock};
use tokio::sync::OwnedSemaphorePermit;

use crate::error::Error;

/// Maximum addresses tracked, each for up to a minute. Above this, the limiter is reset.
const MAX_ADDRESSES: usize = 65_536;

/// The far end of a connection. It counts as open for as long as a copy of this is kept.
#[derive(Clone, Debug)]
pub(crate) struct Caller {
    pub(crate) peer: SocketAddr,
    pub(crate) _permit: Arc<OwnedSemaphorePermit>,
}

impl Caller {
    /// The client's address. Behind trusted proxies, it is the last hop that is not a proxy.
    pub(crate) fn address(&self, headers: &HeaderMap, proxies: &[IpAddr]) -> IpAddr {
        let lines = headers
            .get_all("x-forwarded-for")
            .iter()
            .rev()
            .map(|line| line.to_str().unwrap_or_default());
        let forwarded = lines
            .flat_map(|line| line.rsplit(','))
            .map_while(|hop| hop.trim().parse::<IpAddr>().ok());
        let mut hops = [self.peer.ip()].into_iter().chain(forwarded);
        hops.find(|hop| !proxies.contains(hop)).unwrap_or(self.peer.ip())
    }
}

/// The rate limiter, and the rate that it was created with.
#[derive(Default)]
pub(crate) struct Limiter(Mutex<Option<(NonZeroU32, DefaultKeyedRateLimiter<IpAddr>)>>);

impl Limiter {
    pub(crate) fn check(&self, address: IpAddr, limit: NonZeroU32) -> Result<(), Error> {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        held.take_if(|(rate, limiter)| *rate != limit || limiter.len() > MAX_ADDRESSES);
        let (_, limiter) =
            held.get_or_insert_with(|| (limit, RateLimiter::keyed(Quota::per_minute(limit))));
        limiter.check_key(&address).map_err(|until| Error::TooFast {
            limit: limit.get(),
            seconds: until.wait_time_from(limiter.clock().now()).as_secs() + 1,
        })
    }

    pub(crate) fn forget_idle(&self) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .for_each(|(_, limiter)| limiter.retain_recent());
    }
}
