"""The stock model's design, its layout for the sampler, and what is read from its draws."""
