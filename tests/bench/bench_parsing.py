"""XML to a validated, typed event."""

import pytest


@pytest.mark.parametrize("events", ["position reports", "the corpus"])
def test_parsing(events, request, laptop, load, table):
    files = request.getfixturevalue("corpus_events") if events == "the corpus" else []
    times = load(laptop, "parse", *files)
    work = f"Parse {events}" + f" ({times['events']} events)" * bool(files)
    ours, theirs = 1e6 / times["picket"], 1e6 / times["cot_proto"]
    table.ratio(work, times["picket"], "bare quick-xml", times["bare"], "ns", at_most=1.5)
    table.ratio(work, ours, "`cot-proto`", theirs, "thousand/s", at_least=2.5)
