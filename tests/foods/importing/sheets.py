import pytest

from foods.importing.importer import ImportRefused, import_sheet
from foods.importing.options import Options


def load(kind, content, skip_refused=False, **options):
    content = content.encode() if isinstance(content, str) else content
    return import_sheet(kind, content, options=Options(**{"source": "Table"} | options), skip_refused=skip_refused)


def refusal(kind, content, **options):
    """All the messages, one to a line."""
    with pytest.raises(ImportRefused) as refused:
        load(kind, content, **options)
    return "\n".join(refused.value.messages)
