"""Results as terminal text, JSON, tables, plots and files, in a folder for each study."""
