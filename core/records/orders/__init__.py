"""Work orders: from exports to one table of orders (`reading`, `joining`), and from that to coded jobs (`jobs`)."""
