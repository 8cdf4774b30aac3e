"""The model's specification: one stock's design, its parts, and their layout for the sampler."""
