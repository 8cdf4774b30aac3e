"""From the user's tables and options, or a saved fit's, to the design of each stock."""
