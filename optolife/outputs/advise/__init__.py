"""What `advise` prints, draws and writes."""
