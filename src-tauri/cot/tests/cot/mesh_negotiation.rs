//! Mesh negotiation, rule by rule, in virtual time.

use std::time::Instant;

use picket_cot::{
    Event,
    Version::{self, Protobuf, Xml},
    mesh::{Control, Message, Negotiation},
};

use crate::support::*;

struct Network {
    negotiation: Negotiation,
    start: Instant,
    now: Instant,
    /// When each control went out, in seconds.
    controls: Vec<u64>,
}

impl Network {
    fn new() -> Self {
        let now = Instant::now();
        Self { negotiation: Negotiation::new(now), start: now, now, controls: Vec::new() }
    }

    fn run_until(&mut self, second: u64) -> &mut Self {
        let end = self.start + seconds(second);
        while self.negotiation.poll_timeout() <= end {
            self.now = self.now.max(self.negotiation.poll_timeout());
            self.negotiation.handle_timeout(self.now);
            if self.negotiation.poll_control(self.now) {
                self.controls.push((self.now - self.start).as_secs());
            }
        }
        self.now = end;
        self
    }

    fn report(&mut self, uid: &str, version: Version) -> &mut Self {
        let event = Event::from_xml(&xml(uid, "a-f-G", r#"<contact endpoint="*:-1:stcp"/>"#)).ok();
        self.hear(Message { version, control: None, event })
    }

    fn control(&mut self, uid: &str, min: u32, max: u32) -> &mut Self {
        let control = Some(Control { versions: min..=max, uid: Some(uid.into()) });
        self.hear(Message { version: Protobuf, control, event: None })
    }

    fn hear(&mut self, message: Message) -> &mut Self {
        self.negotiation.handle_message(self.now, &message);
        self
    }

    fn version(&self) -> Version {
        self.negotiation.broadcast_version()
    }
}

#[test]
fn rule_1_a_control_goes_at_least_every_minute() {
    assert_eq!(Network::new().run_until(180).controls, [0, 55, 110, 165]);
}

#[test]
fn rule_2_a_control_beside_a_report_speaks_for_its_subject() {
    let event = Some(with_detail(r#"<__group name="Cyan"/>"#));
    let control = Some(Control { versions: 2..=3, uid: None });
    assert_eq!(Network::new().hear(Message { version: Protobuf, control, event }).version(), Xml);
}

#[test]
fn rule_3a_a_new_peer_reads_what_it_wrote() {
    let mut network = Network::new();
    network.report("new", Protobuf).report("old", Xml);
    let versions = ["new", "old", "stranger"].map(|uid| network.negotiation.version_for(uid));
    assert_eq!(versions, [Protobuf, Xml, Xml]);
}

#[test]
fn rule_3b_a_control_outweighs_what_a_peer_writes() {
    assert_eq!(
        Network::new().report("a", Xml).control("a", 1, 2).report("a", Xml).version(),
        Protobuf
    );
    assert_eq!(Network::new().control("a", 1, 1).report("a", Xml).version(), Protobuf);
}

#[test]
fn rule_3c_a_claim_lapses_after_two_minutes() {
    let mut network = Network::new();
    network.control("a", 1, 1).run_until(100).report("a", Xml);
    assert_eq!(network.run_until(119).version(), Protobuf);
    assert_eq!(network.run_until(120).version(), Xml);
    assert_eq!(network.report("a", Protobuf).version(), Protobuf);
}

#[test]
fn rule_3d_only_a_control_renews_a_claim() {
    let mut network = Network::new();
    network.control("a", 1, 1).run_until(100).report("a", Xml);
    assert!(picket_cot::mesh::decode(b"\xBF\x02\xBFa").is_err(), "it names no sender to renew");
    network.hear(Message { version: Protobuf, control: None, event: None });
    assert_eq!(network.run_until(120).version(), Xml);
}

#[test]
fn rule_4_one_xml_peer_holds_everyone_on_xml_until_it_goes() {
    let mut network = Network::new();
    assert_eq!(network.version(), Protobuf);
    assert_eq!(network.report("new", Protobuf).report("old", Xml).run_until(119).version(), Xml);
    assert_eq!(network.run_until(121).version(), Protobuf);
    assert_eq!(network.negotiation.peer_count(), 0);
}

#[test]
fn rule_5_a_change_of_version_is_announced_at_once() {
    let mut network = Network::new();
    network.run_until(10).report("old", Xml).run_until(20).control("old", 1, 1).run_until(30);
    assert_eq!(network.controls, [0, 10, 20]);
}

#[test]
fn a_marker_is_no_peer() {
    let event = Some(with_detail(r#"<contact callsign="marker"/>"#));
    assert_eq!(
        Network::new().hear(Message { version: Xml, control: None, event }).version(),
        Protobuf
    );
}
