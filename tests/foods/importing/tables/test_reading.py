import datetime
import io
import random
import zipfile
from contextlib import suppress

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from foods.importing.faults import EncodingDoubt
from foods.importing.tables import TableError, read_table, size_limits
from foods.importing.tables.writing import write_xlsx

KNOWN = ["code", "name", "price", "energy", "fat", "protein"]


def cells(content, **options):
    return [row.cells for row in read_table(content, KNOWN, **options).rows]


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Prices">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_row(*texts, repeated=1):
    row = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{t}</text:p></table:table-cell>' for t in texts
    )
    return f'<table:table-row table:number-rows-repeated="{repeated}">{row}</table:table-row>'


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Crème brûlée", e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")),
        ("Käsespätzle", "cp1252"),
        ("Φακές", "cp1253"),
        ("ΦΑΚΕΣ ΣΟΥΠΑ", "cp1253"),
        ("Άνηθος φρέσκος", "iso8859_7"),
        ("Kuře pečené", "cp1250"),
        ("Борщ украинский", "cp1251"),
    ],
)
def test_names_survive_their_encoding(name, encoding):
    assert cells(f"name,price\n{name},1.25\n".encode(encoding)) == [[name, "1.25"]]


def test_an_encoding_that_was_worked_out_is_named():
    [note] = read_table("name;price\nΦακές;2,40".encode("cp1253")).notes
    assert "Windows-1253" in note and "Φακές" in note


def test_an_encoding_in_doubt_is_asked_about():
    content = "name;price\nBağ;1".encode("cp1254")
    with pytest.raises(EncodingDoubt) as doubt:
        read_table(content)
    assert "cp1254" in dict(doubt.value.choices)
    assert cells(content, encoding="cp1254") == [["Bağ", "1"]]


def test_a_stray_byte_in_utf8_names_its_line():
    with pytest.raises(TableError, match="Line 4"):
        read_table("name,price\nCrème,1\nPâté,2\n".encode() + b"Caf\xe9,3\n")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_separators_and_line_ends(separator, ending):
    rows = [["code", "name", "price"], ["007", '"Soup, thin; hot"', '"1,50"'], ["NA", "None", "2"]]
    text = ending.join(separator.join(row) for row in rows)
    assert cells(text.encode()) == [["007", "Soup, thin; hot", "1,50"], ["NA", "None", "2"]]


def test_decimal_commas_do_not_pass_for_the_separator():
    assert cells(b"Prices, March\nname;price\nSoup;2,40\nTea;1,10") == [["Soup", "2,40"], ["Tea", "1,10"]]


def test_rows_keep_their_numbers_past_blank_lines():
    table = read_table(b"\ncode;name;price\nA;a;1\nB;b;2\n;;\nC;c;3\n", KNOWN)
    assert [row.number for row in table.rows] == [3, 4, 6]


def test_titles_repeated_headings_and_totals_are_not_rows():
    table = read_table(b"sep=;\nPrice\n\nname;price\nSoup;2\nname;price\nTea;1\nTotal;3", KNOWN)
    assert [row.cells[0] for row in table.rows] == ["Soup", "Tea"]
    assert table.notes == ["Row 8 holds totals and was left out."]


def test_several_heading_rows_are_read_as_one():
    table = read_table(b"code,name,Energy,,Fat\n,,kJ,kcal,g\n1,Oil,3700,900,100", KNOWN)
    assert table.headings == ["code", "name", "Energy kJ", "Energy kcal", "Fat g"]
    assert [row.number for row in table.rows] == [3]


def test_an_unquoted_decimal_comma_is_a_fault_and_not_a_shorter_price():
    table = read_table(b"name,price\nSoup,2,40\nTea,1\nMilk,2", KNOWN)
    assert [row.cells[0] for row in table.rows] == ["Tea", "Milk"]
    assert str(table.faults[0]).startswith("Row 2: The row has more cells")


