import io
import json

import pytest
from django.core.management import CommandError, call_command

from foods.models import Dish, LibraryFood
from menuplanning.hotels.tenancy import hotel_scope


@pytest.fixture
def run(hotel, tmp_path):
    def run(kind, text, *flags):
        (tmp_path / "my table.csv").write_text(text, encoding="utf-8")
        output = io.StringIO()
        call_command("import_data", kind, str(tmp_path / "my table.csv"), *flags, stdout=output)
        return output.getvalue()

    return run


def prices(hotel):
    with hotel_scope(hotel):
        return dict(Dish.objects.values_list("name", "price"))


def test_a_dry_run_saves_nothing(run, hotel):
    assert "nothing saved: 1 added" in run("dishes", "name,price\nSoup,1", "--dry-run")
    assert prices(hotel) == {}


def test_a_refusal_exits_2_and_says_how_to_go_on(run, hotel):
    with pytest.raises(CommandError, match=r"Row 3, column “price”.*\n.*--skip-refused") as refused:
        run("dishes", "name,price\nSoup,1\nTea,x")
    assert refused.value.returncode == 2
    assert "Skipped. Row 3" in run("dishes", "name,price\nSoup,1\nTea,x", "--skip-refused")
    assert prices(hotel) == {"Soup": 1}


def test_a_question_names_the_options_that_answer_it(run):
    with pytest.raises(CommandError, match=r"--decimal-mark , \| --decimal-mark \."):
        run("dishes", "name;price\nSoup;1,250")


def test_a_mapping_is_remembered_for_that_hotel_alone(run, hotel, other_hotel):
    run("dishes", "Wat,Hoeveel\nSoup,1", "--hotel", "aegean", "--map", "Wat=name", "--map", "Hoeveel=price")
    assert "used again" in run("dishes", "HOEVEEL,WAT\n2,Tea", "--hotel", "aegean")
    assert prices(hotel) == {"Soup": 1, "Tea": 2}
    with pytest.raises(CommandError, match="No column was recognised"):
        run("dishes", "Wat,Hoeveel\nSoup,1", "--hotel", "tagus")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--hotel", "ritz"], "no hotel “ritz”"),
        (["--map", "Cost=price"], "no column “Cost”"),
        (["--map", "price=colour"], "“colour” is no field"),
        (["--map", "price"], "Write --map as"),
        (["--encoding", "klingon"], "not a known encoding"),
    ],
)
def test_bad_options(run, flags, message):
    with pytest.raises(CommandError, match=message):
        run("dishes", "name,price\nSoup,1", *flags)


def test_a_library_table_is_named_after_its_file_and_exports(run, tmp_path):
    run("library", "code,name,kcal\n1,Rye,330")
    assert LibraryFood.objects.get().source == "my table"
    call_command("export_data", "library", str(tmp_path / "out.csv"), stdout=io.StringIO())
    headings, row = (tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()
    assert dict(zip(headings.split(","), row.split(","), strict=True))["energy_kcal"] == "330"


def test_the_benchmark_leaves_the_library_as_it_was(db):
    output = io.StringIO()
    call_command("benchmark_import", "--rows", "5", "--times", "2", "--repeats", "1", stdout=output)
    assert json.loads(output.getvalue())["foods"] == 5
    assert not LibraryFood.objects.exists()
