"""How often the 95 % intervals of the uniformity hold the truth, on simulated emitters."""

from collections.abc import Callable

import numpy as np

import dripbench
from dripbench import formulas
from dripbench.formulas.arrays import Floats

SAMPLES = 2000
random = np.random.default_rng(1)

POPULATIONS: dict[str, Callable[[int], Floats]] = {
    "normal, CV 0.07": lambda n: random.normal(4, 0.28, n),
    "partly clogged, a long low tail": lambda n: (
        random.normal(4, 0.2, n) * (1 - random.gamma(0.5, 0.2, n).clip(0, 1))
    ),
    "one in 20 blocked": lambda n: random.normal(4, 0.2, n) * (random.random(n) > 0.05),
}


def main() -> None:
    print("| Emitters | n | CV | DU | EU 1974 |\n|---|---|---|---|---|")
    for name, draw in POPULATIONS.items():
        everyone = draw(2_000_000)
        low = formulas.low_quarter(everyone)
        truths = {
            "cv": everyone.std() / everyone.mean(),
            "du_lq": 100 * low / everyone.mean(),
            "eu_keller_karmeli_1974": 25 * low,
        }
        for count in (8, 16, 83):
            results = [dripbench.uniformity(draw(count), design_flow="4 L/h") for _sample in range(SAMPLES)]
            spans = {
                key: np.array([getattr(result, f"{key}_interval") for result in results]) for key in truths
            }
            held = [
                np.mean((spans[key][:, 0] <= truth) & (truth <= spans[key][:, 1]))
                for key, truth in truths.items()
            ]
            print(f"| {name} | {count} |", *(f"{100 * share:.0f} % |" for share in held))


if __name__ == "__main__":
    main()
