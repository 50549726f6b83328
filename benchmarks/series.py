"""How often a series' test errs, on simulated experiments."""

from collections.abc import Sequence

import numpy as np

from dripbench.evaluation.series.report import evaluate
from dripbench.report.series.verdict import of_a_series
from planted_series import USUAL_LOSS, USUAL_SCATTER, simulate

EXPERIMENTS = 1000


def print_error_rates(
    sizes: Sequence[int], visits: int, loss: float = USUAL_LOSS, scatter: float = USUAL_SCATTER
) -> None:
    random = np.random.default_rng(2)
    by_anova = 0
    by_tukey = 0
    at_any_visit = 0
    by_the_verdict = 0
    for _experiment in range(EXPERIMENTS):
        series = simulate(random, sizes, visits=visits, emitters=8, last_loss=loss, last_scatter=scatter)
        report = evaluate(series)
        verdict = " ".join(of_a_series(report))
        by_anova += report.tests[-1].p < 0.05
        by_tukey += report.tests[-1].pairs_differing > 0
        at_any_visit += any(test.p < 0.05 for test in report.tests)
        by_the_verdict += "differ significantly" in verdict or "did differ" in verdict

    counts = (by_anova, by_tukey, at_any_visit, by_the_verdict)
    shares = [f"{100 * count / EXPERIMENTS:.1f} %" for count in counts]
    print_row(", ".join(map(str, sizes)), visits, f"{100 * loss:g} ± {100 * scatter:g}", *shares)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    print_row("Laterals", "Visits", "The last one loses, %", "ANOVA", "Tukey", "Any visit", "Verdict")
    print_error_rates([3, 3, 3], visits=3)
    print_error_rates([1, 2, 4, 5], visits=3)
    print_error_rates([3, 3, 3], visits=11)
    print_error_rates([3, 3, 3], visits=3, scatter=0.12)
    print_error_rates([3, 3, 3], visits=3, loss=0.30)


if __name__ == "__main__":
    main()
