"""Invoices and registers of vehicles, and the yearly costs that they add up to."""
