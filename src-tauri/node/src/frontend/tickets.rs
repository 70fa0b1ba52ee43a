//! Who may use the console: the codes in its one-time links, and the tokens that they are traded for.

use std::{
    net::SocketAddr,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use picket_core::TtlCache;
use sha2::{Digest, Sha256};

use crate::{
    api::{Failure, FailureCode},
    secrets,
};

/// Time enough to set up a tunnel.
const CODE_LIFETIME: Duration = Duration::from_secs(10 * 60);

/// A token lasts this long after its latest call.
const TOKEN_LIFETIME: Duration = Duration::from_hours(24);

/// Codes, and apart from them tokens. Beyond this many, the oldest stop working.
const CAPACITY: usize = 32;

/// Only hashes are kept, so the time of a lookup gives nothing away.
type Hashes = TtlCache<[u8; 32], ()>;

/// They last only as long as the program runs.
#[derive(Debug)]
pub(super) struct Tickets(Mutex<State>);

#[derive(Debug)]
struct State {
    /// Where the console listens, or why it does not.
    console: Result<SocketAddr, Failure>,
    codes: Hashes,
    tokens: Hashes,
}

impl Default for Tickets {
    fn default() -> Self {
        let off =
            "the console is off; add a [console] section to the settings, and start Picket again";
        Self(Mutex::new(State {
            console: Err(Failure::new(FailureCode::Settings, off)),
            codes: Hashes::new(CODE_LIFETIME, CAPACITY),
            tokens: Hashes::new(TOKEN_LIFETIME, CAPACITY),
        }))
    }
}

impl Tickets {
    pub(super) fn set_console(&self, console: Result<SocketAddr, Failure>) {
        self.state().console = console;
    }

    /// A link that opens the page once. A browser does not send what follows the `#`.
    pub(super) fn new_link(&self, now: Instant) -> Result<String, Failure> {
        let (mut state, code) = (self.state(), new_secret()?);
        let address = state.console.clone()?;
        state.codes.insert(now, hash(&code), ());
        Ok(format!("http://{address}/#{code}"))
    }

    /// Trades the code of a link for a token.
    pub(super) fn redeem(&self, now: Instant, code: &str) -> Result<String, Failure> {
        let (mut state, code, token) = (self.state(), hash(code), new_secret()?);
        let is_valid = state.codes.get(now, &code).is_some();
        state
            .codes
            .remove(&code)
            .filter(|()| is_valid)
            .ok_or_else(|| refused("This link has been used, or is too old."))?;
        state.tokens.insert(now, hash(&token), ());
        Ok(token)
    }

    pub(super) fn check(&self, now: Instant, token: &str) -> Result<(), Failure> {
        let (mut state, token) = (self.state(), hash(token));
        state.tokens.get(now, &token).ok_or_else(|| refused("This page is not signed in."))?;
        state.tokens.insert(now, token, ());
        Ok(())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn new_secret() -> Result<String, Failure> {
    Ok(hex::encode(*secrets::random()?))
}

fn hash(secret: &str) -> [u8; 32] {
    Sha256::digest(secret).into()
}

fn refused(why: &str) -> Failure {
    Failure::new(FailureCode::WrongLogin, format!("{why} Run `picketd console` for a new link."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_works_once_and_for_ten_minutes_and_a_token_while_it_is_used() {
        let (tickets, now) = (Tickets::default(), Instant::now());
        tickets.set_console(Ok(([127, 0, 0, 1], 1).into()));
        let code = || tickets.new_link(now).unwrap().split_once('#').unwrap().1.to_owned();
        let (used, late) = (code(), code());
        assert!(tickets.check(now, &used).is_err(), "a code is no token");
        let token = tickets.redeem(now + Duration::from_secs(599), &used).unwrap();
        assert!(tickets.redeem(now, &used).is_err());
        assert!(tickets.redeem(now + Duration::from_secs(601), &late).is_err());

        let works_after = |hours| tickets.check(now + Duration::from_hours(hours), &token).is_ok();
        assert_eq!([20, 40, 65].map(works_after), [true, true, false]);
    }
}
