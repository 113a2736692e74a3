"""The grid: where its planes go, and its cells and faces."""
