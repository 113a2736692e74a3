"""Aging data: failure times, degradation readings, and models learned from them."""
