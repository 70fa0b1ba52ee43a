//! The routing function against a plain copy of its table, in every case there is.

use picket_core::{
    Class, LinkId, Mode, Source,
    route::{Audience, OptIn, Policy, Refusal, route},
};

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
fn table(policy: Policy) -> Vec<(Source, [bool; 4])> {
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
        rows.push(by_mesh(Class::Peer { onboarded: true }, bridge && active, opt.to_lan));
        rows.extend(
            [Class::Peer { onboarded: false }, Class::Upstream, Class::Open]
                .map(|class| by_mesh(class, false, opt.to_lan)),
        );
    } else {
        rows.push(by_mesh(Class::Open, opt.open_to_upstream, false));
    }
    rows
}

#[test]
fn every_crossing_follows_the_table() {
    for policy in policies() {
        for (source, expected) in table(policy) {
            let reached = |audience| LINKS.map(|to| route(&policy, &source, audience, to).is_ok());
            assert_eq!(reached(Audience::Everyone), expected, "{source:?} under {policy:?}");
            assert_eq!(reached(Audience::ThisWay), expected);
            assert_eq!(reached(Audience::Elsewhere), [false; 4]);
        }
    }
}

#[test]
fn each_refusal_gives_its_reason() {
    let open = Policy { mode: Mode::Active, bridge: true, mesh_keyed: true, ..Policy::default() };
    let (server, member) =
        (LinkId::Upstream(1), source(Class::Peer { onboarded: true }, LinkId::Mesh));
    let cases = [
        (Policy { mode: Mode::Listen, ..open }, &member, server, Refusal::Listening),
        (Policy { bridge: false, ..open }, &member, server, Refusal::BridgeOff),
        (open, &member, LinkId::Mesh, Refusal::RelayOff),
        (open, &member, LinkId::Lan, Refusal::NotOptedIn),
        (
            open,
            &source(Class::Peer { onboarded: false }, LinkId::Mesh),
            server,
            Refusal::OriginNotOnboarded,
        ),
        (open, &source(Class::Upstream, LinkId::Mesh), server, Refusal::NotFromTheTeam),
        (open, &source(Class::Upstream, server), server, Refusal::WouldLoop),
    ];
    for (policy, source, to, reason) in cases {
        assert_eq!(route(&policy, source, Audience::Everyone, to), Err(reason));
    }
    assert_eq!(route(&open, &member, Audience::Elsewhere, server), Err(Refusal::NotAddressed));
}
