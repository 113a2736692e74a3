"""The terms of a heat balance. Those of moving air and of radiation between surfaces are in their own packages."""
