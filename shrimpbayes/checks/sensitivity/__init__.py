"""How a result moves with its priors and with the ends of its data."""
