"""How often the field diagnosis is right, on simulated blocks whose faults are known. It prints Markdown."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import planted_blocks
from diagnosis import share, table
from dripbench.evaluation.field.diagnosis import diagnose_block
from dripbench.evaluation.field.plants import plants_of
from dripbench.results.findings import BlockFinding
from planted_blocks import FAULTS, PAIRS, SOUND, WAYS, Planted, Way
from planted_blocks.faults import BORDERLINE, UNACCEPTABLE

PARTS = ("emitters", "laterals", "manifold")


@dataclass(frozen=True)
class Outcome:
    """A simulated block beside its diagnosis, with its pressures read in one way."""

    planted: Planted
    way: Way
    findings: tuple[BlockFinding, ...]

    @property
    def blamed(self) -> set[str]:
        return {finding.at_fault for finding in self.findings}

    @property
    def is_right(self) -> bool:
        """Whether the first finding names the planted part, or there is none for a sound block."""
        if not self.findings:
            return not self.planted.parts
        return self.findings[0].at_fault in self.planted.parts

    @property
    def is_exact(self) -> bool:
        """Whether the findings name every planted part, and no other."""
        return self.blamed == self.planted.parts

    @property
    def is_sure_and_wrong(self) -> bool:
        return any(
            finding.certain and finding.at_fault not in self.planted.parts for finding in self.findings
        )


def examine(
    kinds: Iterable[Sequence[str]], seeds: Sequence[int], severity: tuple[float, float] = UNACCEPTABLE
) -> list[Outcome]:
    """Diagnose a block for each set of faults and each seed, in every way of reading its pressures."""
    outcomes = []
    for faults in kinds:
        for seed in seeds:
            planted = planted_blocks.plant(seed, faults, severity)
            for way in WAYS:
                recorded = planted_blocks.record(planted, way)
                diagnosis = diagnose_block(plants_of(recorded.trial), recorded.emitter)
                outcomes.append(Outcome(planted, way, diagnosis.findings))
    return outcomes


def singly(faults: Iterable[str]) -> list[tuple[str]]:
    return [(fault,) for fault in faults]


def row(name: str, outcomes: Sequence[Outcome], holds: Callable[[Outcome], bool]) -> list[str]:
    cells = [name]
    for way in WAYS:
        results = [holds(outcome) for outcome in outcomes if outcome.way == way]
        cells.append(share(sum(results), len(results)))
    return cells


def rows_by_fault(outcomes: Sequence[Outcome], holds: Callable[[Outcome], bool]) -> list[list[str]]:
    by_fault: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        by_fault.setdefault(" + ".join(outcome.planted.faults), []).append(outcome)
    return [row(name, of_fault, holds) for name, of_fault in by_fault.items()]


def summary_rows(singles: Sequence[Outcome], borderline: Sequence[Outcome]) -> list[list[str]]:
    faulty = [outcome for outcome in singles if outcome.planted.parts & set(PARTS)]
    regulated = [outcome for outcome in faulty if outcome.planted.curve.regulated_range is not None]
    unregulated = [outcome for outcome in faulty if outcome.planted.curve.regulated_range is None]

    groups = {
        f"fault in the {part}": [each for each in faulty if part in each.planted.parts] for part in PARTS
    }
    groups["any of the three"] = faulty
    groups["those with turbulent emitters"] = unregulated
    groups["those with regulated emitters"] = regulated
    groups["borderline fault in a pipe"] = list(borderline)

    rows = [row(name, outcomes, lambda outcome: outcome.is_right) for name, outcomes in groups.items()]
    rows.append(row("any of the three, and no other part named", faulty, lambda outcome: outcome.is_exact))
    rows.append(row("a wrong part named as certain", singles, lambda outcome: outcome.is_sure_and_wrong))
    return rows


def failure_rows(outcomes: Iterable[Outcome]) -> list[list[object]]:
    rows: list[list[object]] = []
    for outcome in outcomes:
        if not outcome.is_exact:
            found = ", ".join(f"{finding.code} ({finding.at_fault})" for finding in outcome.findings)
            rows.append([outcome.planted.seed, " + ".join(outcome.planted.faults), outcome.way, found])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--count", type=int, default=100, metavar="N", help="blocks with each fault")
    parser.add_argument("--failures", action="store_true", help="list each miss")
    options = parser.parse_args()

    def seeds(times: float) -> range:
        return range(options.first, options.first + round(times * options.count))

    pipe_faults = [fault for fault, part in FAULTS.items() if part in ("laterals", "manifold")]
    singles = examine(singly(SOUND), seeds(3)) + examine(singly(FAULTS), seeds(1))
    borderline = examine(singly(pipe_faults), seeds(0.2), BORDERLINE)
    pairs = examine(PAIRS, seeds(0.5))

    header = ["Planted", *(f"Pressures: {way}" for way in WAYS)]
    tables = [
        table("The first finding is right", header, rows_by_fault(singles, lambda outcome: outcome.is_right)),
        table("In all", header, summary_rows(singles, borderline)),
        table(
            "Both parts are named, and no other",
            header,
            rows_by_fault(pairs, lambda outcome: outcome.is_exact),
        ),
    ]
    if options.failures:
        tables.append(
            table("Misses", ["Seed", "Planted", "Pressures", "Found"], failure_rows([*singles, *pairs]))
        )
    print("\n\n".join(tables))


if __name__ == "__main__":
    main()
