"""The grids of a steady solve, and what copper, resolved air and FiPy each add to their refinement."""
