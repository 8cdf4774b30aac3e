"""Sampling a design, and turning its draws into the arrays and tables of a fit."""
