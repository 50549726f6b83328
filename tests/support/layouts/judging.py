"""Compares what dripbench reads in a sheet with the truth."""

from dataclasses import dataclass
from math import isclose

import dripbench

OUTCOMES = ("right", "asked", "stuck", "misread", "crashed")
RELATIVE_TOLERANCE = 1e-6
# A pressure may also be given in a second unit, and fitting to that rounded copy is no misreading.
EXPONENT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Verdict:
    """`got` is what the reader answered or said, for a person to read."""

    outcome: str
    got: str


def judge(case):
    """Return one of `OUTCOMES`."""
    return examine(case).outcome


def examine(case):
    """Read the sheet with no option and with the case's options. Neither reading may give wrong numbers."""
    plain = _read(case, {})
    if plain.outcome in ("misread", "crashed"):
        return plain

    settled = _read(case, case.options)
    if settled.outcome in ("misread", "crashed"):
        return Verdict(settled.outcome, f"with the options: {settled.got}")
    if plain.outcome == "right":
        return plain
    if settled.outcome == "right":
        return Verdict("asked", plain.got)
    return Verdict("stuck", f"{plain.got} With the options: {settled.got}")


def figures(command, source):
    """Describe the figures of a case, or of the reader's result, which has the same names."""
    names = ("n", "exponent") if command == "fit" else ("n", "mean_lph", "cv")
    return ", ".join(f"{name} {getattr(source, name)}" for name in names)


def _read(case, options):
    """Return the verdict on one reading, which is right, refused, misread or crashed."""
    read = dripbench.fit_sheet if case.command == "fit" else dripbench.sheet_uniformity
    try:
        result = read(case.path, **options)
    except dripbench.InputError as error:
        return Verdict("refused", str(error))
    except Exception as error:
        return Verdict("crashed", repr(error))

    got = figures(case.command, result)
    if case.must_ask and not options:
        return Verdict("misread", f"answered without asking: {got}")
    if case.command == "fit":
        is_right = result.n == case.n and abs(result.exponent - case.exponent) <= EXPONENT_TOLERANCE
        return Verdict("right" if is_right else "misread", got)

    # Ratios without flows ask for a unit or a time, but they are shown to the user and so must be right.
    if result.n != case.n or not _agree(result.cv, case.cv):
        return Verdict("misread", got)
    if result.mean_lph is None:
        return Verdict("refused", got)
    return Verdict("right" if _agree(result.mean_lph, case.mean_lph) else "misread", got)


def _agree(got, expected):
    return got is not None and isclose(got, expected, rel_tol=RELATIVE_TOLERANCE, abs_tol=1e-9)
