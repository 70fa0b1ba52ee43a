//! Streaming negotiation, step by step, in virtual time.

use picket_cot::{
    Event, Now, Version,
    stream::{self, Client, ClientEvent, Credentials, Paused, Server, ServerEvent},
};

use crate::support::*;

fn step(cot_type: &str, content: &str) -> Vec<u8> {
    xml("protouid", cot_type, &format!("<TakControl>{content}</TakControl>")).into()
}

fn offer(version: u32) -> Vec<u8> {
    step(
        "t-x-takp-v",
        &format!(r#"<TakProtocolSupport version="{version}"/><TakServerVersionInfo/>"#),
    )
}

fn request(version: u32) -> Vec<u8> {
    step("t-x-takp-q", &format!(r#"<TakRequest version="{version}"/>"#))
}

fn response(status: bool) -> Vec<u8> {
    step("t-x-takp-r", &format!(r#"<TakResponse status="{status}"/>"#))
}

fn report(version: Version) -> Vec<u8> {
    stream::encode(&with_detail(""), version)
}

fn credentials() -> Credentials {
    Credentials { username: "kestrel".into(), password: "<\"&>".into(), uid: "KESTREL-1".into() }
}

fn client_hears(client: &mut Client, now: Now, bytes: &[u8]) -> Vec<String> {
    client.handle_bytes(bytes);
    let name = |event| match event {
        ClientEvent::Received(event) => event.uid().to_owned(),
        other => format!("{other:?}"),
    };
    std::iter::from_fn(|| client.poll(now)).map(name).collect()
}

fn server_hears(server: &mut Server, now: Now, bytes: &[u8]) -> Vec<String> {
    server.handle_bytes(bytes);
    let name = |event| match event {
        ServerEvent::Received(event) => event.uid().to_owned(),
        other => format!("{other:?}"),
    };
    std::iter::from_fn(|| server.poll(now)).map(name).collect()
}

fn client_that_asked(now: Now) -> Client {
    let mut client = Client::new(now, None);
    client_hears(&mut client, now, &offer(1));
    client.poll_transmit().unwrap();
    client
}

fn server_that_offered(now: Now) -> Server {
    let mut server = Server::open(now, "protouid".into());
    server.poll_transmit().unwrap();
    server
}

#[test]
fn a_client_logs_in_and_both_ends_reach_protobuf() {
    let now = start();
    let (mut client, mut server) =
        (Client::new(now, Some(&credentials())), Server::with_login(now, "n".into()));
    assert_eq!(client.encode(&with_detail("")), Err(Paused), "the auth message goes first");
    server.handle_bytes(&client.poll_transmit().unwrap());
    assert!(matches!(server.poll(now), Some(ServerEvent::Login(given)) if given == credentials()));
    assert_eq!(server.encode(&with_detail("")), Err(Paused));
    server.admit(now);

    client_hears(&mut client, now, &server.poll_transmit().unwrap());
    assert_eq!(server_hears(&mut server, now, &client.poll_transmit().unwrap()), ["Upgraded"]);
    assert_eq!(
        client_hears(&mut client, now, &server.poll_transmit().unwrap()),
        ["Settled(Protobuf)"]
    );
    assert_eq!(
        server_hears(&mut server, now, &client.encode(&with_detail("")).unwrap()),
        ["KESTREL-1"]
    );
    assert_eq!(server.encode(&with_detail("")), Ok(report(Version::Protobuf)));
}

#[test]
fn a_client_sends_xml_from_the_start_and_settles_for_it_after_a_minute() {
    let now = start();
    let mut client = Client::new(now, None);
    assert_eq!(client.encode(&with_detail("")), Ok(report(Version::Xml)));
    assert_eq!(client.poll_timeout(), Some((now + seconds(60)).instant));
    assert!(client_hears(&mut client, now + seconds(59), b"").is_empty());
    assert_eq!(client_hears(&mut client, now + seconds(60), b""), ["Settled(Xml)"]);
    assert_eq!((client.poll_transmit(), client.poll_timeout()), (None, None));
}

#[test]
fn a_request_names_version_1_under_the_offers_uid() {
    let mut client = Client::new(start(), None);
    client_hears(&mut client, start(), &offer(1));
    let request = Event::from_xml_bytes(&client.poll_transmit().unwrap()).unwrap();
    assert_eq!((request.uid(), request.cot_type()), ("protouid", "t-x-takp-q"));
    assert_eq!(
        request.detail("TakControl").unwrap().outer_xml(),
        r#"<TakControl><TakRequest version="1"/></TakControl>"#
    );
}

#[test]
fn a_client_asks_for_no_version_that_it_lacks() {
    let mut client = Client::new(start(), None);
    assert_eq!(client_hears(&mut client, start(), &offer(2)), ["Settled(Xml)"]);
    assert_eq!(client.poll_transmit(), None);
}

#[test]
fn an_offer_may_name_several_versions_and_every_step_may_say_more() {
    let mut client = Client::new(start(), None);
    let versions = r#"<TakProtocolSupport version="2"/><TakProtocolSupport version="1" more="x"/>"#;
    client_hears(&mut client, start(), &step("t-x-takp-v", versions));
    let request = String::from_utf8(client.poll_transmit().unwrap()).unwrap();
    assert!(request.contains(r#"<TakRequest version="1"/>"#));
    let answer = step("t-x-takp-r", r#"<TakResponse status="true" more="x"/>"#);
    assert_eq!(client_hears(&mut client, start(), &answer), ["Settled(Protobuf)"]);
    let request = step("t-x-takp-q", r#"<TakRequest more="x" version="1"/>"#);
    assert_eq!(server_hears(&mut server_that_offered(start()), start(), &request), ["Upgraded"]);
}

#[test]
fn a_server_answers_under_the_uid_of_its_offer() {
    let mut server = Server::open(start(), "ours".into());
    let offer = server.poll_transmit().unwrap();
    server_hears(&mut server, start(), &request(1));
    for step in [offer, server.poll_transmit().unwrap()] {
        assert_eq!(Event::from_xml_bytes(&step).unwrap().uid(), "ours");
    }
}

#[test]
fn a_client_that_asked_reads_on_but_sends_nothing() {
    let mut client = client_that_asked(start());
    assert_eq!(client_hears(&mut client, start(), &report(Version::Xml)), ["KESTREL-1"]);
    assert_eq!(client.encode(&with_detail("")), Err(Paused));
}

#[test]
fn protobuf_may_begin_in_the_same_read_as_the_response() {
    let bytes = [response(true), report(Version::Protobuf)].concat();
    assert_eq!(
        client_hears(&mut client_that_asked(start()), start(), &bytes),
        ["Settled(Protobuf)", "KESTREL-1"]
    );
}

#[test]
fn a_denied_client_goes_on_in_xml() {
    let mut client = client_that_asked(start());
    assert_eq!(client_hears(&mut client, start(), &response(false)), ["Settled(Xml)"]);
    assert_eq!(client.encode(&with_detail("")), Ok(report(Version::Xml)));
}

#[test]
fn a_client_gives_up_a_minute_after_asking() {
    let now = start();
    let mut client = client_that_asked(now);
    assert!(client_hears(&mut client, now + seconds(59), b"").is_empty());
    assert_eq!(client_hears(&mut client, now + seconds(60), b""), ["TimedOut"]);
    assert_eq!(client.encode(&with_detail("")), Err(Paused));
}

#[test]
fn a_response_that_nobody_asked_for_changes_nothing() {
    let bytes = [response(true), report(Version::Xml)].concat();
    assert_eq!(client_hears(&mut Client::new(start(), None), start(), &bytes), ["KESTREL-1"]);
}

#[test]
fn a_server_denies_another_version_and_still_listens_much_later() {
    let now = start();
    let mut server = server_that_offered(now);
    assert!(server_hears(&mut server, now + seconds(59), &request(2)).is_empty());
    assert!(
        String::from_utf8(server.poll_transmit().unwrap()).unwrap().contains(r#"status="false""#)
    );
    assert_eq!(server_hears(&mut server, now + seconds(60), &report(Version::Xml)), ["KESTREL-1"]);
    assert_eq!(server_hears(&mut server, now + seconds(3600), &request(1)), ["Upgraded"]);
    assert_eq!(server.encode(&with_detail("")), Err(Paused), "the response goes first");
}

#[test]
fn a_server_denies_two_requests_in_one() {
    let mut server = server_that_offered(start());
    server_hears(
        &mut server,
        start(),
        &step("t-x-takp-q", &r#"<TakRequest version="1"/>"#.repeat(2)),
    );
    assert!(
        String::from_utf8(server.poll_transmit().unwrap()).unwrap().contains(r#"status="false""#)
    );
}

#[test]
fn a_server_offers_only_once() {
    let mut server = server_that_offered(start());
    server.admit(start());
    assert_eq!(server.poll_transmit(), None);
}

#[test]
fn a_client_must_log_in_first_and_in_time() {
    let now = start();
    let server = || Server::with_login(now, "n".into());
    assert_eq!(server_hears(&mut server(), now, &report(Version::Xml)), ["NoLogin"]);
    assert!(server_hears(&mut server(), now + seconds(29), b"<auth>").is_empty());
    assert_eq!(server_hears(&mut server(), now + seconds(30), b"<auth>"), ["NoLogin"]);
}

#[test]
fn a_password_is_never_printed() {
    assert_eq!(format!("{:?}", credentials()), r#"Credentials { username: "kestrel", .. }"#);
}
