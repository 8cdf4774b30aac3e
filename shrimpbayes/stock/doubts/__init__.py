"""Reasons not to trust a fit, each with its sentence."""