def test_a_row_that_is_shifted_into_a_blank_column_is_a_fault_too():
    table = read_table(b"name,price,note\nSoup,2,40,\nTea,1,\nMilk,2,", KNOWN)
    assert [fault.row for fault in table.faults] == [2]


def test_a_remark_beside_the_table_is_no_fault():
    assert len(cells(b"name,price,\nSoup,2,ask Maria\nTea,1,")) == 2


def test_an_unclosed_quote_does_not_swallow_rows():
    with pytest.raises(TableError, match="Row 2 has a quotation mark"):
        read_table(b'name,price\n"Soup,2\nTea,1\n')


def test_the_sheet_with_the_data_is_found():
    day = datetime.date(2027, 3, 1)
    content = write_xlsx(
        {"Notes": [["About"], ["x"], ["y"]], "Data": [["Title"], [], ["name", "price", "on"], ["a", 2, day]]}
    )
    table = read_table(content, KNOWN)
    assert (table.sheet, table.rows) == ("Data", [(4, ["a", 2.0, day])])


def test_a_workbook_formatted_to_its_last_row_has_only_its_filled_rows():
    workbook = Workbook()
    for row in (["name", "price"], ["a", 1], ["b", 2], ["c", 3]):
        workbook.active.append(row)
    workbook.active.cell(1_048_576, 40).font = Font(bold=True)
    assert len(cells(saved(workbook))) == 3


@pytest.mark.parametrize(
    ("place", "value", "message"), [("XFD1048576", "x", "stray"), ("B2", "=1+1", "B2 holds a formula")]
)
def test_workbooks_that_cannot_be_read_truly_are_refused(place, value, message):
    workbook = Workbook()
    workbook.active.append(["name", "price"])
    workbook.active[place] = value
    with pytest.raises(TableError, match=message):
        read_table(saved(workbook))


def test_error_cells_are_named():
    workbook = Workbook()
    for row in (["name", "price"], ["a", "#DIV/0!"]):
        workbook.active.append(row)
    assert "among them B2" in read_table(saved(workbook), KNOWN).notes[0]


def test_ods():
    assert cells(ods(ods_row("name", "price") + ods_row("Φακές", "2,40"))) == [["Φακές", "2,40"]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "empty"),
        (lambda: b"%PDF-1.7", "cannot be read"),
        (lambda: b"PK\x03\x04 broken", "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0 broken", "damaged"),
        (lambda: zipped({"word/document.xml": "<w/>"}), "cannot be read"),
        (lambda: b"a" * (size_limits.MAX_FILE_BYTES + 1), "50 MB"),
        (lambda: b"a,1\n" * 200_002, "200,000"),
        (lambda: ods(ods_row("a", repeated=300_000)), "200,000"),
        (
            lambda: zipped({"xl/workbook.xml": "", "xl/worksheets/1.xml": "<row><c><v>1</v></c></row>" * 200_002}),
            "200,000",
        ),
    ],
)
def test_refusals_name_their_cause(make, message):
    with pytest.raises(TableError, match=message):
        read_table(make())


def test_an_archive_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_UNPACKED_BYTES", size_limits.MEGABYTE)
    with pytest.raises(TableError, match="unpacks to more than"):
        read_table(zipped({"xl/workbook.xml": " " * 2 * size_limits.MEGABYTE}))


@pytest.mark.parametrize(
    "sound", [write_xlsx({"a": [["name"], ["b"]]}), 'name;price\n"Φα";1,5\n'.encode()], ids=["xlsx", "csv"]
)
def test_damage_is_never_a_crash(sound):
    chance, refused = random.Random(4), 0
    for _attempt in range(100):
        content = bytearray(sound)
        for _byte in range(3):
            content[chance.randrange(len(content))] = chance.randrange(256)
        refused += 1
        with suppress(TableError):
            read_table(bytes(content))
            refused -= 1
    assert refused
