"""From years of catches to status, MSY, next year's limit, and rules tried in a closed loop."""
