"""Compares the treatments at each visit. The replicate is the lateral, and never the emitter."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from dripbench.evaluation.series.treatments import TreatmentVisit
from dripbench.formulas.anova import Anova, compact_letters, one_way_anova, tukey_differences
from dripbench.messages.language import Message, listing
from dripbench.results.series import SeriesTest
from dripbench.results.series_times import Moment

# Relative flows whose variance is under this, in squared points, differ only by the noise of arithmetic.
_LEAST_VARIANCE = 1e-12

_Obstacle = Literal["one treatment", "no replicates", "no scatter"]


@dataclass(frozen=True, kw_only=True)
class Comparisons:
    """The `tests`, each treatment's `letters` by visit and name, and why other visits are `unchecked`."""

    tests: list[SeriesTest]
    letters: dict[tuple[Moment, str], str]
    unchecked: list[Message]
    warnings: list[Message]


def compare_treatments(by_visit: Mapping[Moment, Sequence[TreatmentVisit]]) -> Comparisons:
    followed_by_visit = {}
    for when, treatments in by_visit.items():
        # A treatment at its first visit is at 100 % by definition, and has nothing to test.
        followed = [treatment for treatment in treatments if not treatment.is_first]
        if followed:
            followed_by_visit[when] = followed

    anovas = {}
    untested: dict[_Obstacle, list[Moment]] = defaultdict(list)
    for when, followed in followed_by_visit.items():
        anova = one_way_anova([treatment.relative_flows for treatment in followed])
        obstacle = _find_obstacle(anova)
        if obstacle is None:
            anovas[when] = anova
        else:
            untested[obstacle].append(when)

    tests = []
    letters = {}
    for when, anova in anovas.items():
        followed = followed_by_visit[when]
        differences = tukey_differences(anova)
        for treatment, own_letters in zip(followed, compact_letters(anova.means, differences), strict=True):
            letters[when, treatment.treatment] = own_letters
        pairs_differing = int(differences.sum()) // 2
        tests.append(_test(followed, anova, pairs_differing=pairs_differing, test_count=len(anovas)))

    names = {treatment.treatment for treatments in by_visit.values() for treatment in treatments}
    tested = [treatment for when in anovas for treatment in followed_by_visit[when]]
    return Comparisons(
        tests=tests,
        letters=letters,
        unchecked=_explain(untested, treatment_count=len(names), has_tests=bool(tests)),
        warnings=_on_single_laterals(tested),
    )


def _find_obstacle(anova: Anova) -> _Obstacle | None:
    if anova.df_between == 0:
        return "one treatment"
    if anova.df_within == 0:
        return "no replicates"
    if anova.variance_within < _LEAST_VARIANCE:
        return "no scatter"
    return None


def _test(
    treatments: Sequence[TreatmentVisit], anova: Anova, *, pairs_differing: int, test_count: int
) -> SeriesTest:
    readings = [reading for treatment in treatments for reading in treatment.readings]
    return SeriesTest(
        when=treatments[0].when,
        f=anova.f,
        df_between=anova.df_between,
        df_within=anova.df_within,
        ss_between=anova.ss_between,
        ss_within=anova.ss_within,
        p=anova.p,
        p_adjusted=min(1.0, anova.p * test_count),
        pairs_differing=pairs_differing,
        may_be_pressure=any(reading.visit.uncorrected_ratio != 1 for reading in readings),
    )


def _explain(
    untested: Mapping[_Obstacle, Sequence[Moment]], *, treatment_count: int, has_tests: bool
) -> list[Message]:
    if treatment_count == 1:
        return [Message("There is only one treatment, so nothing was tested.")]
    if not has_tests and list(untested) == ["no replicates"]:
        no_replicates = Message(
            "There are no true replicates, so nothing was tested: each treatment has one lateral, and the "
            "emitters of one lateral are not replicates. Use three or more laterals for each treatment."
        )
        return [no_replicates]
    return [_explain_one(obstacle, listing(visits)) for obstacle, visits in untested.items()]


def _explain_one(obstacle: _Obstacle, visits: str) -> Message:
    match obstacle:
        case "one treatment":
            return Message(
                "Only one treatment was followed at these visits, so they were not tested: {visits}. "
                "Treatments are compared only where they have the same hours or date.",
                visits=visits,
            )
        case "no replicates":
            return Message(
                "No treatment has two laterals at these visits, so there are no true replicates and they "
                "were not tested: {visits}.",
                visits=visits,
            )
        case "no scatter":
            return Message(
                "The laterals of each treatment have exactly the same relative flow at these visits, which "
                "leaves no error to test against: {visits}. Check that none is a copy of another.",
                visits=visits,
            )


def _on_single_laterals(tested: Sequence[TreatmentVisit]) -> list[Message]:
    alone = [visit.treatment for visit in tested if len(visit.readings) == 1]
    if not alone:
        return []
    warning = Message(
        "These treatments were tested with a single lateral, at one visit or more: {names}. Their letters "
        "suppose that their laterals would vary as much as those of the other treatments.",
        names=listing(list(dict.fromkeys(alone))),
    )
    return [warning]
