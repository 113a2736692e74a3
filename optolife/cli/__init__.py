"""The command line: options, progress and exit status. The work itself is done by `studies`."""
