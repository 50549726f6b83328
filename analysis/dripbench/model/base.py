"""What the trials and the campaigns of every kind have in common."""

from collections.abc import Iterator
from typing import Annotated, Generic, Self, TypeVar, get_args, get_origin

from pydantic import Field, InstanceOf, model_validator

from dripbench.messages.language import Message, _
from dripbench.model.fields import FieldError, Frozen, Name, Note
from dripbench.results.notebook import html_grid
from dripbench.results.trials import describe_trials, find_trial, has_trial

MOST_TRIALS = 1000

# What was noted while a trial's sheet was read. It is shown in reports, and is not exported.
SheetMessages = Annotated[tuple[InstanceOf[Message], ...], Field(exclude=True)]


class NamedTrial(Frozen):
    """A trial of any kind. No other trial of its campaign may have its name."""

    name: Name


TrialT = TypeVar("TrialT", bound=NamedTrial)


class SheetTrial(NamedTrial):
    """A trial whose measurements are rows, as a sheet has them: a block, an emitter test or a series' visit.

    Each field of a subclass is either a plain setting, or a tuple of flat models such as its `catches`.
    Files and the station store any such trial by that rule, and know no kind by name.
    """

    simulated: bool = False
    notes: tuple[Note, ...] = ()
    sheet_notes: SheetMessages = ()
    sheet_warnings: SheetMessages = ()

    def __repr__(self) -> str:
        catches = len(getattr(self, "catches", ()))
        return f"<{type(self).__name__} {self.name!r}: catches={catches}>"

    def __str__(self) -> str:
        return repr(self)


def row_models(trial_model: type[SheetTrial]) -> dict[str, type[Frozen]]:
    """Return the model of the rows of each field that holds rows, such as `catches`, by the field's name."""
    models = {}
    for name, field in trial_model.model_fields.items():
        if get_origin(field.annotation) is not tuple:
            continue
        item = get_args(field.annotation)[0]
        if isinstance(item, type) and issubclass(item, Frozen):
            models[name] = item
    return models


class CampaignOf(Frozen, Generic[TrialT]):
    """Trials that are reported together. Each is found by its name, or by its position."""

    title: Name
    trials: Annotated[tuple[TrialT, ...], Field(min_length=1, max_length=MOST_TRIALS)]

    @classmethod
    def trial_model(cls) -> type[TrialT]:
        """Return the class of the campaign's trials."""
        model: type[TrialT] = get_args(cls.model_fields["trials"].annotation)[0]
        return model

    def __getitem__(self, name: str | int) -> TrialT:
        return find_trial(self.trials, name)

    def __contains__(self, trial: object) -> bool:
        return has_trial(self.trials, trial)

    # Pydantic would go through the fields' names and values, which is not what a campaign holds.
    def __iter__(self) -> Iterator[TrialT]:  # type: ignore[override]
        return iter(self.trials)

    def __len__(self) -> int:
        return len(self.trials)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.title!r} of {describe_trials(self.trials)}>"

    def __str__(self) -> str:
        return repr(self)

    def _repr_html_(self) -> str:
        rows = [[trial.name, len(getattr(trial, "catches", ()))] for trial in self.trials]
        return html_grid(self.title, ["trial", "catches"], rows)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        earlier_names = set()
        for index, trial in enumerate(self.trials):
            if trial.name in earlier_names:
                raise FieldError(_("Another trial has this name. Rename one."), "trials", index, "name")
            earlier_names.add(trial.name)
        return self
