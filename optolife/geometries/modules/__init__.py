"""Pluggable modules and what goes in them: form factors, packages, pads and coolers."""
