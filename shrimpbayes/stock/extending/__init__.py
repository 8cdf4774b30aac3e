"""For users who extend the model in PyMC, and bring their run back as a fit."""
