"""What data that are yet to be collected would tell."""
