"""Steady three-dimensional heat flow: geometry in, temperature field out. SI units and kelvin throughout."""

import lazy_loader

# The names in __init__.pyi are imported on first use, so that a quick command does not wait for the solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
