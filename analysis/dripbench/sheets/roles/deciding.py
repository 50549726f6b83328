"""Decides whether labels tell emitters, repeats or separate evaluations apart, where no word says so.

A guess is made only where the catches bear it out. Otherwise the axis stays UNKNOWN, and the audit asks.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import groupby, pairwise
from statistics import fmean

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.options import Options
from dripbench.sheets.roles import agreement
from dripbench.sheets.roles.axes import Candidate
from dripbench.sheets.roles.hints import Hint, Look, role_of_words
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import GROUPS, IDENTITIES, ON_A_LATERAL, Role
from dripbench.sheets.roles.samples import take_samples
from dripbench.sheets.values import whole

_MOST_REPEATS = 10
# Laterals of one block seldom differ in their mean flow by more than this share.
_LARGEST_DRIFT_OF_LATERALS = 0.15
_SAME_STEP = 1.05
_ANOTHER_STEP = 1.15
_CLEARLY_ANOTHER_STEP = 1.4


def decide_axes(
    layout: Layout, rows: Sequence[Candidate], slots: Sequence[Candidate], options: Options
) -> list[Axis]:
    """Return the axes that matter, those of the slots first."""
    return _Decider(layout, rows, slots, options).decide()


class _Decider:
    def __init__(
        self,
        layout: Layout,
        rows: Sequence[Candidate],
        slots: Sequence[Candidate],
        options: Options,
    ) -> None:
        self._layout = layout
        self._columns_are = options.columns_are
        self._is_a_pressure_test = options.by_pressure
        self._samples = take_samples(layout)
        self._slots = list(slots)
        self._rows = self._needed(rows)

    def decide(self) -> list[Axis]:
        self._follow_the_user()
        self._doubt_lettered_repeats()
        self._mark_steps_of_pressure()
        self._name_the_rows()
        self._doubt_emitters_across()
        for index in reversed(range(len(self._slots))):
            if self._slots[index].axis.role is Role.UNKNOWN:
                self._slots[index] = self._slots[index].taken_as(self._role_across(self._slots[index]))
        for index in reversed(range(len(self._rows))):
            if self._rows[index].axis.role is Role.UNKNOWN:
                self._rows[index] = self._rows[index].taken_as(self._role_down(self._rows[index]))
        if counted := self._count_recurrences():
            self._rows.append(counted)
        return [candidate.axis for candidate in (*self._slots, *self._rows)]

    # Which columns of labels matter

    def _keys(self, candidates: Sequence[Candidate]) -> list[Hashable]:
        if not candidates:
            return [()] * len(self._layout.rows)
        return list(zip(*(candidate.axis.labels for candidate in candidates), strict=True))

    def _count(self, candidates: Sequence[Candidate]) -> int:
        return len(set(self._keys(candidates)))

    def _needed(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """Return the sure labels, and those others that tell rows apart which the sure ones do not."""
        needed = [it for it in candidates if it.hint.role]
        others = [it for it in candidates if not it.hint.role and it.axis.varies]
        row_count = len(self._layout.rows)
        first_slot = min(slot.column.index for slot in self._layout.slots)

        def order(candidate: Candidate) -> tuple[bool, bool, bool]:
            is_running = len(candidate.axis.distinct) == row_count
            is_after_the_catches = (candidate.axis.column or 0) > first_slot
            return (
                is_after_the_catches,
                is_running,
                candidate.hint.look is Look.NAMED and not candidate.hint.likely,
            )

        for candidate in sorted(others, key=order):
            is_complete = "" not in candidate.axis.distinct
            tells_more = self._count([*needed, candidate]) > self._count(needed)
            if is_complete and tells_more and self._may_label(candidate, needed, first_slot):
                needed.append(candidate)
            elif is_complete and self._sets_blocks_apart(candidate, needed):
                needed.append(Candidate(candidate.axis, Hint(Role.GROUP)).taken_as(Role.GROUP))
        return sorted(needed, key=lambda candidate: candidate.axis.column or 0)

    def _may_label(self, candidate: Candidate, needed: Sequence[Candidate], first_slot: int) -> bool:
        has_emitters = any(it.axis.role in ON_A_LATERAL or not it.hint.role for it in needed)
        is_running = len(candidate.axis.distinct) == len(self._layout.rows)
        if has_emitters and is_running:
            # A running number beside the emitter's says nothing, if that one's catches are plainly repeats.
            return (
                not self._agreement(candidate, needed).is_like_repeats and candidate.hint.look is Look.SERIAL
            )
        if has_emitters:
            return True
        is_before_the_catches = (candidate.axis.column or 0) < first_slot
        is_regular = len(set(Counter(candidate.axis.labels).values())) == 1
        return is_before_the_catches and (
            is_regular or candidate.hint.look is not Look.NAMED or bool(candidate.hint.likely)
        )

    def _sets_blocks_apart(self, candidate: Candidate, needed: Sequence[Candidate]) -> bool:
        """Whether words that no one knows divide the rows into long runs of clearly different flows."""
        runs = [len(list(run)) for _label, run in groupby(candidate.axis.labels)]
        if len(runs) != len(candidate.axis.distinct) or min(runs) < 4 or candidate.hint.look is Look.PLACES:
            return False
        if any(it.axis.role is Role.LATERAL and len(it.axis.distinct) == len(runs) for it in needed):
            return False
        return self._agreement(candidate, needed).drift > _LARGEST_DRIFT_OF_LATERALS

    # What the catches say

    def _agreement(
        self, candidate: Candidate, rows: Sequence[Candidate] | None = None
    ) -> agreement.Agreement:
        all_rows = self._rows if rows is None else rows
        others = [it.axis for it in (*all_rows, *self._slots) if it is not candidate]
        is_by_row = candidate.axis.along is Along.SLOTS
        keys = [
            (sample.row if is_by_row else None, *(axis.label(sample.row, sample.slot) for axis in others))
            for sample in self._samples
        ]
        return agreement.compare([it.value for it in self._samples], self._labels(candidate), keys)

    def _labels(self, candidate: Candidate) -> list[str]:
        return [candidate.axis.label(sample.row, sample.slot) for sample in self._samples]

    def _follows_pressure(self, candidate: Candidate, least_ratio: float) -> bool:
        """Whether each label stands for one step of a pressure test."""
        by_label: dict[str, list[float]] = defaultdict(list)
        for sample, label in zip(self._samples, self._labels(candidate), strict=True):
            if sample.pressure:
                by_label[label].append(sample.pressure)
        steps = [fmean(pressures) for pressures in by_label.values()]
        are_steady = all(max(it) <= _SAME_STEP * min(it) for it in by_label.values())
        return len(steps) > 1 and are_steady and max(steps) >= least_ratio * min(steps)

    def _has(self, candidates: Sequence[Candidate], *roles: Role) -> bool:
        return any(it.axis.role in roles and it.axis.varies for it in candidates)

    # The decisions

    def _follow_the_user(self) -> None:
        varying = [index for index, it in enumerate(self._slots) if it.axis.varies and not it.is_given]
        if self._columns_are is None or not varying:
            return
        open_levels = [index for index in varying if self._slots[index].axis.role is Role.UNKNOWN]
        for index in open_levels if self._columns_are == "emitters" and open_levels else varying[-1:]:
            if self._columns_are == "repeats":
                self._slots[index] = self._slots[index].taken_as(Role.REPEAT)
            elif self._slots[index].axis.role not in IDENTITIES:
                self._slots[index] = self._slots[index].taken_as(self._other_emitters(self._slots[index]))

    def _other_emitters(self, candidate: Candidate) -> Role:
        """Return the role of columns that are known to hold other emitters than their neighbours."""
        has_places = any(it.axis.role in ON_A_LATERAL or it.hint.look is Look.PLACES for it in self._rows)
        is_upper = candidate is not self._slots[-1] and self._slots[-1].axis.role is not Role.REPEAT
        if not self._has([*self._rows, *self._slots], Role.LATERAL) and (has_places or is_upper):
            return Role.LATERAL
        is_a_place = candidate.hint.look in (Look.PLACES, Look.ENDS, Look.METRES)
        return Role.PLACE if is_a_place else Role.EMITTER

    def _doubt_lettered_repeats(self) -> None:
        """Down the side of a grid, "r1" and "r2" may be rows and not repeats."""
        for index, candidate in enumerate(self._rows):
            is_a_letter = all(re.fullmatch(r"[rR]\d+", label) for label in candidate.axis.distinct)
            is_guessed = (
                candidate.axis.role is Role.REPEAT and not candidate.is_given and not candidate.axis.name
            )
            if is_a_letter and is_guessed and self._agreement(candidate).is_unlike_repeats:
                self._rows[index] = Candidate(candidate.axis, Hint(look=Look.COUNTED)).taken_as(Role.UNKNOWN)

    def _mark_steps_of_pressure(self) -> None:
        has_emitters = self._has([*self._rows, *self._slots], *ON_A_LATERAL)
        for candidates in (self._rows, self._slots):
            for index, candidate in enumerate(candidates):
                is_open = candidate.axis.role is Role.UNKNOWN and candidate.hint.look is not Look.PLACES
                is_one_a_row = len(candidate.axis.distinct) == len(self._layout.rows)
                may_be_steps = has_emitters or not is_one_a_row
                if is_open and may_be_steps and self._follows_pressure(candidate, _CLEARLY_ANOTHER_STEP):
                    candidates[index] = candidate.taken_as(Role.PRESSURE)
                if is_open and candidate.hint.look is Look.METRES and self._are_heads(candidate):
                    candidates[index] = candidate.taken_as(Role.PRESSURE)

    def _name_the_rows(self) -> None:
        """Where nothing names the emitters, the innermost labels do, unless they are plainly of repeats."""
        if self._has(self._rows, *ON_A_LATERAL):
            return
        open_rows = [it for it in self._rows if it.axis.role is Role.UNKNOWN]
        open_slots = [it for it in self._slots if it.axis.role is Role.UNKNOWN]
        has_places_across = any(it.hint.look in (Look.PLACES, Look.METRES) for it in open_slots)
        has_places_down = any(it.hint.look is Look.PLACES for it in open_rows)
        is_lateral_a_row = has_places_across and not has_places_down and len(self._layout.rows) <= 8
        if self._has(self._slots, *ON_A_LATERAL) or (
            is_lateral_a_row and not self._has(self._rows, Role.LATERAL)
        ):
            return
        open_rows.sort(key=lambda it: _changes(it.axis), reverse=True)
        for candidate in open_rows:
            is_last = candidate is open_rows[-1]
            if not is_last and candidate.hint.likely is None and self._are_repeats(candidate):
                continue
            is_one_a_row = len(candidate.axis.distinct) == len(self._layout.rows)
            is_outer = _changes(candidate.axis) < len(candidate.axis.distinct) and not is_one_a_row
            if is_outer and is_last and not candidate.hint.likely and not self._may_name_emitters(candidate):
                return
            role = Role.PLACE if candidate.hint.look is Look.PLACES else candidate.hint.likely or Role.EMITTER
            self._rows[self._index(candidate)] = candidate.taken_as(role)
            if role in ON_A_LATERAL:
                return

    def _doubt_emitters_across(self) -> None:
        """ "Cup 1" and "Cup 2" beside a numbered emitter are its repeats, if they agree as repeats do."""
        if self._columns_are or not self._has(self._rows, Role.EMITTER):
            return
        for index, candidate in enumerate(self._slots):
            is_guessed = candidate.axis.role is Role.EMITTER and not candidate.is_given
            if is_guessed and self._are_repeats(candidate):
                self._slots[index] = candidate.taken_as(Role.REPEAT)

    def _index(self, candidate: Candidate) -> int:
        return next(index for index, other in enumerate(self._rows) if other is candidate)

    def _may_name_emitters(self, candidate: Candidate) -> bool:
        """Whether labels that each cover a run of rows are emitters with their repeats, and no groups."""
        longest = max(Counter(candidate.axis.labels).values())
        has_repeats = self._has(self._rows, Role.REPEAT, Role.PRESSURE) or len(self._rows) > 1
        return (
            has_repeats
            or self._has_steps_down()
            or longest <= min(_MOST_REPEATS, len(candidate.axis.distinct) - 1)
        )

    def _are_repeats(self, candidate: Candidate) -> bool:
        is_few = len(candidate.axis.distinct) <= _MOST_REPEATS
        is_placed = candidate.hint.look in (Look.PLACES, Look.METRES, Look.ENDS)
        return is_few and not is_placed and self._agreement(candidate).is_like_repeats

    def _role_across(self, candidate: Candidate) -> Role:
        """Return the role of a row of the header."""
        look = candidate.hint.look
        has_emitters_down = self._has(self._rows, *ON_A_LATERAL)
        has_places_down = self._has(self._rows, Role.PLACE)
        has_laterals_down = self._has(self._rows, Role.LATERAL) and self._count(self._rows) == len(
            self._layout.rows
        )
        is_innermost = not any(it.axis.varies for it in self._slots[self._slots.index(candidate) + 1 :])
        inner_are_repeats = self._has(self._slots, Role.REPEAT)

        if look is Look.ENDS and not (has_laterals_down and not has_emitters_down) and not has_places_down:
            return Role.GROUP
        if look in (Look.PLACES, Look.ENDS, Look.METRES):
            may_be_repeats = (
                has_emitters_down and not has_places_down and self._agreement(candidate).is_like_repeats
            )
            return Role.UNKNOWN if may_be_repeats else self._other_emitters(candidate)

        found = self._agreement(candidate)
        if self._has(self._slots, *ON_A_LATERAL) or (has_emitters_down and not has_places_down):
            return self._role_beside_emitters(candidate, found, inner_are_repeats)
        if has_places_down:
            if look is Look.MEASUREMENTS and not found.is_unlike_repeats:
                return Role.REPEAT
            if found.is_like_repeats and not inner_are_repeats:
                return Role.REPEAT
            is_alike = found.drift <= _LARGEST_DRIFT_OF_LATERALS or self._has(self._rows, Role.LATERAL)
            is_told = (
                found.is_unlike_repeats or inner_are_repeats or (found.groups >= 3 and found.within > 0.025)
            )
            return (
                self._other_emitters(candidate)
                if look is Look.COUNTED and is_alike and is_told
                else Role.UNKNOWN
            )
        if look is Look.NAMED and has_laterals_down and self._may_be_places(candidate, found):
            return Role.PLACE
        if look in (Look.NAMED, Look.TRIALS) and not self._has(self._rows, Role.REPEAT):
            return Role.REPEAT if found.is_like_repeats and look is Look.TRIALS else Role.UNKNOWN
        if has_laterals_down or self._has(self._rows, Role.REPEAT) or not is_innermost:
            return Role.EMITTER if is_innermost or inner_are_repeats else Role.UNKNOWN
        if look is Look.MEASUREMENTS or (found.is_like_repeats and not self._has_steps_down()):
            return Role.REPEAT
        return Role.EMITTER if self._has_steps_down() and candidate.axis.level is not None else Role.UNKNOWN

    def _may_be_places(self, candidate: Candidate, found: agreement.Agreement) -> bool:
        """Whether unknown words across a row of one lateral are its places, by their count and their flows."""
        has_known_words = any(role_of_words(read_heading(label)) for label in candidate.axis.distinct)
        is_alike = found.drift <= _LARGEST_DRIFT_OF_LATERALS and not found.is_like_repeats
        return len(candidate.axis.distinct) >= 3 and is_alike and not has_known_words

    def _has_steps_down(self) -> bool:
        pressures = {sample.pressure for sample in self._samples if sample.pressure}
        return len(pressures) > 1 and max(pressures) >= _CLEARLY_ANOTHER_STEP * min(pressures)

    def _role_beside_emitters(
        self, candidate: Candidate, found: agreement.Agreement, has_repeats: bool
    ) -> Role:
        """The emitters are named already, so these labels are of repeats, laterals or something to ask."""
        look = candidate.hint.look
        if has_repeats or self._has(self._rows, Role.REPEAT):
            return Role.UNKNOWN
        if look is Look.MEASUREMENTS:
            is_clearly_not = found.is_unlike_repeats and found.groups >= 8 and found.within > 0.04
            return Role.UNKNOWN if is_clearly_not else Role.REPEAT
        if look is Look.NAMED:
            return Role.UNKNOWN
        return Role.REPEAT if found.is_like_repeats else Role.UNKNOWN

    def _are_heads(self, candidate: Candidate) -> bool:
        """Whether labels in metres are heads of water. Flows rise with a head, and not with a distance."""
        by_label: dict[str, list[float]] = defaultdict(list)
        for sample, label in zip(self._samples, self._labels(candidate), strict=True):
            by_label[label].append(sample.value)
        means = [fmean(values) for values in by_label.values()]
        starts_at_zero = whole(candidate.axis.distinct[0].split()[0]) == 0
        rises = all(earlier < later for earlier, later in pairwise(means)) and means[-1] > 1.15 * means[0]
        is_a_test = self._is_a_pressure_test and not self._has_steps_down()
        return is_a_test or (rises and not starts_at_zero and not self._has(self._rows, Role.LATERAL))

    def _role_down(self, candidate: Candidate) -> Role:
        """Return the role of a column of labels, where the emitters are named elsewhere."""
        if candidate.hint.likely and candidate.hint.look is not Look.SERIAL:
            return candidate.hint.likely
        look = candidate.hint.look
        found = self._agreement(candidate)
        everything = [*self._rows, *self._slots]
        has_places = self._has(everything, Role.PLACE)
        has_laterals = self._has(everything, Role.LATERAL)
        is_inner = all(_changes(candidate.axis) >= _changes(it.axis) for it in self._rows)
        if look is Look.SERIAL:
            return Role.EMITTER if has_laterals or len(self._rows) > 1 else Role.LATERAL
        if look in (Look.PLACES, Look.ENDS):
            if look is Look.ENDS and not has_places:
                return Role.GROUP
            return Role.PLACE if has_laterals or (is_inner and len(self._rows) > 1) else Role.LATERAL
        if look is not Look.NAMED and not self._has(everything, Role.REPEAT):
            is_measurement = look is Look.MEASUREMENTS and not found.is_unlike_repeats
            if is_measurement or self._are_repeats(candidate):
                return Role.REPEAT
        if look is Look.TRIALS:
            return Role.TREATMENT
        is_a_pair = is_inner and len(self._rows) > 1 and len(candidate.axis.distinct) == 2
        is_lettered = all(len(label) == 1 and label.isalpha() for label in candidate.axis.distinct)
        if is_a_pair and is_lettered and self._has(everything, Role.PLACE, Role.PLANT):
            return Role.EMITTER
        is_counted = look is Look.COUNTED and not has_laterals and not found.is_like_repeats
        is_unheaded = not candidate.axis.name and found.drift <= _LARGEST_DRIFT_OF_LATERALS
        has_emitters_across = self._has(self._slots, *ON_A_LATERAL)
        is_a_grid = has_emitters_across and found.drift <= _LARGEST_DRIFT_OF_LATERALS
        is_of_places = has_places and len(candidate.axis.distinct) > 2
        return Role.LATERAL if is_counted and (is_of_places or is_unheaded or is_a_grid) else Role.UNKNOWN

    def _count_recurrences(self) -> Candidate | None:
        """Return an axis for rows that have the same labels: they may be repeats, or other emitters."""
        keys = self._keys(self._rows)
        has_emitters = any(it.axis.role in ON_A_LATERAL for it in self._rows)
        has_emitters_across = self._has(self._slots, *IDENTITIES)
        if len(set(keys)) == len(keys) and (has_emitters or has_emitters_across):
            return None

        seen: Counter[Hashable] = Counter()
        numbers = []
        for key in keys:
            seen[key] += 1
            numbers.append(str(seen[key]))
        counted = Candidate(Axis("", Along.ROWS, numbers, Role.UNKNOWN), Hint(look=Look.COUNTED))
        if has_emitters or self._has(self._slots, *ON_A_LATERAL):
            return counted.taken_as(self._role_of_recurrence(counted, keys))
        return counted.taken_as(Role.EMITTER)

    def _role_of_recurrence(self, counted: Candidate, keys: Sequence[Hashable]) -> Role:
        emitters = [it for it in self._rows if it.axis.role in ON_A_LATERAL]
        are_places = any(labels.are_places(it.axis.distinct) for it in emitters)
        if self._follows_pressure(counted, _CLEARLY_ANOTHER_STEP if are_places else _ANOTHER_STEP):
            return Role.PRESSURE
        if any(it.is_given for it in emitters):
            return Role.REPEAT
        found = self._agreement(counted)
        if not emitters:
            return Role.REPEAT if found.is_like_repeats else Role.LATERAL
        comes_in_rounds = all(earlier != later for earlier, later in pairwise(keys))
        if are_places and comes_in_rounds and not self._has(self._rows, Role.LATERAL, *GROUPS):
            return Role.LATERAL if found.within > 0.02 and not found.is_like_repeats else Role.UNKNOWN
        has_repeats = self._has([*self._rows, *self._slots], Role.REPEAT)
        if has_repeats or (len(self._layout.slots) > 1 and not found.is_like_repeats):
            return Role.UNKNOWN
        is_doubtful = found.is_unlike_repeats or _looks_mistyped(emitters[-1].axis, keys)
        return Role.UNKNOWN if is_doubtful else Role.REPEAT


def _changes(axis: Axis) -> int:
    return sum(earlier != later for earlier, later in pairwise(axis.labels))


def _looks_mistyped(emitters: Axis, keys: Sequence[Hashable]) -> bool:
    """Whether a few numbers come twice while others are missing, as in 6, 7, 7, 9."""
    numbers = {whole(label) for label in emitters.distinct}
    if None in numbers or 4 * (len(keys) - len(set(keys))) > len(keys):
        return False
    return max(number or 0 for number in numbers) == len(set(keys)) + (len(keys) - len(set(keys))) or len(
        numbers
    ) < max(number or 0 for number in numbers) <= len(keys)
