"""Which method runs on which scenario, and on how many samples."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from study.methods import FAIR, FRAGMENT
from study.scenarios import PAPER_PROCESSES, PROCESSES, Scenario

Design = dict[tuple[Scenario, str], int]

PAPER_SIZES = (15, 100)
FURTHER_SIZES = (6, 10, 15, 30, 100)
FRAGMENT_SIZES = (120, 500)
COMPARED_SIZE = 15
FIGURE_SCENARIOS = (Scenario("cov3", COMPARED_SIZE), Scenario("gait", COMPARED_SIZE))


def full_design() -> Design:
    """Return the number of samples for each (scenario, method)."""
    design: Design = defaultdict(int)

    def add(scenarios: Iterable[Scenario], methods: Collection[str], samples: int) -> None:
        for scenario in scenarios:
            for method in methods:
                design[scenario, method] = max(design[scenario, method], samples)

    paper = [Scenario(process, n) for n in PAPER_SIZES for process in PAPER_PROCESSES]
    add(paper, [*FAIR, "GKF_t"], 50_000)
    add(paper, ["B_EC", "B_S", "MB_t", "IWT"], 5_000)
    add((Scenario(process, 500, fragments=True) for process in PAPER_PROCESSES), FRAGMENT, 50_000)

    add((Scenario(p, n) for p in PROCESSES for n in FURTHER_SIZES), ["default"], 10_000)
    add((Scenario("gait", n) for n in FURTHER_SIZES), ["FF_t^4", "FF_z^4"], 10_000)
    compared = [Scenario(process, COMPARED_SIZE) for process in PROCESSES]
    add(compared, ["constant", "pointwise"], 10_000)
    add(compared, ["multiplier", "narrowest"], 5_000)
    add(FIGURE_SCENARIOS, ["default", "constant"], 50_000)
    add((Scenario("cov3", n, fragments=True) for n in FRAGMENT_SIZES), ["default"], 10_000)
    return dict(design)


def subset(design: Design, methods: Collection[str] | None, max_samples: int | None) -> Design:
    """Keep the named methods and cap the sample counts; None keeps everything."""
    return {
        (scenario, method): min(samples, max_samples or samples)
        for (scenario, method), samples in design.items()
        if methods is None or method in methods
    }
