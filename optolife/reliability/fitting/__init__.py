"""Life models from aging data."""
