//! Reads and decodes what arrives on one interface.

use std::{collections::VecDeque, net::SocketAddr, sync::Arc, time::Duration};

use picket_cot::{
    Error, Event, Version, limits,
    mesh::{self, Message},
    stream::{Decoder, Frame},
    view::Transport,
};
use tokio::{
    io::AsyncReadExt,
    net::{TcpListener, TcpStream, UdpSocket},
    sync::mpsc,
    task::{AbortHandle, JoinSet},
    time::{sleep, timeout},
};

use crate::interface::Interface;

/// Maximum direct connections on an interface. A further connection closes the oldest, so idle ones
/// cannot lock anybody out.
const MAX_CONNECTIONS: usize = 32;

/// A direct connection that is silent for this long is closed.
const IDLE_LIMIT: Duration = Duration::from_secs(30);

/// The pause after a socket error, so that a lasting one does not spin.
const ERROR_PAUSE: Duration = Duration::from_millis(100);

const READ_BYTES: usize = 16 * 1024;

/// One message, or the reason that it could not be read.
pub(super) struct Heard {
    pub(super) message: Result<Message, Error>,
    pub(super) from: SocketAddr,
    pub(super) transport: Transport,
    pub(super) interface: Arc<Interface>,
    pub(super) label: Arc<str>,
}

/// Receives messages on one interface, and passes them to the link's task.
#[derive(Clone)]
pub(super) struct Receiver {
    pub(super) interface: Arc<Interface>,
    pub(super) label: Arc<str>,
    pub(super) heard: mpsc::Sender<Heard>,
}

impl Receiver {
    /// Reads datagrams, apart from those that we sent from `own`.
    pub(super) async fn receive(self, socket: UdpSocket, own: Option<SocketAddr>) {
        let mut buffer = vec![0; limits::DATAGRAM_BYTES + 1];
        loop {
            match socket.recv_from(&mut buffer).await {
                Ok((_, from)) if Some(from) == own => {}
                Ok((length, from)) => {
                    self.forward(mesh::decode_datagram(&buffer[..length]), from, Transport::Udp)
                        .await;
                }
                Err(_) => sleep(ERROR_PAUSE).await,
            }
        }
    }

    pub(super) async fn accept(self, listener: TcpListener) {
        let mut connections = JoinSet::new();
        let mut by_age = VecDeque::<AbortHandle>::new();
        loop {
            let Ok((stream, from)) = listener.accept().await else {
                sleep(ERROR_PAUSE).await;
                continue;
            };
            while connections.try_join_next().is_some() {}
            by_age.retain(|connection| !connection.is_finished());
            if by_age.len() == MAX_CONNECTIONS {
                // In a burst, the oldest connection may only be waiting to run, so give it a
                // moment.
                if timeout(ERROR_PAUSE, connections.join_next()).await.is_err() {
                    by_age.pop_front().inspect(AbortHandle::abort);
                }
                by_age.retain(|connection| !connection.is_finished());
            }
            by_age.push_back(connections.spawn(self.clone().serve(stream, from)));
        }
    }

    /// A TAK client sends one message and closes. Scripts often stay and send more XML, so XML
    /// is read as a stream.
    async fn serve(self, mut stream: TcpStream, from: SocketAddr) {
        let mut bytes = Vec::new();
        if !read_more(&mut stream, &mut bytes).await || crate::wire::opens_as_http(&bytes) {
            return;
        }
        if mesh::is_frame(&bytes) {
            while bytes.len() <= limits::EVENT_BYTES + READ_BYTES
                && read_more(&mut stream, &mut bytes).await
            {}
            return self.forward(mesh::decode(&bytes), from, Transport::Tcp).await;
        }
        let mut decoder = Decoder::new(Version::Xml);
        while !bytes.is_empty() {
            decoder.push(&bytes);
            while let Some(frame) = decoder.poll() {
                match frame {
                    Ok(Frame::Event(event)) => self.forward_xml(Ok(event), from).await,
                    Ok(Frame::Auth(_)) => {}
                    Err(error) => self.forward_xml(Err(error), from).await,
                }
            }
            bytes.clear();
            read_more(&mut stream, &mut bytes).await;
        }
        if let Some(rest) = decoder.finish() {
            self.forward_xml(rest, from).await;
        }
    }

    async fn forward_xml(&self, event: Result<Event, Error>, from: SocketAddr) {
        let message =
            event.map(|event| Message { version: Version::Xml, control: None, event: Some(event) });
        self.forward(message, from, Transport::Tcp).await;
    }

    async fn forward(
        &self,
        message: Result<Message, Error>,
        from: SocketAddr,
        transport: Transport,
    ) {
        let (interface, label) = (self.interface.clone(), self.label.clone());
        // This fails only when the link is stopping, which ends this task too.
        let _ = self.heard.send(Heard { message, from, transport, interface, label }).await;
    }
}

/// Appends one read. False once the stream has ended, failed or fallen silent.
async fn read_more(stream: &mut TcpStream, bytes: &mut Vec<u8>) -> bool {
    bytes.reserve(READ_BYTES);
    let mut limited = stream.take(READ_BYTES as u64);
    matches!(timeout(IDLE_LIMIT, limited.read_buf(bytes)).await, Ok(Ok(1..)))
}
