"""Work orders coded from their own words: the part, its position and what was done to it."""
