"""How often the diagnosis is right, on simulated laterals whose faults are known. It prints Markdown."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

import dripbench
import planted

NONE = "none"
REFUSED = "refused"
CV_TOLERANCE = 0.01
LISTING_CODES = ("clogged", "worn")


@dataclass(frozen=True)
class Outcome:
    """A simulated lateral beside its diagnosis. `refusal` is the message where the evaluation gave none."""

    case: planted.Case
    findings: tuple[Any, ...] = ()
    cv_emitters: float | None = None
    refusal: str | None = None

    @property
    def planted_codes(self) -> tuple[str, ...]:
        return self.case.truth.codes

    @property
    def found_codes(self) -> tuple[str, ...]:
        if self.refusal is not None:
            return (REFUSED,)
        return tuple(finding.code for finding in self.findings)

    @property
    def first_code(self) -> str:
        return self.found_codes[0] if self.found_codes else NONE

    @property
    def first_is_right(self) -> bool:
        if not self.planted_codes:
            return not self.found_codes
        return self.first_code in self.planted_codes

    @property
    def all_are_found(self) -> bool:
        return set(self.planted_codes) <= set(self.found_codes)

    @property
    def has_unplanted_finding(self) -> bool:
        return not set(self.found_codes) <= set(self.planted_codes)

    @property
    def cv_miss(self) -> float | None:
        if self.cv_emitters is None:
            return None
        return abs(self.cv_emitters - self.case.truth.cv_emitters)

    @property
    def cv_is_right(self) -> bool:
        return self.cv_miss is not None and self.cv_miss <= CV_TOLERANCE

    @property
    def located(self) -> Any:
        """The place given for a leak, or None."""
        places = (finding.located for finding in self.findings if finding.code == "leak")
        return next(places, None)

    @property
    def leak_is_inside_interval(self) -> bool:
        position = self.case.truth.leak_position_m
        if position is None or self.located is None:
            return False
        # The margin keeps a leak at the very end of its interval from being lost to rounding.
        return bool(self.located.low_m - 1e-6 <= position <= self.located.high_m + 1e-6)

    def listed(self, code: str) -> set[int]:
        """Return the emitters that the findings list as "clogged" or as "worn"."""
        listed = [finding.emitters for finding in self.findings if finding.code == code]
        return {int(name) for names in listed for name in names}

    def to_be_listed(self, code: str) -> set[int]:
        """Return the caught emitters that were planted as "clogged" or as "worn"."""
        truth = self.case.truth
        emitters = truth.clogged if code == "clogged" else truth.worn
        return set(emitters) & set(truth.caught)


def examine(case: planted.Case) -> Outcome:
    try:
        trial: Any = dripbench.evaluate(case.campaign).trials[-1]
    except (dripbench.InputError, dripbench.ConvergenceError) as error:
        return Outcome(case, refusal=str(error))
    return Outcome(case, tuple(trial.findings), trial.cv_emitters)


def single_outcomes(seeds: Iterable[int]) -> list[Outcome]:
    """Diagnose each seed's lateral with one fault or none."""
    return [examine(planted.single(seed)) for seed in seeds]


def pair_outcomes(seeds: Iterable[int]) -> list[Outcome]:
    """Diagnose each seed's lateral with two faults."""
    return [examine(planted.pair(seed)) for seed in seeds]


def share(count: int, total: int) -> str:
    if total == 0:
        return "–"
    return f"{100 * count / total:.1f} % ({count}/{total})"


def share_where(outcomes: Sequence[Outcome], holds: Callable[[Outcome], bool]) -> str:
    matching = [outcome for outcome in outcomes if holds(outcome)]
    return share(len(matching), len(outcomes))


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"## {title}", ""]
    for cells in (header, ["---"] * len(header), *rows):
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(lines)


