//! Many nodes, under everything that goes wrong.

use std::{collections::BTreeSet, time::Duration};

use crate::simulator::*;

struct Said {
    uid: String,
    origin: usize,
    to: Vec<usize>,
    /// The run of its origin that said it.
    instance: picket_mesh::Instance,
}

/// A hundred nodes scattered over a field, each in range of the few around it.
fn field(seed: u64) -> (Simulator, Vec<(usize, usize)>) {
    let mut mesh = Simulator::new(100, seed);
    let places: Vec<_> = (0..100).map(|_| (mesh.random.f64(), mesh.random.f64())).collect();
    let near = |&(a, b): &(usize, usize)| {
        (places[a].0 - places[b].0).hypot(places[a].1 - places[b].1) < 0.16
    };
    let pairs: Vec<_> = (0..100).flat_map(|a| (0..a).map(move |b| (a, b))).filter(near).collect();
    mesh.loss = 0.1;
    for node in 0..100 {
        let (hops, relay) = (mesh.random.u8(1..=5), mesh.random.f64() > 0.1);
        mesh.nodes[node].skew =
            mesh.random.choice([0, 0, 90, -3600, 86_400, -900_000_000]).unwrap();
        mesh.configure(node, |config| (config.max_hops, config.profile.relay) = (hops, relay));
    }
    pairs.iter().for_each(|&(a, b)| mesh.join(a, b));
    (mesh, pairs)
}

#[test]
fn every_alert_and_chat_reaches_every_addressee_exactly_once() {
    for seed in [1, 2] {
        let (mut mesh, pairs) = field(seed);
        let (mut said, mut parted) = (Vec::new(), Vec::new());
        // Longer than the seen-set remembers.
        for step in 0..200 {
            let (node, other) = (mesh.random.usize(..100), mesh.random.usize(..100));
            let (cot_type, to) = mesh
                .random
                .choice([("b-a-o-tbl", vec![]), ("b-t-f", vec![]), ("b-t-f", vec![other])])
                .unwrap();
            mesh.say(node, &format!("said-{step}"), cot_type, &to);
            mesh.say(other, &format!("track-{other}"), "a-f-G", &[]);
            said.push(Said {
                uid: format!("said-{step}"),
                origin: node,
                to,
                instance: mesh.nodes[node].credentials.instance,
            });
            mesh.run(Duration::from_millis(20));

            let (a, b) = pairs[mesh.random.usize(..pairs.len())];
            mesh.break_link(a, b);
            if step % 10 == 0 {
                mesh.restart(other);
            }
            // A partition begins as the last one heals.
            if step % 50 == 5 {
                parted.drain(..).for_each(|(a, b)| mesh.join(a, b));
                let side: Vec<_> = (0..100).map(|_| mesh.random.bool()).collect();
                parted.extend(pairs.iter().filter(|&&(a, b)| side[a] != side[b]));
                parted.iter().for_each(|&(a, b)| mesh.part(a, b));
            }
            mesh.run(seconds(3));
            assert!(
                mesh.nodes
                    .iter()
                    .all(|node| node.relay.bytes() < 1 << 20 && node.links.len() <= 48)
            );
        }
        parted.drain(..).for_each(|(a, b)| mesh.join(a, b));
        // What has reached its hop limit goes on after a minute.
        mesh.run(seconds(300));

        let mut owed = 0;
        for Said { uid, origin, to, instance } in said {
            let counts = mesh.counts(&uid);
            assert!(counts.iter().all(|count| *count <= 1), "seed {seed}: {uid} came twice");
            // An origin that has restarted has forgotten what it said.
            for (node, distance) in mesh
                .distances(origin)
                .into_iter()
                .filter(|_| mesh.nodes[origin].credentials.instance == instance)
            {
                if distance > 0 && (to.is_empty() || to.contains(&node)) {
                    assert_eq!(
                        counts[node], 1,
                        "seed {seed}: {uid} missed node {node}, {distance} links away"
                    );
                    owed += 1;
                }
            }
        }
        assert!(owed > 1500, "seed {seed}: only {owed} deliveries were owed");
        assert!(mesh.nodes.iter().all(|node| node.errors.is_empty()));

        // Nothing loops: from now on, only new envelopes cross links.
        let old: BTreeSet<_> = mesh.run(seconds(10)).crossings.keys().cloned().collect();
        mesh.run(seconds(10)).crossings.clear();
        assert!(mesh.run(seconds(40)).crossings.keys().all(|id| !old.contains(id)), "seed {seed}");
    }
}

