"""What `life` prints, draws and writes."""
