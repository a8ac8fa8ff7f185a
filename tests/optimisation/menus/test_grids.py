import datetime
import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from foods.importing.importer import check_import
from foods.importing.models import Upload
from foods.importing.options import Options
from foods.importing.tables.writing import write_xlsx
from foods.models import Course, Dish
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.models import Menu
from tests.foods.importing.sheets import load, refusal
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_dish, add_tiny_menu

TWO_WEEKS = {1: "lunch: dal; dinner: pie", 2: "lunch: hash", 8: "lunch: flan; dinner: dal", 9: "lunch: pie"}


@pytest.fixture
def dishes(in_hotel):
    for name in ("Dal", "Pie", "Hash", "Flan", "Fish and chips", "Rice"):
        add_dish(name.split()[0].lower(), name=name)
    Dish.objects.filter(code="rice").update(course=Course.objects.get(code="starch"))


def read(content, sheet="", **answers):
    content = content.encode() if isinstance(content, str) else content
    checked = check_import("menu", content, Options(sheet=sheet, answers={"start_date": str(MONDAY)} | answers))
    checked.require_acceptable(skip_refused=False)
    days = enumerate(checked.resource.days, 1)
    return {n: "; ".join(f"{meal}: {' '.join(codes)}" for meal, codes in day.items()) for n, day in days if day}


def book(**sheets):
    return write_xlsx(
        {name.replace("_", " "): [line.split(",") for line in text.split("\n")] for name, text in sheets.items()}
    )


FIRST, SECOND = "Meal,Monday,Tuesday\nLunch,Dal,Hash\nDinner,Pie,", "Meal,Monday,Tuesday\nLunch,Flan,Pie\nDinner,Dal,"


def test_two_weeks_read_alike_however_they_are_laid_out(dishes, subtests):
    for content in [
        book(Week_1=FIRST, Notes="Ask the chef", Week_2=SECOND),
        book(KW_24=SECOND, KW_23=FIRST),
        book(Lunch=",Mon,Tue\nWeek 1,Dal,Hash\nWeek 2,Flan,Pie", Dinner=",Mon,Tue\nWeek 1,Pie,\nWeek 2,Dal,"),
        f"{FIRST}\nWeek 2,,\nLunch,Flan,Pie\nDinner,Dal,",
        f"{FIRST}\n\n{SECOND}",
        f"Summer menu - week A\n{FIRST}\nSummer menu - week B\n{SECOND}",
        "Mon,Tue,Meal,Week\nDal,Hash,Lunch,1\nPie,,Dinner,\nFlan,Pie,Lunch,2\nDal,,Dinner,",
        "Meal,Mon,Tues,Mon,Tues\nLunch,Dal,Hash,Flan,Pie\nDinner,Pie,-,Dal,",
        "Week,Meal,Mon,Tue\n1,Lunch,Dal,Hash\n,Dinner,Pie,\n2,Lunch,Flan,Pie\n,Dinner,Dal,",
        "1. Woche;Montag;Dienstag\nMittagessen;Dal;Hash\nAbendessen;Pie;\n2. Woche;Montag;Dienstag\n"
        "Mittagessen;Flan;Pie\nAbendessen;Dal;",
        "Semaine 1\nJour;Déjeuner;Dîner\nlundi;Dal;Pie\nmardi;Hash;\nSemaine 2\nlundi;Flan;Dal\nmardi;Pie;",
        "Settimana 1;;\n;Lunedì;Martedì\nPRANZO;;\nPrimo;Dal;Hash\nCENA;;\nPrimo;Pie;\nSettimana 2;;\n"
        "PRANZO;;\nPrimo;Flan;Pie\nCENA;;\nPrimo;Dal;",
        "Εβδομάδα;Ημέρα;Γεύμα;Πιάτο\n1;Δευτέρα;lunch;Dal\n;;dinner;Pie\n;Τρίτη;lunch;Hash\n"
        "2;Δευτέρα;lunch;Flan\n;;dinner;Dal\n;Τρίτη;lunch;Pie",
        ",Mon,Tue\n,2027-03-01,2027-03-02\nLunch,Dal,Hash\nDinner,Pie,\n,Mon,Tue\n"
        ",2027-03-08,2027-03-09\nLunch,Flan,Pie\nDinner,Dal,",
        "Dish,Meal,1,2,8,9\nDal,Lunch,x,,,\nHash,Lunch,,x,,\nFlan,Lunch,,,x,\nPie,Lunch,,,,x\n"
        "Pie,Dinner,x,,,\nDal,Dinner,,,x,",
        ",Monday,,Tuesday,\n,Lunch,Dinner,Lunch,Dinner\nWeek 1,Dal,Pie,Hash,\nWeek 2,Flan,Dal,Pie,",
    ]:
        with subtests.test(str(content[:80])):
            assert read(content) == TWO_WEEKS


def test_cells_are_read_as_typed(dishes):
    grid = (
        "Day,Mon,Tue,Wed,Thurs\nLunch,Dal+Rice+Flan,Fish and chips & Rice,Pie (V),Hash*\n"
        "Lunch,,,Dal with rice,\nNotes,busy,,,"
    )
    assert read(grid) == {1: "lunch: dal rice flan", 2: "lunch: fish rice", 3: "lunch: pie dal rice", 4: "lunch: hash"}
    assert "no dish “Pie (cold)”" in refusal("menu", "Meal,Mon,Tue\nLunch,Pie (cold),Dal")


