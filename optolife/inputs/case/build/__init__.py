"""From a case's checked tables to its solids, parts and lasers."""
