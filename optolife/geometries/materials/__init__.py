"""Thermal properties, and the library of built-in materials."""