def test_a_merged_dish_is_served_on_each_day_and_an_error_is_no_dish(dishes):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Meal", "Mon", "Tue", "Wed"], ["Lunch", "Dal", None, "Pie"]):
        workbook.active.append(row)
    workbook.active.merge_cells("B2:C2")
    workbook.save(file)
    assert read(file.getvalue()) == {1: "lunch: dal", 2: "lunch: dal", 3: "lunch: pie"}
    assert "holds the error #REF!" in refusal("menu", "Meal,Mon,Tue\nLunch,#REF!,Pie", answers={"create": "yes"})


def test_weekdays_keep_their_places(dishes):
    assert read(",Mon,Tue\nLunch,,Dal\nDinner,Pie,") == {1: "dinner: pie", 2: "lunch: dal"}
    late = {1: "lunch: dal", 6: "lunch: pie", 7: "lunch: flan"}
    assert read("Week,Day,Lunch\n1,Wed,Dal\n2,Mon,Pie\n2,Tue,Flan") == late
    assert read("Week,Meal,Mon,Tue,Wed\n1,Lunch,,,Dal\n2,Lunch,Pie,Flan,") == late
    assert read("Meal,Wed,Mon,Tue\nLunch,Dal,Pie,Flan") == late
    mains = "Day,Meal,Dish\nMon,Lunch,Dal\nTue,Lunch,Pie\nWed,Lunch,Hash\n"
    assert read(mains + "Mon,Lunch,Rice")[1] == "lunch: dal rice"
    assert "come again" in refusal("menu", mains + "Mon,Lunch,Flan")
    assert read(mains + "Mon,Lunch,Flan", repeats="same")[1] == "lunch: dal flan"


def test_what_could_be_another_week_is_a_question(dishes):
    again = f"{FIRST}\nLunch,Flan,Pie\nDinner,Dal,"
    assert "come again" in refusal("menu", again)
    assert read(again, repeats="weeks") == TWO_WEEKS
    assert "come again" in refusal("menu", "Meal,Mon,Tue\nLunch,Dal,Pie\nAutumn,,\nLunch,Hash,Flan")
    assert "no meal “Snack”" in refusal("menu", "Meal,Mon,Tue\nLunch,Dal,Pie\nSnack,Hash,Flan")
    rivals = book(Spring=FIRST, Summer=SECOND)
    assert "for the same days" in refusal("menu", rivals)
    assert read(rivals, sheet="*") == TWO_WEEKS
    assert read(rivals, sheet="Summer")[1] == TWO_WEEKS[8]


def test_a_grid_of_courses_asks_for_its_meal(dishes):
    for grid in (",Mon,Tue\nStarter,Dal,Hash\nMain,Pie,", "Day,Starter,Main\nMon,Dal,Pie\nTue,Hash,"):
        assert "names no meal" in refusal("menu", grid)
        assert read(grid, meal="dinner") == {1: "dinner: dal pie", 2: "dinner: hash"}


def test_a_code_and_a_name_that_disagree_are_a_fault(dishes):
    assert "is your “Dal”, but the row says “Pie”" in refusal("menu", "day,meal,code,dish\n1,lunch,dal,Pie")


def test_the_command_makes_the_draft_and_the_dishes_that_are_missing(in_hotel, tmp_path):
    targets = add_tiny_menu().targets
    file = tmp_path / "Last summer.csv"
    file.write_text("Meal,Course,2027-06-01,2027-06-02\nLunch,Soup,Borscht,Borscht\n,Meze,Olives (VG),")
    with pytest.raises(CommandError, match=r"2 dishes .* \(--create\)"):
        call_command("import_data", "menu", file)
    call_command("import_data", "menu", file, "--create", "--targets", targets.name)
    menu = Menu.objects.get(name="Last summer")
    assert (menu.start_date, menu.targets) == (datetime.date(2027, 6, 1), targets)
    assert [set(day["lunch"]) for day in menu.plan.days] == [{"borscht", "olives"}, {"borscht"}]
    made = Dish.objects.filter(code__in=["borscht", "olives"]).values_list("course__code", "meals__code", "price")
    assert list(made) == [("soup", "lunch", None), ("meze", "lunch", None)]


def test_a_question_on_the_menus_own_page_leads_to_the_importer_and_on_to_the_draft(in_hotel, chef):
    client, sheet = client_of(chef), SimpleUploadedFile("menu.csv", b"Meal,Mon,Tue\nLunch,salad,Borscht")
    form = {"name": "Today", "targets": add_tiny_menu().targets_id, "start_date": "2027-03-01", "sheet": sheet}
    page = client.post(hotel_reverse("menus:enter"), form).text
    review = f"/admin/importing/upload/{Upload.objects.get().pk}/change/?_hotel=aegean"
    assert f'<a href="{review}">' in page
    client.post(review, {"answer0": "yes", "recheck": "", "_hotel": "aegean"})
    done = client.post(
        review, {"confirm": "", "digest": Upload.objects.get().preview["digest"], "_hotel": "aegean"}, follow=True
    )
    assert f"{Menu.objects.get(name='Today', start_date=MONDAY).get_absolute_url()}#savings" in done.text


@pytest.mark.parametrize("targets", ["Greek dietary guide", "Published model alone", "Classic hotel"])
def test_a_new_hotels_grid_becomes_a_draft_though_no_dish_has_a_price(in_hotel, chef, targets):
    load("menu", FIRST, answers={"create": "yes", "targets": targets})
    menu, client = Menu.objects.get(), client_of(chef)
    assert (menu.plan.days[0]["lunch"], menu.valid, menu.total_cost) == (("dal",), False, None)
    assert "Hash" in client.get(menu.get_absolute_url()).text
    for page in ("savings", "left_out", "risk", "download"):
        assert client.get(hotel_reverse(f"menus:{page}", menu.pk)).status_code == 200
    assert client.get(hotel_reverse("menus:list")).status_code == 200
