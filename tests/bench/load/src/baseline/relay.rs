//! A relay that copies bytes.

use std::sync::Arc;

use anyhow::Result;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::broadcast,
};

const READ_BYTES: usize = 32 * 1024;

/// Reads that may wait for the slowest client: all of any burst.
const BACKLOG: usize = 16 * 1024;

/// A read, and the client that it came from.
type Read = (usize, Arc<[u8]>);

pub(super) async fn serve(listener: TcpListener) -> Result<()> {
    let reads = broadcast::Sender::new(BACKLOG);
    for client in 0.. {
        tokio::spawn(copy(client, listener.accept().await?.0, reads.clone()));
    }
    Ok(())
}

async fn copy(client: usize, mut socket: TcpStream, reads: broadcast::Sender<Read>) -> Result<()> {
    socket.set_nodelay(true)?;
    let (mut buffer, mut all) = (vec![0; READ_BYTES], reads.subscribe());
    loop {
        tokio::select! {
            length = socket.read(&mut buffer) => match length? {
                0 => return Ok(()),
                length => drop(reads.send((client, buffer[..length].into()))?),
            },
            read = all.recv() => match read? {
                (from, _) if from == client => {}
                (_, bytes) => socket.write_all(&bytes).await?,
            },
        }
    }
}