#[test]
fn memory_empties_once_the_mesh_falls_quiet() {
    let mut mesh = Simulator::chain(3);
    let idle = mesh.nodes[1].relay.bytes();
    (0..500).for_each(|index| {
        drop(mesh.say(0, &index.to_string(), ["b-t-f", "a-f-G"][index % 2], &[]))
    });
    assert!(mesh.run(seconds(10)).nodes[1].relay.bytes() > 200_000);
    assert!(mesh.run(seconds(7 * 3600)).nodes[1].relay.bytes() <= idle + 200);
}

/// The figures in `docs/mesh.md` come from this test, run with `--nocapture`.
#[test]
fn fifty_nodes_on_one_segment_need_a_fifth_of_the_transmissions_of_flooding() {
    const COUNT: usize = 50;
    const FLOODING: usize = (COUNT - 1) * (COUNT - 1);
    for (seed, stagger) in [(1, 0), (2, 0), (3, 0), (4, 2), (5, 2), (6, 2)] {
        let mut mesh = Simulator::new(COUNT, seed);
        for node in 0..COUNT {
            (0..node).for_each(|other| mesh.join(node, other));
            mesh.run(seconds(stagger));
        }
        mesh.run(seconds(60));
        let degrees: Vec<_> = mesh.nodes.iter().map(|node| node.links.len()).collect();
        let sent = |mesh: &Simulator| {
            mesh.nodes.iter().map(|node| node.relay.counters().sent).sum::<u64>()
        };
        let (before, known) = (sent(&mesh), mesh.crossings.len());
        (0..COUNT).for_each(|node| drop(mesh.say(node, &format!("event-{node}"), "b-t-f", &[])));
        mesh.run(seconds(1));
        // Discoveries in that second cost what events do, and are counted with them.
        let each = (sent(&mesh) - before) as usize / (mesh.crossings.len() - known);
        let (links, most) = (degrees.iter().sum::<usize>() / 2, degrees.iter().max().unwrap());
        println!(
            "{stagger} s apart: {links} links, at most {most} at a node, {each} transmissions against {FLOODING}"
        );

        assert!(each <= FLOODING / 5);
        for node in 0..COUNT {
            assert_eq!(mesh.nodes[node].delivered.len(), COUNT - 1);
            assert!(mesh.distances(node).into_values().max() <= Some(2));
        }
    }
}

#[test]
fn a_node_that_sees_only_one_other_still_gets_in() {
    let mut mesh = Simulator::new(25, 1);
    (1..25).for_each(|node| mesh.join(0, node));
    assert_eq!(mesh.run(seconds(30)).nodes[0].links.len(), 24);
}

#[test]
fn a_segment_stays_whole_when_its_backbone_nodes_leave() {
    let mut mesh = Simulator::new(30, 1);
    (0..30).for_each(|node| (0..node).for_each(|other| mesh.join(node, other)));
    mesh.run(seconds(30));
    let mut by_degree: Vec<_> = (0..30).collect();
    by_degree.sort_by_key(|node| mesh.nodes[*node].links.len());
    let (staying, backbone) = by_degree.split_at(22);
    backbone
        .iter()
        .for_each(|&backbone_node| (0..30).for_each(|other| mesh.part(backbone_node, other)));
    mesh.run(seconds(45));
    for node in staying {
        assert!(
            staying
                .iter()
                .all(|other| mesh.distances(*node).get(other).is_some_and(|hops| *hops <= 2))
        );
    }
}
