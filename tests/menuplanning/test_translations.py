"""Everything that staff and guests read is in Greek too. None of this needs the gettext tools."""

import io
import re
from pathlib import Path

import pytest
from babel.messages import extract, mofile, pofile
from django.utils.translation.template import templatize

ROOT = Path(__file__).parents[2]
GREEK = ROOT / "menuplanning/locale/el/LC_MESSAGES"
READ_BY_STAFF_AND_GUESTS = [
    "optimisation/publishing/**/*.py",
    "optimisation/kitchen/**/*.py",
    "templates/kitchen/*",
    "templates/publishing/*",
    "templates/*.html",
    "templates/hotels/*",
    "templates/registration/*",
    "templates/accounts/*",
    "menuplanning/accounts/**/*.py",
    "menuplanning/hotels/dates.py",
    "menuplanning/hotels/formats.py",
    "menuplanning/hotels/navigation.py",
    "menuplanning/hotels/roles.py",
    "foods/diets.py",
]
KEYWORDS = extract.DEFAULT_KEYWORDS | {"gettext_lazy": None, "ngettext_lazy": (1, 2)}


def marked_texts():
    for path in sorted(path for pattern in READ_BY_STAFF_AND_GUESTS for path in ROOT.glob(pattern)):
        source = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            source = "\n".join(line.strip() for line in templatize(source).splitlines())
            source = re.sub(r"\bu(?=['\"])", "", source)
        for _line, text, _comments, _context in extract.extract("python", io.BytesIO(source.encode()), KEYWORDS):
            yield text


@pytest.fixture(scope="module")
def greek():
    with (GREEK / "django.po").open("rb") as file:
        return pofile.read_po(file)


def test_no_text_for_staff_or_guests_is_left_in_english(greek):
    texts = set(marked_texts())
    assert {"Log in", "Log out", "Page not found", "Contains: %s", "Today's menu"} <= texts
    translated = {message.id for message in greek if message.string and all(message.string) and not message.fuzzy}
    assert sorted(map(str, texts - translated)) == []


def test_translations_keep_their_placeholders(greek):
    def placeholders(text):
        return sorted(re.findall(r"%(?:\(\w+\))?[sd]", str(text)))

    assert [each.id for each in greek if each.id and placeholders(each.id) != placeholders(each.string)] == []


def test_the_compiled_file_matches_its_source(greek):
    compiled = io.BytesIO()
    mofile.write_mo(compiled, greek)
    advice = "Run: pybabel compile -D django -d menuplanning/locale"
    assert compiled.getvalue() == (GREEK / "django.mo").read_bytes(), advice


def test_the_login_and_error_pages_follow_the_browsers_language(db, client):
    assert "Σύνδεση" in client.get("/login/", headers={"Accept-Language": "el"}).text
    assert "Η σελίδα δεν βρέθηκε" in client.get("/nowhere/", headers={"Accept-Language": "el"}).text
