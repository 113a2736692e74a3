"""What `sweep` prints, draws and writes."""
