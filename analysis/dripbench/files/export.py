"""Writes a campaign as the same files that `load_campaign` reads."""

import re
from collections import Counter
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from dripbench.fields import WITH_UNITS, Frozen
from dripbench.files.campaign import FORMAT
from dripbench.files.text import FileError, write_text
from dripbench.i18n import _
from dripbench.model import Campaign, Catch, Trial
from dripbench.units import KPA, LPH, ML


def save_campaign(campaign: Campaign, folder: str | PathLike[str]) -> Path:
    """Write `campaign.toml` and a sheet for each trial's catches, and return the former's path.

    No file is ever overwritten.
    """
    folder = Path(folder)
    laterals = [_table(trial.lateral) for trial in campaign.trials]
    # A trial can override a key but not take it away, so only keys that all of them have are shared.
    shared = {key: value for key, value in laterals[0].items() if all(key in other for other in laterals)}

    files, trials = {}, []
    for number, (trial, lateral) in enumerate(zip(campaign.trials, laterals, strict=True), start=1):
        table = {"name": trial.name} | {
            key: value for key, value in lateral.items() if shared.get(key) != value
        }
        if trial.catches:
            table["catches"] = f"{number:02}-{re.sub(r'[^A-Za-z0-9]+', '-', trial.name)[:40]}.csv"
            files[folder / table["catches"]] = _sheet(trial.catches)
        trials.append(table | _measurements(trial))

    emitter = _table(campaign.trials[0].emitter)
    document = {
        "format": FORMAT,
        "title": campaign.title,
        "lateral": shared,
        "emitter": emitter,
        "trial": trials,
    }
    files[folder / "campaign.toml"] = tomli_w.dumps(document)
    for path in files:
        if path.exists():
            raise FileError(path, _("The file exists already. Choose an empty folder."))
    for path, text in files.items():
        write_text(path, text)
    return folder / "campaign.toml"


def _table(model: Frozen, **options: Any) -> dict[str, Any]:
    return model.model_dump(context=WITH_UNITS, exclude_none=True, **options)


def _measurements(trial: Trial) -> dict[str, Any]:
    table = _table(
        trial, include={"baseline", "simulated", "meter_flow", "summary", "leak"}, exclude_defaults=True
    )
    if trial.taps:
        table["pressures"] = {
            "unit": "kPa",
            "emitter": [tap.emitter for tap in trial.taps],
            "value": [round(tap.pressure / KPA, 9) for tap in trial.taps],
            "estimated": [tap.emitter for tap in trial.taps if tap.estimated],
        }
    return table


def _number(value: float) -> str:
    """Never with exactly three decimals, which a reader could take for thousands."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.12g}")


def _sheet(catches: tuple[Catch, ...]) -> str:
    timed = all(catch.duration for catch in catches)
    lines = ["emitter,repeat," + ("volume_ml,time_s" if timed else "flow_lph")]
    repeats: Counter[int] = Counter()
    for catch in catches:
        repeats[catch.emitter] += 1
        values = (
            [catch.flow * catch.duration / ML, catch.duration]
            if timed and catch.duration
            else [catch.flow / LPH]
        )
        lines.append(",".join([str(catch.emitter), str(repeats[catch.emitter]), *map(_number, values)]))
    return "\n".join(lines) + "\n"
