"""`surco csp`."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.terminal import Exit, interruptible, printable
from railway.errors import Fault, InvalidInput

if TYPE_CHECKING:
    from solver.finite import Problem, Result, Statistics

EXITS = {"sat": Exit.DONE, "unsat": Exit.INFEASIBLE, "unknown": Exit.UNKNOWN}
VERDICTS = {"sat": "Satisfiable", "unsat": "Unsatisfiable", "unknown": "Unknown"}


def csp(
    file: Annotated[Path, typer.Argument(help="An XCSP3 file, plain or compressed.")],
    filter: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run a filter first, such as ac3 or 2-c3opl.")
    ] = None,
    search: Annotated[str, typer.Option(metavar="NAME", help="m2c, bt, fc, rfla or bls.")] = "m2c",
    count: Annotated[bool, typer.Option("--count", help="Count all the solutions.")] = False,
    coh: Annotated[bool, typer.Option("--coh", help="Check the tightest constraints first.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up after this long.")
    ] = None,
    memory_limit: Annotated[
        int, typer.Option(metavar="MIB", min=1, help="Refuse larger tables than this.")
    ] = 2048,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Solve a binary constraint satisfaction problem written in XCSP3."""
    from solver.finite import InvalidProblem, solve

    problem = _read(file)
    seconds = math.inf if time_limit is None else time_limit
    with interruptible() as interrupted:
        try:
            result = solve(
                problem,
                search,
                filter=filter,
                count=count,
                coh=coh,
                time_limit=seconds,
                cancelled=interrupted.is_set,
                memory_limit=memory_limit * 2**20,
            )
        except InvalidProblem as error:
            raise InvalidInput([Fault("", str(error))]) from None
    stages = {} if filter is None else {"filter": (filter.lower(), result.filter)}
    stages["search"] = (search.lower(), result.search)
    print(json.dumps(_document(problem, result, stages), indent=2) if as_json else _text(result, stages))
    raise typer.Exit(Exit.INTERRUPTED if interrupted.is_set() else EXITS[result.status])


def _read(file: Path) -> "Problem":
    from solver.finite import InvalidProblem, read_xcsp

    try:
        return read_xcsp(file)
    except OSError as error:
        raise InvalidInput([Fault(str(file), f"It cannot be read: {error.strerror}.")]) from None
    except InvalidProblem as error:
        raise InvalidInput([Fault(str(file), str(error))]) from None


def _document(
    problem: "Problem", result: "Result", stages: dict[str, tuple[str, "Statistics"]]
) -> dict[str, Any]:
    statistics = {"variables": len(problem.index), "constraints": len(problem.binary) + len(problem.unary)}
    by_stage = {stage: {"name": name, **asdict(counts)} for stage, (name, counts) in stages.items()}
    return {
        "status": result.status,
        "solution": result.solution,
        "solutions": result.solutions,
        "statistics": statistics | asdict(result.statistics) | {"filter": None} | by_stage,
    }


def _text(result: "Result", stages: dict[str, tuple[str, "Statistics"]]) -> str:
    verdict = VERDICTS[result.status]
    if result.solutions:
        least = "at least " if result.status == "unknown" else ""
        verdict += f": {least}{result.solutions:,} solution{'s' * (result.solutions > 1)}"
    lines = [verdict, *(f"  {printable(name)} = {value}" for name, value in (result.solution or {}).items())]
    for name, counts in stages.values():
        lines.append(
            f"{name}: checks {counts.checks:,}; prunings {counts.prunings:,}; "
            f"propagations {counts.propagations:,}; nodes {counts.nodes:,}; {counts.seconds:.3f} s"
        )
    return "\n".join(lines)
