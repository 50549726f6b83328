"""Says whether a block's emitters, its laterals, its manifold or its supply are at fault.

`diagnose` first sets aside the `slips` of a unit, and decides whether pressures that are all the same are to
be believed. It takes these steps:

1. `kinks` and `slope` refine the pressures that were estimated, `gauges` sets aside the `suspects` that were
   misread, and `curve` says how the flow answers to pressure.
2. `feed` works out what the pressure lets each plant have. Beyond the `coverage` of the readings, it goes by
   the `pattern` of the flows.
3. `pipes` traces the differences in that feed to the laterals or the manifold, `pipe_faults` and
   `pipe_readings` word them, and `pipe_remedies` says what to do about the `course` that each takes.
4. `emitters` judges each emitter against its feed, and `emitter_faults` words what that shows.
5. `supply` and `level` judge the whole block's pressure and flow against its design.

Each step gives a `fault.Fault`, which knows how the flows would be once it is mended. `unchecked` says what
the readings could not show.
"""

from dripbench.evaluation.field.diagnosis.diagnose import BlockDiagnosis, diagnose_block

__all__ = ["BlockDiagnosis", "diagnose_block"]
