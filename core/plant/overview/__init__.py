"""Every part in a work-order log, ranked by what a better replacement age would save."""
