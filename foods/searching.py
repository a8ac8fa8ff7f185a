"""Searching names whatever their case, accents and word order."""

import re
import unicodedata

MOST_WORDS = 12
# Letters that Unicode does not take apart into a plain letter and an accent.
PLAIN_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i"})


def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(PLAIN_LETTERS)


def search_words(query: str) -> list[str]:
    """What a folded name has to hold. Plural endings are cut, so that "tomatoes" finds "Tomato, raw"."""
    words = re.findall(r"[^\W_]+", fold(query[:200]))[:MOST_WORDS]
    return [re.sub(r"(?<=\w{3})(?:ies|es|(?<!s)s)$", "", word) for word in words]
