"""A text file's bytes, in whatever encoding, become UTF-8."""

import codecs
import re

import charset_normalizer

from wearout.core.base.errors import InputError
from wearout.core.base.text import quoted
from wearout.core.tables.vocabulary import alphabets, every_word, plain

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"Rar!": "a compressed archive",
    b"{\\rtf": "a word-processor document",
    b"SQLite format": "a database",
    b"PAR1\x15": "a Parquet file",
}
SAVE_AS = "Save the table as CSV or .xlsx."
_SAMPLE = 65_536


def as_utf8(content: bytes, name: str, encoding: str = "") -> tuple[bytes, str]:
    """The text without a byte-order mark, and a sentence if its encoding is in doubt."""
    for start, kind in _OTHER_FILES.items():
        if content.startswith(start):
            raise InputError(f"{name} is {kind}, not a table. {SAVE_AS}")
    if encoding := encoding or _wide_encoding(content):
        content = _recoded(content, name, encoding)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head := content[:_SAMPLE].rstrip(b"\0"))) > len(head) / 100:
        raise InputError(f"{name} is neither text nor a workbook, so it cannot be read. {SAVE_AS}")
    doubt = ""
    if not encoding and not _is_utf8(content):
        text, doubt = _from_code_page(content)
        content = text.encode()
    while content.startswith(codecs.BOM_UTF8):
        content = content[3:]
    return content.rstrip(b"\0\x1a"), doubt


def _recoded(content: bytes, name: str, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except LookupError:
        raise InputError(f"The encoding {quoted(encoding)} is not known. Try utf-8 or cp1252.") from None
    except UnicodeError:
        raise InputError(f"{name} cannot be read as {encoding} text. {SAVE_AS}") from None


def _wide_encoding(content: bytes) -> str:
    """Without a mark, UTF-16 shows in the zero byte that goes with each digit."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 > 5 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeError:
        return False


def _from_code_page(content: bytes) -> tuple[str, str]:
    """By the page under which most words are known ones, or at least are spelt in one language's alphabet."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 30, 0) if first else 0
    sample = content[start : start + _SAMPLE]
    as_utf8 = sample.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > as_utf8.count("\ufffd"):
        # UTF-8 after all, with a few letters typed into it by an older program.
        text = content.decode(errors="surrogateescape")
        return re.sub(
            "[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text
        ), ""
    words = [word for word in dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", sample)) if not word.isascii()][:300]
    scores = {page: _sense([word.decode(page, "replace") for word in words], page) for page in alphabets()}
    page = max(scores, key=lambda page: 2 * scores[page][0] + scores[page][1])
    known, spelt = scores[page]
    if not known and spelt < len(words) / 2 and (guess := charset_normalizer.from_bytes(sample).best()):
        page = guess.encoding
    is_sure = known or (page == "cp1252" and spelt == len(words))
    doubt = f"The file does not name its encoding, and is read as {page}. If its words look wrong, choose another."
    return content.decode(page, "replace"), "" if is_sure else doubt


def _sense(words: list[str], page: str) -> tuple[int, int]:
    known = sum(len(word) > 2 and word.isalpha() and plain(word) in every_word() for word in words)
    return known, max(sum(_is_spelt_in(word, letters) for word in words) for letters in alphabets()[page])


def _is_spelt_in(word: str, letters: str) -> bool:
    word = re.sub("[€£°µ–—’‘“”«»\xa0²³±½]", "", word)
    foreign = [letter for letter in word if not letter.isascii()]
    if not set(foreign) <= {*letters, *letters.upper()}:
        return False
    if plain(letters).isascii():
        return len(foreign) < max(len(word), 3)
    if "ά" in letters and len(word) > 4 and word[1:].islower() and len(re.findall("[άέήίόύώΐΆΈΉΊΌΎΏ]", word)) != 1:
        return False  # a Greek word has one accent, which tells it from Cyrillic in the same bytes
    return len(foreign) == len(word) and (word.isupper() or word[1:] == word[1:].lower()) and "ς" not in word[:-1]
