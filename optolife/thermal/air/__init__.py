"""Moving air: correlations, and resolved laminar flow."""
