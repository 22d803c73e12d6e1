"""Redo the thesis's experiments, and print a Markdown table for each."""

import argparse

from benchmarks.thesis import generic, trains

PARTS = {
    "example": generic.example,
    "random": generic.random_problems,
    "pigeons": generic.small_pigeons,
    "pigeons-500": generic.pigeons_500,
    "railway": trains.filters,
    "intervals": trains.intervals,
    "grid": trains.grid,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.thesis", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all by default")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in chosen if part not in PARTS]:
        parser.error(f"there is no part named {unknown[0]!r}; choose from {', '.join(PARTS)}")
    for part in chosen:
        PARTS[part]()


if __name__ == "__main__":
    main()
