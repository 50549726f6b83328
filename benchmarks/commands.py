"""Times `uniformity` and `report` as whole processes, beside what a script would need at the least."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import dripbench
from dripbench_station.resources import STUDY
from harness import DRIPBENCH, medians

PANDAS = (
    "import pandas, sys\nsheet = pandas.read_csv(sys.argv[1])\nprint(sheet.groupby('emitter').mean().std())"
)


def write_catches(path: Path) -> None:
    volumes = np.random.default_rng(1).normal(64, 3, (83, 4)).round(1)
    rows = (
        f"{emitter + 1},{repeat + 1},{volume},60\n" for (emitter, repeat), volume in np.ndenumerate(volumes)
    )
    path.write_text("emitter,repeat,volume_ml,time_s\n" + "".join(rows))


def copies_of_the_study(count: int, folder: Path) -> Path:
    study = dripbench.load_campaign(STUDY)
    trials = [
        trial.replace(name=f"{trial.name} {copy}", baseline=trial.baseline and f"{trial.baseline} {copy}")
        for copy in range(count)
        for trial in study.trials
    ]
    return dripbench.save_campaign(study.replace(trials=trials), folder)


def main() -> None:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        write_catches(sheet := folder / "catches.csv")
        report = [*DRIPBENCH, "report", "-o", folder / "report.html"]
        uniformity, script, study, imports, tenfold = medians(
            [*DRIPBENCH, "uniformity", sheet],
            [sys.executable, "-c", PANDAS, sheet],
            [*report, STUDY],
            [sys.executable, "-c", "import pandas, scipy, matplotlib"],
            [*report, copies_of_the_study(10, folder)],
        )
    print(
        f"uniformity, 332 catches: {uniformity:.2f} s; pandas script: {script:.2f} s; ratio "
        f"{uniformity / script:.2f}"
    )
    print(
        f"the study's HTML report: {study:.2f} s; the imports: {imports:.2f} s; ratio {study / imports:.2f}"
    )
    print(f"ten times its trials: {tenfold:.2f} s; ratio {tenfold / study:.1f}")


if __name__ == "__main__":
    main()
