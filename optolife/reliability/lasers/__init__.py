"""A laser's heat, junction temperature and wear-out, and the cooler under it."""
