"""The triangles in a file of facets."""

from optolife.inputs.cad.surfaces.formats import read_triangles

__all__ = ["read_triangles"]
