"""Each fit's own stream of random numbers."""

import hashlib

import numpy as np


def stream(seed: int, *inputs: object) -> int:
    """A seed that depends on the user's seed and on a fit's inputs, which are texts or numbers.

    With the user's seed alone two fits would share their random numbers, and the draws of one
    would follow those of the other. Single precision keeps rounding errors out of it.
    """
    digest = hashlib.sha256(str(seed).encode())
    for value in inputs:
        if isinstance(value, str):
            digest.update(value.encode("utf-8", "replace"))
        else:
            numbers = np.nan_to_num(np.asarray(value, dtype=float))
            digest.update(np.clip(numbers, -1e30, 1e30).astype(np.float32).tobytes())
    return int.from_bytes(digest.digest()[:7], "big")
