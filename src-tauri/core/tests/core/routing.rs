//! The routing function against a plain copy of its table, in every case there is; and the
//! router against the same table, under seeded traffic and changing settings.

#![expect(
    deprecated,
    reason = "`route` is the routing table, with the usual profile for each link"
)]

use picket_core::{
    Class, LinkId, Mode, Output, Source,
    bridge::{Admission, BridgePolicy, UpstreamPolicy},
    route::{Audience, OptIn, Policy, Refusal, Way, route},
};

use crate::support::{Bench, event, seconds};

const LINKS: [LinkId; 4] = [LinkId::Mesh, LinkId::Upstream(2), LinkId::Lan, LinkId::Local(2)];

fn source(class: Class, link: LinkId) -> Source {
    Source::new(class, Some(link), "".into())
}

fn policies() -> impl Iterator<Item = Policy> {
    (0..1 << 9).map(|bits: u32| {
        let bit = |index: u32| bits >> index & 1 == 1;
        let opt_in = OptIn {
            to_lan: bit(4),
            open_to_mesh: bit(5),
            open_to_upstream: bit(6),
            between_upstreams: bit(7),
            upstream_to_open_mesh: bit(8),
        };
        let mode = if bit(0) { Mode::Active } else { Mode::Listen };
        Policy { mode, relay: bit(1), bridge: bit(2), mesh_keyed: bit(3), opt_in }
    })
}

/// Each source, and whether it reaches each of `LINKS`.
fn table(policy: Policy, onboarded: bool) -> Vec<(Source, [bool; 4])> {
    let Policy { relay, bridge, mesh_keyed, opt_in: opt, .. } = policy;
    let active = policy.mode == Mode::Active;
    let to_mesh = bridge && (mesh_keyed || opt.upstream_to_open_mesh);
    let mut rows = vec![
        (Source::operator(), [active; 4]),
        (
            source(Class::Upstream, LinkId::Upstream(1)),
            [to_mesh, opt.between_upstreams, opt.to_lan, true],
        ),
        (source(Class::Vouched, LinkId::Local(1)), [active, bridge && active, opt.to_lan, true]),
        (
            source(Class::Open, LinkId::Local(1)),
            [opt.open_to_mesh, opt.open_to_upstream, false, true],
        ),
        (source(Class::Open, LinkId::Lan), [opt.open_to_mesh, opt.open_to_upstream, false, true]),
    ];
    let by_mesh =
        |class, upstream, lan| (source(class, LinkId::Mesh), [relay, upstream, lan, true]);
    if mesh_keyed {
        rows.push(by_mesh(Class::Peer, bridge && active && onboarded, opt.to_lan));
        rows.extend([Class::Upstream, Class::Open].map(|class| by_mesh(class, false, opt.to_lan)));
    } else {
        rows.push(by_mesh(Class::Open, opt.open_to_upstream, false));
    }
    rows
}

#[test]
fn every_crossing_follows_the_table() {
    for (policy, onboarded) in policies().flat_map(|policy| [(policy, false), (policy, true)]) {
        for (source, expected) in table(policy, onboarded) {
            let reached = |audience| {
                LINKS.map(|link| route(&policy, &source, Way { link, audience, onboarded }).is_ok())
            };
            assert_eq!(reached(Audience::Everyone), expected, "{source:?} under {policy:?}");
            assert_eq!(reached(Audience::ThisWay), expected);
            assert_eq!(reached(Audience::Elsewhere), [false; 4]);
        }
    }
}

#[test]
fn each_refusal_gives_its_reason() {
    let open = Policy { mode: Mode::Active, bridge: true, mesh_keyed: true, ..Policy::default() };
    let (server, member) = (LinkId::Upstream(1), source(Class::Peer, LinkId::Mesh));
    let cases = [
        (Policy { mode: Mode::Listen, ..open }, &member, server, Refusal::Listening),
        (Policy { bridge: false, ..open }, &member, server, Refusal::BridgeOff),
        (open, &member, LinkId::Mesh, Refusal::RelayOff),
        (open, &member, LinkId::Lan, Refusal::NotOptedIn),
        (open, &member, server, Refusal::OriginNotOnboarded),
        (open, &source(Class::Upstream, LinkId::Mesh), server, Refusal::NotFromTheTeam),
        (open, &source(Class::Upstream, server), server, Refusal::WouldLoop),
    ];
    for (policy, source, link, reason) in cases {
        let way = Way { link, audience: Audience::Everyone, onboarded: false };
        assert_eq!(route(&policy, source, way), Err(reason));
    }
    let elsewhere = Way { link: server, audience: Audience::Elsewhere, onboarded: true };
    assert_eq!(route(&open, &member, elsewhere), Err(Refusal::NotAddressed));
}

#[test]
fn seeded_traffic_leaves_a_router_by_just_the_links_that_the_table_gives() {
    let policies: Vec<_> = policies().collect();
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let Bench { mut router, mut now, .. } = Bench::new(Mode::Active);
        for step in 0..200 {
            let (policy, onboarded) = (policies[random.usize(..policies.len())], random.bool());
            let admission = if onboarded { Admission::Admitted } else { Admission::Barred };
            let upstream = UpstreamPolicy {
                origins: [("peer".into(), admission)].into(),
                ..UpstreamPolicy::default()
            };
            now = now + seconds(100);
            router.handle_timeout(now);
            router.configure(now, router.operator().clone(), policy);
            router.configure_bridge(
                now,
                BridgePolicy {
                    upstreams: [(1, upstream.clone()), (2, upstream)].into(),
                    ..BridgePolicy::default()
                },
            );
            LINKS.iter().for_each(|link| router.handle_link_up(now, *link));

            let mut rows = table(policy, onboarded);
            let (source, mut expected) = rows.swap_remove(random.usize(1..rows.len()));
            let by_mesh = source.link == Some(LinkId::Mesh);
            // The mesh relays by itself.
            expected[0] &= !by_mesh;
            let cot_type = random.choice(["a-h-G", "b-a-o-tbl", "u-d-f", "b-f-t-r"]).unwrap();
            let sent = event(&format!("e{step}"), cot_type, 100 * (step + 1), 1.0, "");
            router
                .handle_event(
                    now,
                    sent.clone(),
                    Source { origin: by_mesh.then(|| "peer".into()), ..source },
                )
                .unwrap();
            let mut reached = [false; 4];
            while let Some(output) = router.poll_output() {
                if let Output::Transmit(link, outbound) = output
                    && outbound.event.uid() == sent.uid()
                {
                    LINKS
                        .iter()
                        .zip(&mut reached)
                        .for_each(|(known, reached)| *reached |= *known == link);
                }
            }
            assert_eq!(reached, expected, "seed {seed}, step {step}, under {policy:?}");
        }
    }
}
