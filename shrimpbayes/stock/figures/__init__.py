"""Figures of a stock against its data."""
