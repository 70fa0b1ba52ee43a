//! Who links with whom, and what is said before that is settled.

use picket_mesh::{Credentials, Handshake, MissionKey, Rejection, Role, Stranger};

use crate::simulator::*;

const BINDING: [u8; 32] = [9; 32];

fn with(change: impl FnOnce(&mut Credentials)) -> Credentials {
    let mut changed = credentials(1);
    change(&mut changed);
    changed
}

#[test]
fn each_end_learns_the_others_uid() {
    let (a, b) = (credentials(0), credentials(1));
    let [at_dialler, at_listener] = shake(&a, &b, BINDING).0.unwrap();
    assert_eq!((at_dialler.uid(), at_listener.uid()), (b.device.uid(), a.device.uid()));
}

#[test]
fn a_stranger_is_refused_by_the_advert_and_again_by_the_handshake() {
    let ours = credentials(0);
    let cases = [
        (with(|them| them.mission = Some(MissionKey::from_bytes([8; 32]))), Stranger::OtherKey, 1),
        (with(|them| them.mission = None), Stranger::NoKey, 1),
        (with(|them| them.team = "Red".into()), Stranger::OtherTeam, 3),
        (
            with(|them| (them.team, them.team_filter) = ("Red".into(), false)),
            Stranger::OtherTeam,
            3,
        ),
    ];
    for (them, why, messages) in cases {
        assert_eq!(ours.judge(&them.advert(true)), Err(why));
        let (outcome, sent) = shake(&them, &ours, BINDING);
        assert_eq!(
            (outcome.unwrap_err(), sent.len()),
            (why.into(), messages),
            "we never say who we are"
        );
        assert!(them.judge(&ours.advert(true)).is_err() && shake(&ours, &them, BINDING).0.is_err());
    }
}

#[test]
fn teams_mix_only_when_both_allow_it_and_open_nodes_link_with_each_other() {
    let relaxed = |index, team: &str| Credentials {
        team: team.into(),
        team_filter: false,
        mission: None,
        ..credentials(index)
    };
    assert!(shake(&relaxed(0, "Red"), &relaxed(1, "Blue"), BINDING).0.is_ok());
    assert_eq!(
        shake(&credentials(0), &credentials(0), BINDING).0.unwrap_err(),
        Rejection::Ourselves
    );
}

#[test]
fn a_proof_is_no_good_on_another_connection_or_sent_back() {
    let proof = shake(&credentials(0), &credentials(1), BINDING).1.remove(0);
    for (role, binding) in [(Role::Listener, [1; 32]), (Role::Dialler, BINDING)] {
        let outcome = Handshake::new(credentials(1), role, binding).handle_message(&proof);
        assert_eq!(outcome.unwrap_err(), Stranger::OtherKey.into());
    }
}

#[test]
fn a_key_holder_cannot_pass_off_anothers_hello() {
    let stolen = shake(&credentials(0), &credentials(2), [1; 32]).1.remove(2);
    let mut listener = Handshake::new(credentials(1), Role::Listener, BINDING);
    listener.handle_message(&shake(&credentials(2), &credentials(1), BINDING).1[0]).unwrap();
    assert_eq!(listener.handle_message(&stolen).unwrap_err(), Rejection::Violation);
}

#[test]
fn a_version_that_we_lack_is_named() {
    let outcome = Handshake::new(credentials(1), Role::Listener, BINDING)
        .handle_message(br#"{"versions":[3],"proof":null}"#);
    assert_eq!(outcome.unwrap_err(), Stranger::OtherVersion.into());
}

#[test]
fn the_newest_version_that_both_speak_is_chosen() {
    for (offered, chosen) in [("1", "[1]"), ("1,2", "[2]"), ("3,2,1", "[2]")] {
        let open = picket_mesh::Credentials { mission: None, ..credentials(1) };
        let mut listener = Handshake::new(open, Role::Listener, BINDING);
        listener
            .handle_message(format!(r#"{{"versions":[{offered}],"proof":null}}"#).as_bytes())
            .unwrap();
        let answer = String::from_utf8(listener.poll_transmit().unwrap()).unwrap();
        assert_eq!(answer, format!(r#"{{"versions":{chosen},"proof":null}}"#));
    }
}
