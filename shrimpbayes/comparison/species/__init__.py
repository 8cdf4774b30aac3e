"""Stocks of one species, joined by a hierarchy on growth and M."""
