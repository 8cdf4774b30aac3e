"""From a model to draws: the search for solutions, sampling and weights."""
