"""A mesh of polyhedra that follows any shape exactly, and is refined only where it must be."""
