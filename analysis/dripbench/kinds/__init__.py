"""The kinds of trial. Each is a folder here that declares a `KIND`, and a name in the list below."""

from collections.abc import Iterator
from importlib import import_module

from dripbench.kinds.declaration import AnyTrialKind, TrialKind
from dripbench.messages.errors import InputError
from dripbench.messages.language import _

__all__ = ["AnyTrialKind", "TrialKind", "all_kinds", "find_kind", "kind_of_measurements", "kind_of_results"]

KIND_NAMES = ("lateral", "field", "emitter", "series")


def find_kind(name: object) -> AnyTrialKind:
    """Return the kind of that name."""
    if name not in KIND_NAMES:
        raise InputError(_("Use one of: {choices}.", choices=", ".join(KIND_NAMES)))
    kind: AnyTrialKind = import_module(f"dripbench.kinds.{name}").KIND
    return kind


def all_kinds() -> list[AnyTrialKind]:
    return list(_each_kind())


def _each_kind() -> Iterator[AnyTrialKind]:
    """Load the kinds one by one, so that a search does not pay for those after the one that it finds."""
    for name in KIND_NAMES:
        yield find_kind(name)


def kind_of_measurements(subject: object) -> AnyTrialKind:
    """Return the kind of a campaign, or of a single trial."""
    for kind in _each_kind():
        if isinstance(subject, kind.campaign | kind.trial):
            return kind
    given = type(subject).__name__
    raise TypeError(f"Expected a campaign or a trial, not {given}. load_campaign() reads one from a file.")


def kind_of_results(results: object) -> AnyTrialKind:
    for kind in _each_kind():
        if isinstance(results, kind.results):
            return kind
    raise TypeError(f"Expected a report, not {type(results).__name__}. evaluate() makes one from a campaign.")
