"""Whether an order was carried out, by its status: SAP's list of codes, Maximo's word, or plain words."""

from typing import Literal

from wearout.core.tables.vocabulary import holds, phrases, plain

State = Literal["done", "open", "never", "unknown"]
# Between the statuses of one order, where a file has several columns of them. The system's own comes first.
BETWEEN = " | "


def state_of(status: str) -> State:
    """A second status, such as SAP's user status, can call an order off, and speaks where the first does not."""
    states = [_state(cell) for cell in status.split(BETWEEN)]
    return "never" if "never" in states else next((state for state in states if state != "unknown"), "unknown")


def is_code_list(cell: str) -> bool:
    """Whether it is SAP's system status, in which CANC and the like do not mean what they seem to."""
    codes = _codes(cell)
    return any(codes & phrases("sap", kind) for kind in ("never", "done", "open")) and max(map(len, codes)) <= 4


def calls_off(header: str) -> bool:
    """Whether yes under this header, such as "Cancelled", means that the order was never carried out."""
    return any(plain(header) in phrases("status", kind) for kind in ("never", "called_off"))


def has_materials(status: str) -> bool:
    codes = _codes(status.partition(BETWEEN)[0])
    return bool(codes & phrases("sap", "goods_posted")) and not codes & phrases("sap", "no_material")


def _codes(cell: str) -> set[str]:
    return set(plain(cell).split())


def _state(cell: str) -> State:
    kinds: tuple[State, ...] = ("never", "done", "open")
    if is_code_list(cell):
        return next(kind for kind in kinds if _codes(cell) & phrases("sap", kind))
    words = plain(cell)
    for kind in kinds:
        if words in phrases("status", kind):
            return kind
    found = [
        kind for kind in kinds if any(len(phrase) > 3 and holds(words, phrase) for phrase in phrases("status", kind))
    ]
    if found[:1] == ["done"] and set(words.split()) & (phrases("words", "negation") | phrases("status", "partly")):
        return "never" if len(found) == 1 and set(words.split()) & phrases("words", "negation") else "open"
    return found[0] if found else "unknown"
