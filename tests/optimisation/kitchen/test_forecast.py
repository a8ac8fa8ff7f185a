import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from foods.importing.tables.writing import write_xlsx
from optimisation.kitchen.importing.released import import_forecast
from optimisation.kitchen.models import Covers
from optimisation.publishing.models import Board
from tests.foods.importing.sheets import load
from tests.optimisation.publishing.dining import expect, march
from tests.support.cast import client_of

pytestmark = pytest.mark.usefixtures("in_hotel")


def stored():
    return {(each.date.day, each.board.code): each.guests for each in Covers.objects.all()}


@pytest.mark.parametrize(
    "content",
    [
        b"date,BB,HB\n2027-03-01,40,1050\n2027-03-13,,0\n",
        b"March\n\nDay;Date;Rooms;BB guests;Half board\nMon;01/03/2027;31;40;1.050\nSat;13/03/2027;2;-;0\n",
        "Ημερομηνία\tΜε πρωινό\tΗμιδιατροφή\n1.3.2027\t40\t1050\n13.3.2027\t\t0\n".encode("utf-16"),
        b"Date,Board,Pax\n2027-03-01,bb,40\n2027-03-01,Half board,1050\n2027-03-13,HB,0\n",
        write_xlsx({"Covers": [["Date", "BB", "HB"], [march(1), 40, 1050], [march(13), None, 0], ["Total", 40, 1050]]}),
    ],
    ids=["plain", "titled", "greek", "long", "workbook"],
)
def test_forecasts_are_read_as_hotels_keep_them(content):
    import_forecast(content, by=None)
    assert stored() == {(1, "BB"): 40, (1, "HB"): 1050, (13, "HB"): 0}


REFUSED = [
    (b"date,BB\n2027-03-01,4\n2027-03-02,many\n", "Row 3, column “BB”"),
    (b"date,BB\n2027-03-01,4\n2027-03-02,2.5\n", "whole number"),
    (b"date,BB\n2027-03-01,-4\n", "between 0 and"),
    (b"date,BB\n2027-03-01,4\n2027-03-01,5\n", "also in row 2"),
    (b"date,BB\n01/03/2027,4\n", "day or the month"),
    (b"date,BB\n2027-03-01,4\n,5\n", "date is missing"),
    (b"date,board,guests\n2027-03-01,XL,4\n", "“XL” is not one"),
    (b"date,rooms\n2027-03-01,4\n", "a column for each board"),
    (b"date,BB\n", "no numbers"),
    (b"%PDF-1.4", "cannot be read"),
]


def test_a_refusal_names_the_cause_and_saves_nothing():
    for content, message in REFUSED:
        with pytest.raises(ValidationError, match=message):
            import_forecast(content, by=None)
    assert stored() == {}


def test_the_page_imports_with_the_date_order_given_and_names_unused_columns(chef):
    upload = SimpleUploadedFile("forecast.csv", b"date,HB,RO\n02/03/2027,4,9\n")
    answer = client_of(chef).post("/h/aegean/covers/", {"import": "", "file": upload, "date_order": "dmy"}, follow=True)
    assert "not used: RO" in answer.text
    assert stored() == {(2, "HB"): 4}


def test_the_downloaded_sheet_imports_again(chef):
    expect(march(2), HB=7)
    sheet = client_of(chef).get("/h/aegean/covers/?format=xlsx").content
    Covers.objects.all().delete()
    import_forecast(sheet, by=chef)
    assert stored() == {(2, "HB"): 7}


def test_saving_the_grid_leaves_cells_that_somebody_else_changed(chef):
    half, full = (f"2027-03-01-{Board.objects.get(code=code).pk}" for code in ("HB", "FB"))
    expect(march(1), FB=9)
    cells = {half: "12", f"initial-{half}": "", full: "5", f"initial-{full}": "5"}
    assert "Nothing was saved" in client_of(chef).post("/h/aegean/covers/", cells | {half: "-1"}).text
    client_of(chef).post("/h/aegean/covers/", cells)
    assert stored() == {(1, "HB"): 12, (1, "FB"): 9}


@pytest.mark.parametrize(
    "content",
    [
        "Date,BB,,HB,\n,Rooms,Guests,Rooms,Guests\n2027-03-01,9,17,4,8\n2027-03-02,10,19,,",
        "Datum;ÜF Zimmer;ÜF Gäste;HP Zimmer;HP Gäste\n01.03.2027;9;17;4;8\n02.03.2027;10;19;;\nSumme;19;36;4;8",
        "Data;BB;;Mezza pensione;\n;Adulti;Bambini;Adulti;Bambini\n2027-03-01;15;2;8;0\n2027-03-02;19;;;",
        "Date,Meal plan,Rooms,Adults,Children\n2027-03-01,BB,9,15,2\n,HB,4,8,0\n2027-03-02,BB,10,19,0",
        "Board,2027-03-01,2027-03-02\nBB,17,19\nHB,8,",
        "March 2027\nDay,BB,HB,Total\n1,17,8,25\n2,19,,19",
        write_xlsx({"A": [["Date", "BB", "HB"], [march(1), 17, 8]], "B": [["Date", "HB", "BB"], [march(2), None, 19]]}),
    ],
    ids=["rooms", "german", "adults and children", "list", "dates across", "days of a month", "worksheets"],
)
def test_guests_are_counted_and_rooms_are_not(content):
    assert load("covers", content).warnings == []
    assert stored() == {(1, "BB"): 17, (1, "HB"): 8, (2, "BB"): 19}


def test_a_total_that_is_not_reached_shows_a_board_that_was_not_read():
    [warning] = load("covers", "Date,BB,RO,Total\n2027-03-01,17,3,20").warnings
    assert "total is 20" in warning.message


def test_a_forecast_with_no_board_asks_once_and_remembers(tmp_path):
    file = tmp_path / "forecast.csv"
    file.write_text("Date,Rooms sold,Adults,Children\n2027-03-01,50,90,7")
    with pytest.raises(CommandError, match=r"--board BB \| --board HB"):
        call_command("import_data", "covers", file)
    call_command("import_data", "covers", file, "--board", "HB")
    file.write_text('Date,Rooms sold,Adults,Children\n2027-03-02,500,"1,000",0')
    call_command("import_data", "covers", file)
    assert stored() == {(1, "HB"): 97, (2, "HB"): 1000}
