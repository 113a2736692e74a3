"""Sweeps and uncertainty: many points of one case."""
