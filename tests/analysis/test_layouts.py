"""Known catches, rendered in many layouts, are read rightly or asked about, and never misread."""

import pytest

from support.layouts import examine, render


def check_reading(cases):
    verdicts = {case.seed: examine(case) for case in cases}
    failures = {
        seed: verdict for seed, verdict in verdicts.items() if verdict.outcome not in ("right", "asked")
    }
    assert failures == {}
    right = [seed for seed, verdict in verdicts.items() if verdict.outcome == "right"]
    assert len(right) >= 0.95 * len(cases)


def test_a_seed_always_renders_the_same_sheet(tmp_path):
    for seed in range(30):
        first = render(seed, tmp_path)
        first_bytes = first.path.read_bytes()
        assert render(seed, tmp_path) == first
        # A workbook also records when it was saved.
        if first.path.suffix != ".xlsx":
            assert first.path.read_bytes() == first_bytes


def test_a_hundred_layouts_are_read(tmp_path):
    check_reading([render(seed, tmp_path) for seed in range(100)])


@pytest.mark.soak
def test_thousands_of_layouts_are_read(tmp_path):
    cases = [render(seed, tmp_path) for seed in range(2100)]
    assert len({case.layout for case in cases}) >= 2000
    assert len([case for case in cases if case.has_new_words]) >= len(cases) / 2
    check_reading(cases)
