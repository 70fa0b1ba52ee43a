//! A byte stream that reads and writes at the same time, so that a blocked write does not hide a
//! silent peer.

use std::{
    collections::VecDeque,
    future::poll_fn,
    io,
    pin::Pin,
    task::{Context, Poll, ready},
};

use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    net::TcpStream,
};

const READ_BYTES: usize = 32 * 1024;

pub(crate) trait Duplex: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Duplex for T {}

pub(crate) struct Wire {
    stream: Box<dyn Duplex>,
    /// Each write is flushed separately. Owners queue more only when these have been sent.
    writes: VecDeque<Vec<u8>>,
    /// Bytes of the first write that have been sent.
    written: usize,
    buffer: Box<[u8]>,
    /// The last read filled the buffer.
    is_flooded: bool,
}

impl Wire {
    pub(crate) fn new(stream: Box<dyn Duplex>) -> Self {
        let buffer = vec![0; READ_BYTES].into();
        Self { stream, writes: VecDeque::new(), written: 0, buffer, is_flooded: false }
    }

    pub(crate) fn write(&mut self, bytes: Vec<u8>) {
        self.writes.push_back(bytes);
    }

    /// How many writes have yet to go.
    pub(crate) fn backlog(&self) -> usize {
        self.writes.len()
    }

    /// Waits for a read, and returns its bytes. Returns no bytes when all writes have finished. The
    /// end of the stream is an error. Cancelling the wait loses nothing.
    pub(crate) async fn next(&mut self) -> io::Result<&[u8]> {
        // A flood is always ready, and would keep the runtime from noticing any other socket.
        if std::mem::take(&mut self.is_flooded) {
            tokio::task::yield_now().await;
        }
        let length = poll_fn(|context| {
            let drained = !self.writes.is_empty() && self.poll_drain(context)?.is_ready();
            let mut buffer = ReadBuf::new(&mut self.buffer);
            match Pin::new(&mut self.stream).poll_read(context, &mut buffer)? {
                Poll::Ready(()) if buffer.filled().is_empty() => {
                    Poll::Ready(Err(io::Error::from(io::ErrorKind::UnexpectedEof)))
                }
                Poll::Pending if !drained => Poll::Pending,
                Poll::Ready(()) | Poll::Pending => Poll::Ready(Ok(buffer.filled().len())),
            }
        });
        let length = length.await?;
        self.is_flooded = length == READ_BYTES;
        Ok(&self.buffer[..length])
    }

    fn poll_drain(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        while let Some(bytes) = self.writes.front() {
            while self.written < bytes.len() {
                match ready!(
                    Pin::new(&mut self.stream).poll_write(context, &bytes[self.written..])
                )? {
                    0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                    length => self.written += length,
                }
            }
            ready!(Pin::new(&mut self.stream).poll_flush(context))?;
            self.writes.pop_front();
            self.written = 0;
        }
        Poll::Ready(Ok(()))
    }
}

/// Turns off send delays and keeps the system's send buffer small. An alert cannot overtake data in
/// that buffer.
pub(crate) fn set_low_latency(stream: &TcpStream) {
    // The connection works without either.
    let _ = stream.set_nodelay(true);
    #[cfg(target_os = "linux")]
    let _ = socket2::SockRef::from(stream).set_tcp_notsent_lowat(64 * 1024);
}

/// Whether a stream starts like HTTP. CoT never does, and any web page can make a browser post to a
/// local port.
pub(crate) fn opens_as_http(first: &[u8]) -> bool {
    first.first().is_some_and(u8::is_ascii_uppercase)
}
