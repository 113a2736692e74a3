"""What `learn` and `predict` print, draw and write."""
