"""Lasers and coolers solved together with the temperature field."""
