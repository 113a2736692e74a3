"""A module or a folder for each command. This is the only place where thermal meets reliability."""
