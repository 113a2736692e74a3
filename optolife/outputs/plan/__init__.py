"""What `plan` prints and writes."""
