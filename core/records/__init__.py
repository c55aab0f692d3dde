"""What a table means to a plant: lives, work orders, stores movements and invoices."""
