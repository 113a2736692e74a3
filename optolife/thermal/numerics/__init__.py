"""Iterative methods that know nothing of heat: multigrid, its matrices, and Anderson mixing."""
