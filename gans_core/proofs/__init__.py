"""Proofs by OR-Tools CP-SAT, the extra `exact`."""
