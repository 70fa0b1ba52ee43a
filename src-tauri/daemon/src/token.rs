//! `picketd token`: who may use the gateway. A running node follows each change within a second.

use std::time::Duration;

use anyhow::Result;
use picket_cot::Timestamp;
use picket_node::{PathOptions, access::Access};

use crate::print;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Print a new token, once; only its hash is stored
    New {
        /// Whose it is
        name: String,
        /// How long it works, such as 90s, 30m, 12h or 7d [default: until it is revoked]
        #[arg(long, value_name = "TIME", value_parser = lifetime)]
        expires: Option<Duration>,
    },
    /// Print each token's name, when it was made and when it expires
    List,
    /// Revoke a token, which ends its streams
    Revoke {
        /// Whose it is
        name: String,
    },
}

pub(crate) fn token(options: PathOptions, command: Command) -> Result<()> {
    let access = Access::new(options.resolve()?);
    match command {
        Command::New { name, expires } => print(&access.new_token(&name, expires)?),
        Command::List => access.tokens()?.into_iter().try_for_each(|token| {
            let expires = token
                .expires
                .map_or("never".into(), |time| Timestamp::from_millis(time).to_string());
            print(&format!("{}\t{}\t{expires}", token.name, Timestamp::from_millis(token.created)))
        }),
        Command::Revoke { name } => Ok(access.revoke_token(&name)?),
    }
}

fn lifetime(text: &str) -> Result<Duration, &'static str> {
    let mut units = [('s', 1), ('m', 60), ('h', 60 * 60), ('d', 24 * 60 * 60)].into_iter();
    let seconds = units.find_map(|(unit, seconds)| {
        Some(seconds * u64::from(text.strip_suffix(unit)?.parse::<u32>().ok()?))
    });
    seconds.map(Duration::from_secs).ok_or("give a number and a unit, such as 12h or 7d")
}
