"""JEDEC ECXML (JEP181), from Flotherm or Icepak."""
