"""Searching names whatever their case, accents and word order."""

import re
import unicodedata

MOST_WORDS = 12
# Letters that Unicode does not take apart into a plain letter and an accent.
PLAIN_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i"})


def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(PLAIN_LETTERS)


def spelling(name: str) -> str:
    """A name without its case and punctuation, but with its accents: pâté is no pâte. Greek drops its in capitals."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    letters = re.sub("(?<=[α-ω])[\u0301\u0308]+", "", letters)
    return " ".join("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters).split()) or name


def search_words(query: str) -> list[str]:
    """What a folded name has to hold. Plural endings are cut, so that "tomatoes" finds "Tomato, raw"."""
    words = re.findall(r"[^\W_]+", fold(query[:200]))[:MOST_WORDS]
    return [re.sub(r"(?<=\w{3})(?:ies|es|(?<!s)s)$", "", word) for word in words]
