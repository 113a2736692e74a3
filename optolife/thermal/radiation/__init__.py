"""View factors and radiation between surfaces."""
