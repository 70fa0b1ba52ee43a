//! The gateway's UDP ports, which only listen.

use std::{
    collections::BTreeMap,
    io,
    net::{Ipv4Addr, SocketAddr},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use picket_core::{Class, LinkId, Source};
use picket_cot::{limits, mesh};
use socket2::Type;
use tokio::{net::UdpSocket, task::JoinSet, time::sleep};
use tracing::debug;

use super::{
    CHAT_GROUP, SA_GROUP,
    sockets::{RECEIVE_BUFFER_BYTES, member, register},
};
use crate::{LinkEvent, LinkEventSender, interface::Interface, supervisor::reap};

/// Takes events from UDP, as an open source. Dropping it closes its sockets.
#[derive(Debug)]
pub struct Ingest {
    events: LinkEventSender,
    /// The configured address, and the result of binding it.
    unicast: Option<(SocketAddr, io::Result<Reader>)>,
    groups: BTreeMap<Ipv4Addr, Reader>,
    refused: Arc<AtomicU64>,
}

#[derive(Debug)]
struct Reader {
    address: SocketAddr,
    task: JoinSet<()>,
}

impl Ingest {
    /// Opens no socket until [`Self::follow`] is called.
    pub fn new(events: LinkEventSender) -> Self {
        Self { events, unicast: None, groups: BTreeMap::new(), refused: Arc::default() }
    }

    /// Listens at `address`, and with `multicast` to TAK's group on every interface. Call it again
    /// to retry a failure and to notice new interfaces.
    pub fn follow(&mut self, address: Option<SocketAddr>, multicast: bool) {
        let unicast_reader = self.unicast.iter_mut().flat_map(|(_, reader)| reader);
        unicast_reader.chain(self.groups.values_mut()).for_each(|reader| reap(&mut reader.task));
        if !matches!(&self.unicast, Some((held, Ok(_))) if Some(*held) == address) {
            self.unicast = address
                .map(|address| (address, unicast(address).and_then(|socket| self.read(socket))));
        }
        let interfaces = multicast.then(Interface::scan).into_iter().flatten().flatten();
        let mut before = std::mem::take(&mut self.groups);
        for Interface { address, .. } in interfaces {
            let joined =
                before.remove(&address).or_else(|| self.read(member(SA_GROUP, address).ok()?).ok());
            self.groups.extend(joined.map(|reader| (address, reader)));
        }
    }

    /// The bound address for unicast.
    pub fn address(&self) -> Option<SocketAddr> {
        Some(self.unicast.as_ref()?.1.as_ref().ok()?.address)
    }

    /// Whether it has joined the group anywhere.
    pub fn hears_multicast(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Why the unicast port is not open.
    pub fn problem(&self) -> Option<String> {
        let (address, Err(cause)) = self.unicast.as_ref()? else { return None };
        Some(format!("cannot listen on UDP {address}: {cause}; change udp under [gateway]"))
    }

    /// Datagrams that held no readable event.
    pub fn refused(&self) -> u64 {
        self.refused.load(Ordering::Relaxed)
    }

    fn read(&self, socket: UdpSocket) -> io::Result<Reader> {
        let (address, events, refused) =
            (socket.local_addr()?, self.events.clone(), self.refused.clone());
        let source = Source::new(Class::Open, Some(LinkId::INGEST), "Gateway (UDP)".into());
        let mut task = JoinSet::new();
        task.spawn(async move {
            let mut buffer = vec![0; limits::DATAGRAM_BYTES + 1];
            loop {
                let Ok((length, from)) = socket.recv_from(&mut buffer).await else {
                    sleep(Duration::from_millis(100)).await;
                    continue;
                };
                match mesh::decode_datagram(&buffer[..length]).map(|message| message.event) {
                    Ok(Some(event)) => {
                        events.send(LinkEvent::Received(event.into(), source.clone())).await
                    }
                    Ok(None) => {}
                    Err(cause) => {
                        debug!("gateway: refused a datagram from {from}: {cause}");
                        refused.fetch_add(1, Ordering::Relaxed);
                    }
                }
            }
        });
        Ok(Reader { address, task })
    }
}

fn unicast(address: SocketAddr) -> io::Result<UdpSocket> {
    let socket = crate::socket::new(address, Type::DGRAM)?;
    // Only the multicast ports are shared with the LAN link. A clash on another port must fail.
    socket.set_reuse_address([SA_GROUP.port(), CHAT_GROUP.port()].contains(&address.port()))?;
    // Both options are optional. Without the second, Linux also delivers the LAN link's groups.
    let _ = socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES);
    #[cfg(target_os = "linux")]
    let _ = socket.set_multicast_all_v4(false);
    socket.bind(&address.into())?;
    register(socket)
}
