"""What `bom` prints and writes."""
