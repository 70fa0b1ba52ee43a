//! A link whose task panics is started again.
//!
//! The panic comes from a log subscriber, which runs in the task that logs. So the product needs no
//! switch to make it fail.

use std::{
    net::{Ipv4Addr, SocketAddr, UdpSocket},
    sync::{Arc, Mutex},
};

use picket_core::emergency::EmergencyKind;
use picket_node::api::{Command, Status};
use tokio::{io::AsyncWriteExt, net::TcpStream};
use tracing::{Event, Subscriber, field::Field};
use tracing_subscriber::{Layer, layer::Context, prelude::*};

use crate::support::{Home, until};

/// Panics at the next line of the log that holds these words.
#[derive(Clone, Default)]
struct Tripwire(Arc<Mutex<Option<&'static str>>>);

impl<S: Subscriber> Layer<S> for Tripwire {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut line = String::new();
        event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| line += &format!("{value:?}"));
        let tripped = self.0.lock().unwrap().take_if(|words| line.contains(*words));
        assert!(tripped.is_none(), "tripped on purpose");
    }
}

impl Tripwire {
    fn set(&self, words: &'static str) {
        *self.0.lock().unwrap() = Some(words);
    }
}

fn has_failed(name: &'static str) -> impl Fn(&Status) -> bool {
    move |status| status.notices.iter().any(|notice| notice.message.starts_with(name))
}

fn alert(uid: &str) -> String {
    format!(
        r#"<event uid="{uid}" type="b-a-o-tbl" time="2026-05-01T10:00:00Z" stale="2026-05-01T10:01:00Z"><point lat="1" lon="1"/></event>"#
    )
}

fn shows(uid: &'static str) -> impl Fn(&Status) -> bool {
    move |status| status.alerts.iter().any(|alert| alert.uid == uid)
}

fn send_udp(to: &Option<String>, text: &str) {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    to.iter().for_each(|to| _ = socket.send_to(text.as_bytes(), to));
}

async fn send_tcp(to: &Option<String>, text: &str) {
    if let Ok(mut stream) = TcpStream::connect(to.as_deref().unwrap_or_default()).await {
        let _ = stream.write_all(text.as_bytes()).await;
    }
}

fn free_port() -> SocketAddr {
    std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap()
}

/// One test, on one thread, since a subscriber that is not global watches only that.
#[tokio::test]
async fn each_link_comes_back_from_a_panic_and_carries_an_alert() {
    let tripwire = Tripwire::default();
    // With only one subscriber, `tracing` turns off for good each line that another thread logs first.
    let _second = tracing::Dispatch::new(tracing_subscriber::registry());
    let _watching = tracing_subscriber::registry().with(tripwire.clone()).set_default();
    let (mesh, server) = (free_port(), free_port());
    let quiet = "mdns = false\nble = false";
    let home = Home::with_settings(format!(
        "[tak_listener]\ntcp = '127.0.0.1:0'\n[gateway]\nhttp = '127.0.0.1:0'\nudp = '127.0.0.1:0'\n\
         [lan]\ninterfaces = ['lo']\n[mesh]\nlisten = '{mesh}'\n{quiet}\n[[server]]\nconnect = '{server}:tcp'"
    ));
    let node = home.start().await;

    tripwire.set(" joined");
    let by_listener =
        async |status: &Status| send_tcp(&status.listener.link.tcp, &alert("listener")).await;
    until(&node, by_listener, has_failed("The TAK listener")).await;
    until(&node, by_listener, shows("listener")).await;

    tripwire.set("gateway: refused a datagram");
    let by_gateway =
        |text: String| async move |status: &Status| send_udp(&status.gateway.link.udp, &text);
    until(&node, by_gateway("rubbish".into()), has_failed("The gateway")).await;
    until(&node, by_gateway(alert("gateway")), shows("gateway")).await;

    if cfg!(target_os = "linux") {
        tripwire.set("LAN: refused");
        let by_lan = |text: String| {
            async move |status: &Status| {
                let endpoint =
                    status.lan.interfaces.iter().find_map(|found| found.endpoint.clone());
                send_tcp(&endpoint.map(|endpoint| endpoint.replace(":tcp", "")), &text).await
            }
        };
        until(&node, by_lan("<rubbish".into()), has_failed("The LAN link")).await;
        until(&node, by_lan(alert("lan")), shows("lan")).await;
    }

    tripwire.set(": connected to");
    let server_home = Home::with_settings(format!("[tak_listener]\ntcp = '{server}'"));
    let _server = server_home.start().await;
    let by_server = async |_: &Status| send_tcp(&Some(server.to_string()), &alert("server")).await;
    until(&node, async |_| (), has_failed("Server")).await;
    until(&node, by_server, shows("server")).await;

    let peer_home = Home::with_settings(format!(
        "mode = 'active'\n[mesh]\nlisten = '127.0.0.1:0'\npeers = ['{mesh}']\n{quiet}"
    ));
    let peer = peer_home.start().await;
    until(&node, async |_| (), |status| !status.mesh.link.peers.is_empty()).await;
    tripwire.set("mesh: link to");
    peer.stop().await;
    until(&node, async |_| (), has_failed("The mesh")).await;
    let peer = peer_home.start().await;
    peer.execute(Command::RaiseEmergency { kind: EmergencyKind::NineOneOne }).await.unwrap();
    let is_peers = |status: &Status| status.alerts.iter().any(|alert| alert.link.contains("mesh"));
    until(&node, async |_| (), is_peers).await;
}
