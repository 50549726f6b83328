"""How often a series' test errs, on simulated experiments, and how its time grows with its size."""

import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from dripbench.evaluation.series.report import evaluate
from dripbench.kinds.series.sections import outline
from dripbench.model.series import SeriesCampaign
from dripbench.report.files import render
from dripbench.report.series.verdict import of_a_series
from planted.series import USUAL_LOSS, USUAL_SCATTER, simulate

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


def print_times(laterals: int) -> None:
    series = simulate(np.random.default_rng(3), [laterals // 4] * 4, visits=20, emitters=16)
    to_evaluate = least_seconds(partial(evaluate, series))
    with_a_page = least_seconds(partial(evaluate_and_render, series))
    print_row(laterals, f"{to_evaluate:.2f} s", f"{with_a_page:.2f} s")


def evaluate_and_render(series: SeriesCampaign) -> None:
    render(outline(evaluate(series)), "html")


def least_seconds(work: Callable[[], object]) -> float:
    """Return the least processor time of five runs, which leaves out the loading of libraries."""
    seconds = []
    for _run in range(5):
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    return min(seconds)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    print_row("Laterals, at 20 visits of 16 emitters", "Evaluation", "With the HTML report")
    for laterals in (20, 200):
        print_times(laterals)

    print()
    print_row("Laterals", "Visits", "The last one loses, %", "ANOVA", "Tukey", "Any visit", "Verdict")
    print_error_rates([3, 3, 3], visits=3)
    print_error_rates([1, 2, 4, 5], visits=3)
    print_error_rates([3, 3, 3], visits=11)
    print_error_rates([3, 3, 3], visits=3, scatter=0.12)
    print_error_rates([3, 3, 3], visits=3, loss=0.30)


if __name__ == "__main__":
    main()
