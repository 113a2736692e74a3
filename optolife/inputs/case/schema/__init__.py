"""The keys that each table of a case may have, with their units and bounds."""
