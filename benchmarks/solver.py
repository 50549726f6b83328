"""`dripbench.solve` beside EPANET 2.2's hydraulic solve alone, at three sizes of the example block.

Neither reads a file while it is timed. Memory is the peak of a fresh process that loads and solves the block.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import dripbench
from harness import peak_megabytes

BLOCK = Path(__file__).parents[1] / "examples" / "design" / "block.toml"
RUNS = 7


def block_of(laterals: int, friction: str = "hazen-williams") -> dripbench.Block:
    """The manifold grows with its laterals, so that it loses about the same head."""
    block = dripbench.load_block(BLOCK)
    assert block.manifold
    bore = block.manifold.inner_diameter * (laterals / block.manifold.laterals) ** 0.58
    manifold = block.manifold.replace(laterals=laterals, inner_diameter=max(bore, 0.02), friction=friction)
    return block.replace(manifold=manifold, lateral=block.lateral.replace(friction=friction))


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def beside_epanet(block: dripbench.Block, folder: Path) -> tuple[float, float]:
    """EPANET runs at its own default accuracy, which is far looser than ours."""
    from wntr.epanet.toolkit import ENepanet

    path = folder / "block.inp"
    dripbench.save_epanet(dripbench.solve(block), path)
    path.write_text(path.read_text().replace("Accuracy 0.00001", "Accuracy 0.001"))
    epanet = ENepanet(version=2.2)
    epanet.ENopen(str(path), str(folder / "block.rpt"), "")

    def hydraulics() -> None:
        epanet.ENopenH()
        epanet.ENinitH(0)
        epanet.ENrunH()
        epanet.ENcloseH()

    ours, theirs = zip(
        *((seconds(lambda: dripbench.solve(block)), seconds(hydraulics)) for _run in range(RUNS)), strict=True
    )
    epanet.ENclose()
    return median(ours), median(theirs)


def fresh_peak(laterals: int) -> float:
    return float(
        subprocess.run([sys.executable, __file__, str(laterals)], check=True, capture_output=True).stdout
    )


def main() -> None:
    print("friction        emitters   ours, ms  EPANET, ms  times faster  peak, MB")
    for friction, laterals in [
        ("hazen-williams", 1),
        ("hazen-williams", 100),
        ("hazen-williams", 1000),
        ("blasius", 100),
    ]:
        block = block_of(laterals, friction)
        with tempfile.TemporaryDirectory() as folder:
            ours, theirs = beside_epanet(block, Path(folder))
        count, peak = laterals * block.lateral.emitters, fresh_peak(laterals)
        print(
            f"{friction:15} {count:8} {ours * 1000:10.1f} {theirs * 1000:11.1f} {theirs / ours:13.1f} "
            f"{peak:9.0f}"
        )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        dripbench.solve(block_of(int(sys.argv[1])))
        print(peak_megabytes())
    else:
        main()
