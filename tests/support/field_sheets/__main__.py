import sys
import tempfile
from collections import Counter
from pathlib import Path

from support.field_sheets import examine, render


def main():
    first, end = map(int, sys.argv[1:3])
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, end):
            case = render(seed, Path(folder))
            verdict = examine(case)
            outcomes[verdict.outcome] += 1
            if verdict.outcome != "right":
                print(seed, verdict.outcome, case.style.summary, verdict.detail)
    print(dict(outcomes))


main()
