"""Printed circuit boards as materials."""
