"""The small methods, each with its own table, model, figures and words."""
