"""Says whether a block's emitters, its laterals, its manifold or its supply are at fault."""

from dripbench.evaluation.field.diagnosis.diagnose import BlockDiagnosis, diagnose_block

__all__ = ["BlockDiagnosis", "diagnose_block"]
