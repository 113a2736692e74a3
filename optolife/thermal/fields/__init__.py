"""A solved temperature field, as it is read and drawn."""
