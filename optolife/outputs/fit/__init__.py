"""What `fit` prints, draws and writes."""
