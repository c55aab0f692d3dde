"""A part's lives, from a list of ages, pairs of dates or a log of work."""
