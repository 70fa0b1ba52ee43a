//! Who is bridged, which of several bridges carries, and what a bridge may say of other Pickets.

use std::{collections::BTreeSet, sync::Arc, time::Instant};

use picket_core::{Class, OutboundEvent};
use picket_cot::{Now, Tag, Timestamp};
use picket_mesh::{AdmissionControl, Connection, FrameError, Profile, Upstream, Verdict};
use picket_trust::{Authority, Proof};

use crate::simulator::*;

const YEAR: u64 = 365 * 24 * 60 * 60;

fn now() -> Now {
    Now { instant: Instant::now(), utc: Timestamp::MIN + seconds(56 * YEAR) }
}

fn admission(trust: Option<&Authority>, rulings: &[(&str, bool)]) -> AdmissionControl {
    let trust = trust.iter().map(|authority| authority.0.certificate().clone()).collect();
    let mut admission = AdmissionControl::new("M".into());
    let rulings = rulings.iter().map(|(uid, allowed)| (uid.to_string(), *allowed)).collect();
    admission.configure(
        now(),
        [(1, Upstream { trust, tag: Some("hq".into()), broadcast_only: false })].into(),
        rulings,
    );
    admission
}

#[test]
fn only_a_proof_that_is_the_devices_own_in_date_and_from_the_servers_authority_passes() {
    let [ours, theirs] = ["CA", "CA"].map(|name| Authority::generate(name, now().utc).unwrap());
    let proof = |authority: &Authority, age, device| {
        Proof::new(&authority.device("user", now().utc - seconds(age * YEAR)).unwrap(), device)
            .unwrap()
    };
    let cases = [
        (true, vec![proof(&ours, 0, "A")], Verdict::Proven, Verdict::Claimed),
        (
            true,
            vec![proof(&theirs, 0, "A"), proof(&ours, 0, "A")],
            Verdict::Proven,
            Verdict::Claimed,
        ),
        (true, vec![proof(&ours, 0, "B")], Verdict::Unproven, Verdict::Claimed),
        (true, vec![proof(&theirs, 0, "A")], Verdict::OtherAuthority, Verdict::Claimed),
        (true, vec![proof(&ours, 3, "A")], Verdict::OutOfDate, Verdict::Claimed),
        (true, vec![], Verdict::Unproven, Verdict::Claimed),
        (false, vec![], Verdict::Guest, Verdict::Guest),
    ];
    for (onboarded, proofs, with_authority, without) in cases {
        let gates = [
            admission(Some(&ours), &[]),
            admission(None, &[]),
            admission(Some(&ours), &[("A", true)]),
            admission(None, &[("A", false)]),
        ];
        let verdicts = gates.map(|mut admission| {
            admission.handle_profile(
                now(),
                "A".into(),
                Profile { onboarded, proofs: proofs.clone(), ..Profile::default() },
            );
            admission.verdict(now(), "A", 1).unwrap()
        });
        assert_eq!(verdicts, [with_authority, without, Verdict::Allowed, Verdict::Blocked]);
    }
}

#[test]
fn a_bridge_stands_by_only_for_an_onboarded_lower_uid_that_bridges_the_same_server() {
    let cases = [
        ("A", "hq", 3, true, false, (true, true)),
        ("A", "hq", 3, true, true, (false, true)),
        ("Z", "hq", 3, true, false, (false, false)),
        ("A", "other", 3, true, false, (false, false)),
        ("A", "hq", 0, true, false, (false, false)),
        ("A", "hq", 3, false, false, (false, false)),
    ];
    for (uid, tag, bridges, onboarded, listening, expected) in cases {
        let (mut admission, upstreams) =
            (admission(None, &[]), vec![Connection { tag: tag.into(), bridges }]);
        admission.handle_profile(
            now(),
            uid.into(),
            Profile { onboarded, listening, upstreams, ..Profile::default() },
        );
        let policy = &admission.policies(now(), &[uid.into()].into())[&1];
        assert_eq!((policy.standby_up, policy.standby_down), expected, "{uid} {tag} {bridges}");
        assert!(!admission.policies(now(), &BTreeSet::new())[&1].standby_down);
    }
}

#[test]
fn a_bridge_covers_another_only_if_it_reaches_all_that_the_other_does() {
    let mut mesh = Simulator::chain(6);
    for node in [1, 2] {
        mesh.configure(node, |config| {
            config.profile.upstreams = vec![Connection { tag: "hq".into(), bridges: 3 }]
        });
    }
    mesh.run(seconds(40));
    let covers = |bridge: usize, other: usize| {
        let peers = mesh.nodes[other].relay.peers(mesh.instant());
        peers.iter().find(|peer| peer.uid == *mesh.nodes[bridge].uid()).unwrap().covers
    };
    assert_eq!([covers(2, 1), covers(1, 2), covers(0, 1)], [true, false, false]);
}

#[test]
fn a_picket_that_has_left_the_mesh_is_heard_through_a_server_unless_it_called_for_help() {
    for in_distress in [false, true] {
        let mut mesh = Simulator::chain(3);
        let uid = mesh.nodes[2].uid().to_string();
        if in_distress {
            let alert =
                mesh.draft(2, &format!("{uid}-9-1-1"), "b-a-o-tbl").with(Tag::new("emergency"));
            mesh.publish(2, OutboundEvent::new(Arc::new(alert.finish().unwrap()), Class::Operator));
        }
        let bridge = |mesh: &mut Simulator| {
            let report = Arc::new(mesh.draft(0, &uid, "a-f-G-U-C").finish().unwrap());
            let now = mesh.now(0);
            mesh.nodes[0].relay.publish(now, OutboundEvent::new(report, Class::Upstream))
        };
        assert_eq!(bridge(mesh.run(seconds(5))), Err(FrameError::Impersonation));
        mesh.part(1, 2);
        assert_eq!(bridge(mesh.run(seconds(15))).is_err(), in_distress);
        assert_eq!(mesh.run(seconds(35)).nodes[1].count(&uid), usize::from(!in_distress));
    }
}
