"""What `run` prints and writes."""
