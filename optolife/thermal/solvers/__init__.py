"""The heat balance on one grid, its solution, and the estimate of its grid error."""
