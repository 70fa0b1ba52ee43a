//! The two ends of a measured path. They parse nothing, so that they leave the cores to the server.

use std::{
    net::SocketAddr,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use memchr::memmem;
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
    time::timeout,
};

use crate::samples::Sample;

/// A path on which nothing comes for this long has lost something.
const TIMEOUT: Duration = Duration::from_secs(60);

const READ_BYTES: usize = 256 * 1024;

/// Digits in a label, after its run's prefix.
const DIGITS: usize = 7;

/// The number of the event that is sent until the path carries it.
pub(crate) const PROBE: usize = 10usize.pow(DIGITS as u32) - 1;

/// Where events go in, and where they come out.
#[derive(Clone, clap::Args)]
pub(crate) struct Path {
    /// A TAK stream, or a gateway with --inject
    #[arg(long)]
    pub(crate) into: SocketAddr,
    /// A TAK stream, or a gateway with --stream
    #[arg(long)]
    out: SocketAddr,
    /// Post each event by HTTP, with this token
    #[arg(long)]
    inject: Option<String>,
    /// Read a WebSocket, with this token
    #[arg(long)]
    stream: Option<String>,
}

/// Names the `number`th event of this run, apart from those that a server kept from earlier ones.
pub(crate) fn label(number: usize) -> String {
    format!("{}{number:0DIGITS$}", prefix())
}

fn prefix() -> String {
    format!("~{}~", std::process::id())
}

impl Path {
    pub(crate) async fn sender(&self) -> Result<Sender> {
        Ok(Sender { socket: connect(self.into).await?, token: self.inject.clone() })
    }

    /// Connects `count` receivers, and waits until the path reaches them all.
    pub(crate) async fn receivers(&self, count: usize) -> Result<Vec<Receiver>> {
        let mut receivers = Vec::new();
        for _ in 0..count {
            receivers.push(Receiver::connect(self.out, self.stream.as_deref()).await?);
        }
        let mut sender = self.sender().await?;
        let probing = async {
            loop {
                sender.send(&Sample::Track.write(PROBE, &label(PROBE))).await?;
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
        };
        let hearing = async {
            for receiver in &mut receivers {
                receiver.wait_for(PROBE).await?;
            }
            anyhow::Ok(())
        };
        tokio::select! {
            failed = probing => return failed,
            heard = hearing => heard.context("the path is not open")?,
        }
        Ok(receivers)
    }

    pub(crate) fn is_http(&self) -> bool {
        self.inject.is_some()
    }
}

pub(crate) struct Sender {
    socket: BufReader<TcpStream>,
    token: Option<String>,
}

impl Sender {
    /// On a stream, `events` may be many.
    pub(crate) async fn send(&mut self, events: &str) -> Result<()> {
        let Some(token) = &self.token else { return self.write(events).await };
        let request = format!(
            "POST /v1/tak/inject HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer {token}\r\nContent-Length: {}\r\n\r\n{events}",
            events.len()
        );
        self.socket.write_all(request.as_bytes()).await?;
        let length = read_head(&mut self.socket, "200").await?;
        self.socket.read_exact(&mut vec![0; length]).await?;
        Ok(())
    }

    /// Whatever a server sends back is thrown away, so that it never has to queue it.
    async fn write(&mut self, events: &str) -> Result<()> {
        let (mut reader, mut writer) = self.socket.get_mut().split();
        let mut sink = tokio::io::sink();
        tokio::select! {
            biased;
            written = writer.write_all(events.as_bytes()) => Ok(written?),
            _ = tokio::io::copy(&mut reader, &mut sink) => anyhow::bail!("the server has closed"),
        }
    }

    /// Throws away what the server sends, for a while.
    pub(crate) async fn rest(&mut self, pause: Duration) {
        let _ = timeout(pause, tokio::io::copy(&mut self.socket, &mut tokio::io::sink())).await;
    }
}

pub(crate) struct Receiver {
    socket: BufReader<TcpStream>,
    prefix: memmem::Finder<'static>,
    /// The end of the last read, which may hold part of a label, and then the next.
    bytes: Vec<u8>,
    pub(crate) total_bytes: usize,
}

impl Receiver {
    async fn connect(address: SocketAddr, token: Option<&str>) -> Result<Self> {
        let mut socket = connect(address).await?;
        if let Some(token) = token {
            let request = format!(
                "GET /v1/tak/stream?token={token} HTTP/1.1\r\nHost: bench\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
            );
            socket.write_all(request.as_bytes()).await?;
            read_head(&mut socket, "101").await?;
        }
        let prefix = memmem::Finder::new(&prefix()).into_owned();
        Ok(Self { socket, prefix, bytes: Vec::with_capacity(READ_BYTES), total_bytes: 0 })
    }

    /// Reads once, and tells `arrived` the number in each label. One event may show its own twice.
    pub(crate) async fn read(&mut self, mut arrived: impl FnMut(usize, Instant)) -> Result<()> {
        let length = self.prefix.needle().len() + DIGITS;
        self.bytes.drain(..self.bytes.len().saturating_sub(length - 1));
        let read = timeout(TIMEOUT, self.socket.read_buf(&mut self.bytes)).await??;
        ensure!(read > 0, "the server has closed");
        self.total_bytes += read;
        let now = Instant::now();
        for at in self.prefix.find_iter(&self.bytes) {
            if let Some(digits) = self.bytes.get(at + length - DIGITS..at + length) {
                arrived(str::from_utf8(digits)?.parse()?, now);
            }
        }
        Ok(())
    }

    pub(crate) async fn wait_for(&mut self, wanted: usize) -> Result<Instant> {
        let mut found = None;
        loop {
            self.read(|number, at| found = found.or((number == wanted).then_some(at))).await?;
            if let Some(at) = found {
                return Ok(at);
            }
        }
    }
}

async fn connect(address: SocketAddr) -> Result<BufReader<TcpStream>> {
    let socket =
        TcpStream::connect(address).await.with_context(|| format!("cannot reach {address}"))?;
    socket.set_nodelay(true)?;
    Ok(BufReader::new(socket))
}

/// Reads the head of an HTTP answer, and gives the length of its body.
async fn read_head(socket: &mut BufReader<TcpStream>, status: &str) -> Result<usize> {
    let mut head = String::new();
    while socket.read_line(&mut head).await? > "\r\n".len() {}
    ensure!(head.split(' ').nth(1) == Some(status), "the answer is {head}");
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
    Ok(length.unwrap_or("0").parse()?)
}
