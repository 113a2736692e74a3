"""Geometry from other tools' files."""
