"""Boxes, cylinders and closed surfaces, and which solid owns each piece of space."""
