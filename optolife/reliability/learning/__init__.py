"""Learned lifetime prediction, after Abdelli et al. (2020)."""
