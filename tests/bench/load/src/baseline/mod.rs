//! Servers that do the least that could pass for each job.

mod broadcast;
mod forward;
mod relay;

use std::{net::SocketAddr, path::PathBuf};

use anyhow::Result;
use tokio::net::TcpListener;

#[derive(clap::Subcommand)]
pub(crate) enum Server {
    /// Copy what each client sends to all the others, without parsing it
    Relay { listen: SocketAddr },
    /// Pass each body that is posted to every WebSocket client
    Broadcast { listen: SocketAddr },
    /// Be one of a chain over QUIC, whose first signs each event and whose others check that
    Forward {
        /// For QUIC, and for the TAK stream at either end of the chain
        listen: SocketAddr,
        /// Where the chain's members leave their certificates for each other
        folder: PathBuf,
        #[arg(long)]
        first: bool,
        /// The next of the chain, which must be running
        #[arg(long)]
        next: Option<SocketAddr>,
    },
}

impl Server {
    #[tokio::main]
    pub(crate) async fn run(self) -> Result<()> {
        match self {
            Self::Relay { listen } => relay::serve(ready(listen).await?).await,
            Self::Broadcast { listen } => broadcast::serve(ready(listen).await?).await,
            Self::Forward { listen, folder, first, next } => {
                let hop = forward::Hop::open(listen, &folder, next).await?;
                hop.serve(ready(listen).await?, first).await
            }
        }
    }
}

async fn ready(address: SocketAddr) -> Result<TcpListener> {
    let listener = TcpListener::bind(address).await?;
    println!("ready");
    Ok(listener)
}
