"""Right solutions with one slip each: the faults that no example was written for."""

from reference.mutants.sampling import Mutant, mutants_of
from reference.mutants.slips import Kind

__all__ = ["Kind", "Mutant", "mutants_of"]
