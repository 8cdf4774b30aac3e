"""The stock model in PyMC. `model` puts the parts together, and reads as a paper's methods."""
