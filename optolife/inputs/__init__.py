"""Users' files and options in, typed objects out. Units are converted here, once."""
