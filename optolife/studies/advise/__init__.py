"""The `advise` study: sensitivities, and the search for pads."""
