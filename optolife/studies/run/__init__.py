"""The `run` study: temperatures, FIT and MTBF of every variant in every environment."""
