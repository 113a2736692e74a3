"""What `transient` prints, draws and writes."""