def groups(outcomes: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    """Group the outcomes by their number of taps, and again by whether every emitter was caught."""
    grouped = {}
    for taps in range(2, 7):
        grouped[f"{taps} taps"] = [outcome for outcome in outcomes if outcome.case.plan.taps == taps]
    grouped["whole"] = [outcome for outcome in outcomes if outcome.case.plan.sampling == "whole"]
    grouped["sampled"] = [outcome for outcome in outcomes if outcome.case.plan.sampling != "whole"]
    grouped["all"] = list(outcomes)
    return grouped


def confusion_table(singles: Sequence[Outcome]) -> str:
    six_taps = groups(singles)["6 taps"]
    counts = Counter((name_of(outcome.planted_codes), outcome.first_code) for outcome in six_taps)
    planted_codes = [NONE, *planted.FAULTS]
    other_codes = {outcome.first_code for outcome in six_taps} - set(planted_codes)
    found_codes = [*planted_codes, *sorted(other_codes)]
    rows = [[code, *(counts[code, found] for found in found_codes)] for code in planted_codes]
    return table("Planted fault against first finding, with six taps", ["Planted", *found_codes], rows)


def accuracy_table(singles: Sequence[Outcome]) -> str:
    rows = []
    for name, outcomes in groups(singles).items():
        sound = [outcome for outcome in outcomes if not outcome.planted_codes]
        cv_misses = [outcome.cv_miss for outcome in outcomes if outcome.cv_miss is not None]
        first_right = share_where(outcomes, lambda outcome: outcome.first_is_right)
        false_alarms = share_where(sound, lambda outcome: outcome.has_unplanted_finding)
        cv_right = share_where(outcomes, lambda outcome: outcome.cv_is_right)
        worst_miss = f"{max(cv_misses):.3f}" if cv_misses else "–"
        rows.append([name, first_right, false_alarms, cv_right, worst_miss])
    header = ["Laterals", "First finding right", "Sound with a finding", "CV within 0.01", "Worst CV miss"]
    return table("One fault or none", header, rows)


def listing_table(singles: Sequence[Outcome]) -> str:
    """Precision counts the emitters listed on every lateral, including those without that fault."""
    rows = []
    for code in LISTING_CODES:
        listed = sum(len(outcome.listed(code)) for outcome in singles)
        due = sum(len(outcome.to_be_listed(code)) for outcome in singles)
        right = sum(len(outcome.listed(code) & outcome.to_be_listed(code)) for outcome in singles)
        faulty = [outcome for outcome in singles if code in outcome.planted_codes]
        exact = [outcome for outcome in faulty if outcome.listed(code) == outcome.to_be_listed(code)]
        rows.append([code, share(right, listed), share(right, due), share(len(exact), len(faulty))])
    return table("Emitters listed", ["Fault", "Precision", "Recall", "Laterals listed exactly"], rows)


def leak_table(singles: Sequence[Outcome]) -> str:
    leaking = [outcome for outcome in singles if "leak" in outcome.planted_codes]
    rows = []
    for name, outcomes in groups(leaking).items():
        located = [outcome for outcome in outcomes if outcome.located is not None]
        found = share_where(outcomes, lambda outcome: outcome.all_are_found)
        inside = share_where(located, lambda outcome: outcome.leak_is_inside_interval)
        rows.append([name, found, share(len(located), len(outcomes)), inside, median_interval(located)])
    header = ["Laterals", "Found", "Located", "Inside its interval", "Median interval, of the length"]
    return table("Hidden leaks", header, rows)


def median_interval(located: Sequence[Outcome]) -> str:
    """An interval as long as the lateral always holds the leak, so its width is reported too."""
    widths = []
    for outcome in located:
        length = outcome.case.campaign.trials[-1].lateral.length
        widths.append((outcome.located.high_m - outcome.located.low_m) / length)
    return f"{100 * median(widths):.0f} %" if widths else "–"


def pair_table(pairs: Sequence[Outcome]) -> str:
    grouped = {}
    for codes in planted.PAIRS:
        grouped[name_of(codes)] = [outcome for outcome in pairs if outcome.planted_codes == codes]
    grouped["all"] = list(pairs)
    rows = []
    for name, outcomes in grouped.items():
        both_found = share_where(outcomes, lambda outcome: outcome.all_are_found)
        third_added = share_where(outcomes, lambda outcome: outcome.has_unplanted_finding)
        rows.append([name, both_found, third_added])
    return table("Pairs of faults", ["Planted", "Both found", "A third added"], rows)


def name_of(codes: Sequence[str]) -> str:
    return " + ".join(codes) if codes else NONE


def misses(outcome: Outcome) -> list[str]:
    """Say each way in which the diagnosis of one lateral is wrong."""
    if outcome.refusal is not None:
        return [f"refused: {outcome.refusal}"]
    problems = []
    if len(outcome.planted_codes) > 1:
        if not outcome.all_are_found:
            problems.append("a fault is missed")
        if outcome.has_unplanted_finding:
            problems.append("a third is added")
    elif not outcome.first_is_right:
        problems.append("the first finding is wrong")
    if outcome.cv_emitters is None:
        problems.append("no CV")
    elif not outcome.cv_is_right:
        problems.append(f"CV {outcome.cv_emitters:.3f}")
    for code in LISTING_CODES:
        extra = outcome.listed(code) - outcome.to_be_listed(code)
        missed = outcome.to_be_listed(code) - outcome.listed(code)
        if extra or missed:
            problems.append(f"{code}: {len(extra)} listed wrongly, {len(missed)} missed")
    is_located = "leak" in outcome.planted_codes and outcome.located is not None
    if is_located and not outcome.leak_is_inside_interval:
        problems.append(f"leak placed from {outcome.located.low_m:.1f} to {outcome.located.high_m:.1f} m")
    return problems


def failure_table(outcomes: Sequence[Outcome]) -> str:
    rows = []
    for outcome in outcomes:
        problems = misses(outcome)
        if problems:
            case = outcome.case
            codes = [name_of(outcome.planted_codes), name_of(outcome.found_codes)]
            rows.append([case.seed, *codes, "; ".join(problems), case.description])
    return table("Misses", ["Seed", "Planted", "Found", "Miss", "Lateral"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--count", type=int, default=1000, metavar="N", help="laterals of one fault or none")
    parser.add_argument("--pairs", type=int, metavar="N", help="laterals of two faults (30 %% of the count)")
    parser.add_argument("--failures", action="store_true", help="list each miss")
    options = parser.parse_args()
    pair_count = round(0.3 * options.count) if options.pairs is None else options.pairs

    singles = single_outcomes(range(options.first, options.first + options.count))
    pairs = pair_outcomes(range(options.first, options.first + pair_count))
    tables = [
        confusion_table(singles),
        accuracy_table(singles),
        listing_table(singles),
        leak_table(singles),
        pair_table(pairs),
    ]
    if options.failures:
        tables.append(failure_table([*singles, *pairs]))
    print("\n\n".join(tables))


if __name__ == "__main__":
    main()
