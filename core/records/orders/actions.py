"""What a coded column's cell says was done."""

from wearout.core.records.coding.coder import action_in
from wearout.core.tables.vocabulary import meanings, plain


def action_of(cell: str) -> str:
    """One of the six actions. Whole cells are known in more languages and short codes than sentences are."""
    return meanings("actions").get(plain(cell)) or (action_in(cell) if cell else "unknown")
