"""The same invented lives for Wearout and for the peers."""

import numpy as np


def suspended_lives(size, seed=1, shape=2.5, scale=1000.0):
    """Weibull lives, about three in ten of them cut short at random. Returns the ages and which of them failed."""
    random = np.random.default_rng(seed)
    life, watched = scale * random.weibull(shape, size), random.uniform(0, 3 * scale, size)
    return np.minimum(life, watched), life <= watched
