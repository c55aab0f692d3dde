"""Words that tell a failure from a suspension."""

from wearout.core.tables.vocabulary import holds, phrases, plain


def says(cell: str, kind: str) -> bool:
    """Whether the cell is one of a list's phrases, or has one among a few words."""
    words, known = plain(cell), phrases("words", kind)
    if words in known or words.count(" ") > 4:
        return words in known
    # A long word may have any ending: "vorbeugender", "préventive".
    stems = (phrase[:-1] if len(phrase) > 6 else f"{phrase} " for phrase in known if len(phrase) > 2 or phrase == "pm")
    return any(f" {stem}" in f" {words} " for stem in stems)


def means_failure(cell: str) -> bool | None:
    """None if the words do not say, or say both."""
    words = plain(cell)
    if any(words in phrases("words", kind) for kind in ("failure", "suspension", "planned")):
        return words in phrases("words", "failure")
    if set(words.split()) & phrases("words", "negation"):
        return None
    failure, suspension = says(cell, "failure"), says(cell, "planned")
    return failure if failure != suspension else None


def names_a_life(header: str) -> bool:
    """ "Life" and "Time to failure" do. "Age" and "Operating hours" may as well be a whole machine's."""
    words = plain(header)
    if any(holds(words, phrase) for phrase in phrases("words", "cumulative")):
        return False
    return any(holds(words, phrase) or (len(phrase) > 6 and phrase in words) for phrase in phrases("words", "life"))
