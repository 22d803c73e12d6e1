"""Chapter 6: the worked example, random problems and Pigeons."""

import operator
import time
from statistics import fmean

from benchmarks.thesis.problems import figure_4_1, pigeons, pigeons_as_differences, random_problem
from benchmarks.thesis.report import table
from railway import warm_up
from solver.budget import Budget
from solver.finite import FILTERS, Problem, narrow, solve
from solver.temporal.filtering import two_c3opl

GENERAL = [name for name, each in FILTERS.items() if not each.normalized_only]
TWO = [name for name in GENERAL if FILTERS[name].level == "2-consistency"]
INSTANCES = 10


def compare(title: str, problems: list[Problem], names: list[str]) -> None:
    def row(name: str) -> list[object]:
        runs = [narrow(problem, name) for problem in problems]
        fields = ("prunings", "checks", "propagations")
        counts = [round(fmean(getattr(run.statistics, field) for run in runs)) for field in fields]
        wiped = sum(run.status == "inconsistent" for run in runs)
        return [
            name,
            f"{wiped} of {len(runs)}",
            *counts,
            1000 * fmean(run.statistics.seconds for run in runs),
        ]

    table(title, ["Filter", "Inconsistent", "Prunings", "Checks", "Propagations", "ms"], map(row, names))


def example() -> None:
    compare("Figure 4.1", [figure_4_1()], GENERAL)


def random_problems() -> None:
    def sample(*shape: int, **options: object) -> list[Problem]:
        return [random_problem(*shape, seed, **options) for seed in range(INSTANCES)]

    order = sample(100, 100, 500, 1, comparisons=[operator.lt])
    compare(
        "Order constraints <100, 100, 500> (Table 6.1)", order, ["ac3", "ac3-op", "ac2001/3.1", "ac2001-op"]
    )
    compare("Arithmetic constraints <50, 20, 700> (Table 6.5)", sample(50, 20, 700, 1), ["ac4", "ac4-op"])
    compare("Consistent <100, 100, 700, 4> (Tables 6.10, 6.15)", sample(100, 100, 700, 4), GENERAL)
    impossible = sample(100, 100, 700, 4, consistent=False)
    compare("Inconsistent <100, 100, 700, 4> (Tables 6.12, 6.17)", impossible, GENERAL)


def small_pigeons() -> None:
    compare("Pigeons 10 in 0..8 (Tables 6.19, 6.20)", [pigeons(10, 8)], GENERAL)
    compare("Pigeons 50 in 0..48 (Tables 6.19, 6.20)", [pigeons(50, 48)], GENERAL)
    compare("Pigeons 50 in 0..55 (Tables 6.22, 6.23)", [pigeons(50, 55)], GENERAL)
    problem = pigeons(100, 120)
    compare("Pigeons 100 in 0..120 (Table 6.23)", [problem], TWO)

    def row(search: str, filter: str | None) -> list[object]:
        result = solve(problem, search, filter=filter)
        counts = result.statistics
        return [search, filter or "", result.status, counts.nodes, counts.checks, 1000 * counts.seconds]

    runs = [(search, filter) for search in ("bt", "fc", "rfla") for filter in ("ac3-nn", "2-c6")]
    runs += [("bls", None), ("m2c", None)]
    header = ["Search", "Filter", "Status", "Nodes", "Checks", "ms"]
    table("First solution of Pigeons 100 (Figures 6.1 to 6.4)", header, (row(*run) for run in runs))


def pigeons_500() -> None:
    narrow(figure_4_1(), "2-c3bit")
    warm_up()
    plain, differences = pigeons(500, 520), pigeons_as_differences(500, 520)

    def row(name: str, run) -> list[object]:
        began = time.perf_counter()
        return [name, run(), time.perf_counter() - began]

    rows = [
        row("interval 2-c3opl", lambda: two_c3opl(differences, Budget()).pruned),
        row("2-c3bit", lambda: narrow(plain, "2-c3bit").statistics.prunings),
    ]
    table("Pigeons 500 in 0..520, with set-up (Table 6.23)", ["Filter", "Prunings", "s"], rows)
