"""Says which treatment and which replicate each batch of catches is of."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from dripbench.messages.language import Message, _, listing
from dripbench.sheets.groups import spoken
from dripbench.sheets.options import Options
from dripbench.sheets.roles.hints import hint_of_labels
from dripbench.sheets.roles.names import Role
from dripbench.sheets.series.factors import check_factors
from dripbench.sheets.series.records import Batch
from dripbench.sheets.series.spelling import Spellings
from dripbench.sheets.series.times import Timetable
from dripbench.sheets.tidy import Group
from dripbench.sheets.vocabulary import PLOTS, words

_Labels = tuple[Group, ...]


class Design(NamedTuple):
    """For each batch, its treatment, and the block or the worksheet that is a part of its laterals' names."""

    treatments: list[str]
    plots: list[str]
    notes: list[Message]


def find_design(batches: Sequence[Batch], timetable: Timetable, options: Options) -> Design:
    labels = _with_worksheets_placed(batches, timetable.other_labels)
    labels = _in_one_spelling(labels)
    for batch, of_batch in zip(batches, labels, strict=True):
        if any(label.name and not label.label for label in of_batch):
            raise batch.refusal(_("This catch has no label. Write it."))

    factors = _factors(labels, timetable)
    check_factors(batches, timetable.times, labels, factors, options)
    plot_kinds = [kind for kind in _changing_kinds(labels, Role.BLOCK, Role.LATERAL) if kind not in factors]
    treatments = [_name(of_batch, factors) for of_batch in labels]
    _check_all_are_named(batches, treatments)

    plots = [_name(of_batch, plot_kinds) for of_batch in labels]
    if not _plots_tell_laterals_apart(batches, treatments, plots):
        plots = [""] * len(batches)
    _check_plots_are_replicates(batches, labels, plots, options)
    return Design(treatments, plots, _notes(batches, treatments, plots))


def _with_worksheets_placed(batches: Sequence[Batch], labels: Sequence[_Labels]) -> list[_Labels]:
    """Give worksheets such as "Lateral 1" and "Block II" the role that their names say."""
    names = [label.label for of_batch in labels for label in of_batch if label.is_a_worksheet]
    role = hint_of_labels(names).role
    if role is Role.REPEAT:
        problem = _(
            "The worksheets could be laterals, or repeats of the same emitters. If they are laterals, name "
            'them like "Lateral 1". If not, copy them into one.'
        )
        raise batches[0].refusal(problem)
    if role not in (Role.LATERAL, Role.BLOCK):
        return list(labels)
    return [
        tuple(label._replace(role=role) if label.is_a_worksheet else label for label in of_batch)
        for of_batch in labels
    ]


def _in_one_spelling(labels: Sequence[_Labels]) -> list[_Labels]:
    headings = Spellings()
    names = Spellings()

    def respelt(label: Group) -> Group:
        return label._replace(name=headings.of(label.name), label=names.of(label.label))

    return [tuple(map(respelt, of_batch)) for of_batch in labels]


def _kinds(labels: Sequence[_Labels], *roles: Role) -> list[Hashable]:
    return list(dict.fromkeys(label.kind for of_batch in labels for label in of_batch if label.role in roles))


def _changing_kinds(labels: Sequence[_Labels], *roles: Role) -> list[Hashable]:
    return [kind for kind in _kinds(labels, *roles) if len({_name(own, [kind]) for own in labels}) > 1]


def _name(labels: _Labels, kinds: Sequence[Hashable]) -> str:
    return ", ".join(spoken(label) for label in labels if label.kind in kinds and label.label)


def _factors(labels: Sequence[_Labels], timetable: Timetable) -> list[Hashable]:
    """Return the kinds of labels that together name the treatments.

    A worksheet or a caption is one only if it tells catches of one visit and one treatment apart.
    """
    factors = _changing_kinds(labels, Role.TREATMENT)
    for kind in _changing_kinds(labels, Role.GROUP):
        known = [(time, _name(own, factors)) for time, own in zip(timetable.times, labels, strict=True)]
        with_it = {(key, _name(own, [kind])) for key, own in zip(known, labels, strict=True)}
        if len(with_it) > len(set(known)):
            factors.append(kind)

    # Blocks that no treatment crosses are what is compared.
    constant = _kinds(labels, Role.TREATMENT)
    return factors or constant or _changing_kinds(labels, Role.BLOCK)


def _check_all_are_named(batches: Sequence[Batch], treatments: Sequence[str]) -> None:
    if any(treatments) and not all(treatments):
        unnamed = batches[treatments.index("")]
        raise unnamed.refusal(_("Nothing says which treatment this catch is of. Name it, as the others are."))


def _plots_tell_laterals_apart(
    batches: Sequence[Batch], treatments: Sequence[str], plots: Sequence[str]
) -> bool:
    plots_by_lateral = defaultdict(set)
    for batch, treatment, plot in zip(batches, treatments, plots, strict=True):
        for lateral in {record.lateral for record in batch.records}:
            plots_by_lateral[treatment, lateral].add(plot)
    return any(len(of_lateral) > 1 for of_lateral in plots_by_lateral.values())


def _check_plots_are_replicates(
    batches: Sequence[Batch], labels: Sequence[_Labels], plots: Sequence[str], options: Options
) -> None:
    """Refuse to make replicates of zones or sectors, unless the user says that they are."""
    for batch, of_batch, plot in zip(batches, labels, plots, strict=True):
        for label in of_batch:
            is_a_plot = not PLOTS.isdisjoint(words(f"{label.name} {label.label}"))
            if plot and label.role is Role.BLOCK and label.name and not is_a_plot:
                problem = _(
                    "What {name} tells apart is not known. If each has laterals of its own, say {lateral}. "
                    "If they are stretches of one lateral, say {place}.",
                    name=label.name,
                    lateral=options.spell_role(label.name, Role.LATERAL),
                    place=options.spell_role(label.name, Role.PLACE),
                )
                option = options.spell_role(label.name, Role.TREATMENT)
                if_a_factor = _("If it is a factor of the experiment, say {option}.", option=option)
                raise batch.refusal(f"{problem} {if_a_factor}")


def _notes(batches: Sequence[Batch], treatments: Sequence[str], plots: Sequence[str]) -> list[Message]:
    notes = []
    if any(treatments):
        notes.append(
            Message(
                "Treatments: {names}.", names=listing([f'"{name}"' for name in dict.fromkeys(treatments)])
            )
        )
    else:
        notes.append(Message("The sheet names no treatments, so all its catches are of one."))

    has_laterals = any(batch.records[0].lateral for batch in batches)
    names = listing(list(dict.fromkeys(plots)))
    if any(plots) and has_laterals:
        notes.append(Message("Each of these has laterals of its own: {names}.", names=names))
    elif any(plots):
        notes.append(Message("Each of these counts as one lateral of its treatment: {names}.", names=names))
    elif not has_laterals:
        notes.append(Message("The sheet tells no laterals apart, so each treatment counts as one lateral."))
    return notes
