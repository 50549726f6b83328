"""Counts how the generated sheets are read, and lists those that were not right with no option."""

import argparse
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from support.layouts.cases import FAMILIES, render
from support.layouts.judging import OUTCOMES, examine, figures


def main():
    parser = argparse.ArgumentParser(prog="python -m support.layouts", description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--count", type=int, default=3000, metavar="N", help="how many sheets to render")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to keep the sheets")
    arguments = parser.parse_args()

    with TemporaryDirectory() as scratch:
        folder = Path(scratch) if arguments.keep is None else arguments.keep
        folder.mkdir(parents=True, exist_ok=True)
        cases = [render(seed, folder) for seed in range(arguments.first, arguments.first + arguments.count)]
        judged = [(case, examine(case)) for case in cases]
    print_failures(judged)
    print_counts(judged)


def print_failures(judged):
    for case, verdict in judged:
        if verdict.outcome == "right":
            continue
        remark = ", as it must" if case.must_ask and verdict.outcome == "asked" else ""
        print(f"seed {case.seed}, {case.family}, {case.path.name}: {verdict.outcome}{remark}")
        print(f"    got      {verdict.got}")
        print(f"    expected {figures(case.command, case)}")
        print(f"    options  {case.options}")


def print_counts(judged):
    groups = {name: Counter() for name in ("all", "with new words", "must ask", *FAMILIES)}
    for case, verdict in judged:
        groups["all"][verdict.outcome] += 1
        groups[case.family][verdict.outcome] += 1
        if case.has_new_words:
            groups["with new words"][verdict.outcome] += 1
        if case.must_ask:
            groups["must ask"][verdict.outcome] += 1

    layouts = {case.layout for case, _verdict in judged}
    print(f"\n{len(judged)} sheets in {len(layouts)} distinct layouts\n")
    print_row("", ["sheets", *OUTCOMES, "right %"])
    for name, counts in groups.items():
        if counts:
            percent_right = f"{100 * counts['right'] / counts.total():.1f}"
            print_row(name, [counts.total(), *(counts[outcome] for outcome in OUTCOMES), percent_right])


def print_row(name, values):
    print(f"{name:<24}" + "".join(f"{value:>9}" for value in values))


if __name__ == "__main__":
    main()
