"""The `life` study: wear-out and survival over a mission."""
