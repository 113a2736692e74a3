"""Iterative methods that know nothing of heat: multigrid and Anderson mixing."""
