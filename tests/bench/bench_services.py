"""The listener, the gateway and the mesh, each beside the least that could do its job."""

from support.rigs import at, gateway, gateway_at, in_turns
from support.servers.taky import Taky

LISTENER = "Listener: 50,000 uids to ten receivers"


def burst(load, host, address):
    ends = ("--into", address, "--out", address)
    return load(host, "flow", *ends, "--events", 50_000, "--receivers", 10)


def burst_through_picket(load, new_rig):
    with new_rig() as rig:
        rig.node(0)
        return burst(load, rig.host, at(0))


def test_listener_beside_taky(new_rig, make, load, table):
    [ours] = in_turns(lambda: burst_through_picket(load, new_rig))
    taky = make(Taky).set_up(tls=False)
    theirs = burst(load, taky.host, f"{taky.address}:{taky.port}")
    table.ratio(LISTENER, ours["per_second"], "taky", theirs["per_second"], "events/s", at_least=30)


def test_listener_beside_a_relay(new_rig, load, table):
    def relay():
        with new_rig() as rig:
            rig.baseline("relay", at(0))
            return burst(load, rig.host, at(0))

    ours, theirs = in_turns(lambda: burst_through_picket(load, new_rig), relay)
    table.ratio(LISTENER, ours["per_second"], "copying bytes", theirs["per_second"], "events/s")


def test_gateway(new_rig, load, table):
    def measure(rig, token, *more):
        ends = ("--into", gateway_at(0), "--inject", token, "--out", gateway_at(0))
        flow = (rig.host, "flow", *ends, "--stream", token, "--receivers", 100, *more)
        paced = load(*flow, "--events", 400, "--rate", 200)
        return {**paced, "per_second": load(*flow, "--events", 5000)["per_second"]}

    def picket():
        with new_rig() as rig:
            return measure(rig, rig.node(0, gateway(0)).token())

    def axum():
        with new_rig() as rig:
            rig.baseline("broadcast", gateway_at(0))
            return measure(rig, "none", "--ready-made")

    ours, theirs = in_turns(picket, axum)
    work, rate, p99 = "Gateway: inject to 100 clients", "per_second", "p99_ms"
    table.ratio(work, ours[rate], "bare axum", theirs[rate], "events/s", at_least=0.7)
    table.ratio("The same: p99 latency", ours[p99], "bare axum", theirs[p99], "ms", at_most=2)


def test_mesh(new_rig, load, table):
    def measure(rig):
        flow = (rig.host, "flow", "--into", at(0), "--out", at(3))
        paced = load(*flow, "--events", 300, "--rate", 200)
        # Within the burst that the mesh allows one origin.
        return {**paced, "per_second": load(*flow, "--events", 8000)["per_second"]}

    def picket():
        with new_rig() as rig:
            rig.chain(links=3)
            return measure(rig)

    def quinn():
        with new_rig() as rig:
            for hop in reversed(range(4)):
                role = ["--first"] * (hop == 0) + ["--next", at(hop + 1)] * (hop < 3)
                rig.baseline("forward", at(hop), rig.folder, *role)
            return measure(rig)

    ours, theirs = in_turns(picket, quinn)
    work, rate, mid = "Mesh: three QUIC links", "per_second", "median_ms"
    table.ratio(work, ours[rate], "bare quinn", theirs[rate], "events/s", at_least=0.7)
    table.ratio("The same: median latency", ours[mid], "bare quinn", theirs[mid], "ms", at_most=1.5)
