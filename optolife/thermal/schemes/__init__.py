"""The two finite-volume schemes, and how temperatures are read off their fields."""
