"""Readings as an oven logs them: a column for each unit, or a row for each unit and a column for each readout."""
