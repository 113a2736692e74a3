"""The `sweep` study: many points of one case, and their uncertainty."""
