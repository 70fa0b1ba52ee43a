"""The table that the benchmarks fill in."""


def _round(number):
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


class Table:
    def __init__(self):
        self.rows = []

    def ratio(self, work, ours, baseline, theirs, unit, *, at_most=None, at_least=None):
        """Our figure as a multiple of that of the named baseline."""
        against = f"{baseline}: {_round(theirs)} {unit}"
        self._add(work, f"{_round(ours)} {unit}", against, ours / theirs, "×", at_most, at_least)

    def excess(self, work, ours, baseline, theirs, unit, *, at_most):
        """By how much our figure exceeds that of the named baseline."""
        against = f"{baseline}: {_round(theirs)} {unit}"
        self._add(work, f"{_round(ours)} {unit}", against, ours - theirs, f" {unit}", at_most, None)

    def alone(self, work, ours, unit, *, at_most):
        """A figure that is not a speed, and so needs no baseline."""
        self._add(work, f"{_round(ours)} {unit}", "", ours, f" {unit}", at_most, None)

    def _add(self, work, ours, against, result, unit, at_most, at_least):
        target, met = "", True
        if at_most is not None:
            target, met = f"at most {at_most}{unit}", result <= at_most
        elif at_least is not None:
            target, met = f"at least {at_least}{unit}", result >= at_least
        verdict = target + ("" if met else ": **missed**")
        self.rows.append((work, ours, against, _round(result) + unit, verdict))

    def __str__(self):
        heading = [("Work", "Picket", "Baseline", "Result", "Target"), ("---",) * 5]
        return "\n".join(f"| {' | '.join(row)} |" for row in heading + self.rows)
