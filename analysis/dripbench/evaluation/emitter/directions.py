"""Tells rising from falling pressure by the order of the catches, where nobody wrote it down."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from dripbench.evaluation.emitter.steps import are_caught_again, find_steps, step_numbers
from dripbench.results.emitter import Reading

# One move down is only the return to the start of a second round, or a check on the first catch.
_FEWEST_MOVES_IN_A_LEG = 2


def with_directions(readings: Sequence[Reading]) -> list[Reading] | None:
    """Return the catches with their directions, if they have none and plainly go up and down."""
    if any(reading.direction for reading in readings):
        return None

    steps = find_steps(readings)
    number_of = step_numbers(steps)
    histories = _histories(readings)

    directed = list(readings)
    plain_histories = 0
    for indexes in histories:
        numbers = [number_of[readings[index].pressure_kpa] for index in indexes]
        directions = _directions_of(numbers)
        if directions is None:
            continue
        plain_histories += 1
        for index, direction in zip(indexes, directions, strict=True):
            directed[index] = readings[index]._replace(direction=direction)

    return directed if plain_histories > len(histories) / 2 else None


def is_one_emitter_up_and_down(readings: Sequence[Reading]) -> bool:
    """Whether catches without labels are one at each step and direction, and so all of one emitter."""
    if are_caught_again(readings) or not all(reading.direction for reading in readings):
        return False
    for step in find_steps(readings):
        directions = [reading.direction for reading in step.readings]
        if len(set(directions)) < len(directions):
            return False
    return True


def _histories(readings: Sequence[Reading]) -> list[list[int]]:
    """Return the positions of each emitter's catches. Catches without labels make one history."""
    if not are_caught_again(readings):
        return [list(range(len(readings)))]
    indexes = defaultdict(list)
    for index, reading in enumerate(readings):
        indexes[reading.emitter].append(index)
    return list(indexes.values())


def _directions_of(numbers: Sequence[int]) -> list[str] | None:
    """Return the direction of each catch of one history, given the number of its step."""
    stays = [list(catches) for _number, catches in groupby(numbers)]
    moves = ["rising" if after[0] > before[0] else "falling" for before, after in pairwise(stays)]
    if not _goes_up_and_down([stay[0] for stay in stays], moves):
        return None

    directions = [moves[0]] * len(stays[0])
    for position in range(1, len(stays)):
        count = len(stays[position])
        arriving = moves[position - 1]
        leaving = moves[position] if position < len(moves) else arriving

        # A turn that has twice the usual catches was caught once for each direction.
        is_caught_twice = count == 2 * len(stays[position - 1])
        on_leaving = count // 2 if is_caught_twice else 0
        directions += [arriving] * (count - on_leaving) + [leaving] * on_leaving
    return directions


def _goes_up_and_down(visited: Sequence[int], moves: Sequence[str]) -> bool:
    """Whether the pressure went through the steps in order, turned only at the ends, and came back."""
    leg_lengths = [len(list(leg)) for _direction, leg in groupby(moves)]
    if len(leg_lengths) < 2 or min(leg_lengths) < _FEWEST_MOVES_IN_A_LEG:
        return False

    ends = (min(visited), max(visited))
    turns = [visited[index + 1] for index, (one, other) in enumerate(pairwise(moves)) if one != other]
    comes_back = len(set(visited)) < len(visited)
    return comes_back and all(turn in ends for turn in turns)
