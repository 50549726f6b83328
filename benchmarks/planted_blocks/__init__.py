"""Simulated blocks with planted faults, against which the field diagnosis is examined.

The project's solver gives each block's pressures and flows. A fault is defined by that truth alone, and this
package imports nothing of the diagnosis.
"""

from planted_blocks.faults import FAULTS, PAIRS, SOUND, Planted, plant
from planted_blocks.recording import WAYS, Record, Way, record

__all__ = ["FAULTS", "PAIRS", "SOUND", "WAYS", "Planted", "Record", "Way", "plant", "record"]
