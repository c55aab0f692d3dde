"""What python-calamine does not tell of a workbook, or would spend gigabytes to find."""
