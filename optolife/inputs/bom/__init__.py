"""Bills of materials, rate tables and placement files."""
