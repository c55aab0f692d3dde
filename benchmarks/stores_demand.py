"""Invented monthly demand, and a month-by-month replay that shares no code with the review."""

import numpy as np
from scipy import stats


def lumpy(seed, items=2500, months=84, drift=0.1, dying=0.004, spread=0.8):
    """Like military spares: nine months in ten are zero, and sizes and prices span many powers of ten.

    Rates and sizes wander by `drift` a month, items fall out of use at the rate `dying`, and some come into use late.
    Returns units by item and month, prices, and lead times in months.
    """
    random = np.random.default_rng(seed)
    dearness = random.normal(size=items)
    price = np.maximum(np.exp(2.3 + 2.1 * dearness), 0.01).round(2)
    lead = np.where(random.random(items) < 0.12, 0, np.minimum(random.gamma(3, 3.3, items).round(), 33)).astype(int)

    def wandering(step):
        walk = np.cumsum(random.normal(0, step, (items, months)), axis=1)
        return np.exp(walk - step**2 * np.arange(months) / 2)

    month = np.arange(months)
    born = np.where(random.random(items) < 0.1, random.integers(0, months, items), 0)[:, None]
    in_use = (month >= born) & (month < born + random.exponential(1 / dying, (items, 1)))
    chance = 1 - np.exp(-random.gamma(6, 0.022, (items, 1)) * wandering(drift) * in_use)
    size = np.exp(0.6 - 1.1 * dearness + 1.1 * random.normal(size=items))[:, None] * wandering(drift / 2)
    lumps = 1 + random.poisson(size * np.exp(spread * random.normal(size=(items, months))))
    return lumps * (random.random((items, months)) < chance), price, lead


def replay(demand, lead, point, top, late=True):
    """The share of units issued at once, and each item's mean stock on the shelf, starting from Max.

    Orders go out at a month's end. `late` ones arrive after the demand `lead` months later, and others before it.
    """
    items, months = demand.shape
    wait = lead + 1 if late else np.maximum(lead, 1)
    shelf, position, held, filled = top * 1.0, top * 1.0, np.zeros(items), 0
    arriving = np.zeros((items, months + wait.max()))
    for month, asked in enumerate(demand.T):
        shelf += arriving[:, month]
        filled += np.clip(shelf, 0, asked).sum()
        shelf -= asked
        position -= asked
        ordered = np.where(position <= point, top - position, 0)
        arriving[np.arange(items), month + wait] += ordered
        position += ordered
        held += np.maximum(shelf, 0) / months
    return filled / demand.sum(), held


def textbook(past, lead, deviations, late=True):
    """Max as the mean demand until a delivery, plus so many standard deviations."""
    wait = lead + 1 if late else np.maximum(lead, 1)
    return np.ceil(past.mean(axis=1) * wait + deviations * past.std(axis=1, ddof=1) * np.sqrt(wait))


def against_the_textbook(past, coming, price, lead, point, top, late=True):
    """The fill delivered; the money against the textbook's for that fill, at Max and on the shelf; its fill at 95 %."""
    fill, held = replay(coming, lead, point, top, late)
    low, high = -1.0, 60.0
    for _ in range(14):
        theirs = np.maximum(textbook(past, lead, (low + high) / 2, late), 0)
        their_fill, their_held = replay(coming, lead, theirs - 1, theirs, late)
        low, high = (low, (low + high) / 2) if their_fill >= fill else ((low + high) / 2, high)
    usual = textbook(past, lead, stats.norm.ppf(0.95), late)
    usual_fill = replay(coming, lead, usual - 1, usual, late)[0]
    return fill, price @ top / (price @ theirs), price @ held / (price @ their_held), usual_fill
