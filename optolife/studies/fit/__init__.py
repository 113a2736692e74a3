"""The `fit` study: a life model from aging data."""
