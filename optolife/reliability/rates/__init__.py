"""Constant failure rates, and the standards that give their factors."""
