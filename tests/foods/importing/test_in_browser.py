from foods.models import Dish, Recipe
from menuplanning.hotels.tenancy import hotel_scope
from tests.support.browser import assert_accessible, log_in

SHEET = "Πιάτο;Κατηγορία;Ευρώ ανά άτομο;Energy\nΦακές;Σούπα;2,40;1046\nΧόρτα;Ορεκτικό;1,10;300\n".encode("cp1253")


def test_a_chef_answers_corrects_skips_and_confirms(page, chef, hotel):
    log_in(page, chef)
    page.goto("/admin/importing/upload/")
    assert_accessible(page)
    page.get_by_label("Your file").set_input_files({"name": "menu.csv", "mimeType": "text/csv", "buffer": SHEET})
    page.get_by_role("button", name="Check the file").click()
    page.get_by_role("radio", name="kJ").check()
    page.get_by_text("Correct the columns and units").click()
    page.get_by_label("Ευρώ ανά άτομο holds").select_option("price")
    page.get_by_role("button", name="Check again").click()
    page.get_by_text("There is no course “Ορεκτικό”").wait_for()
    assert_accessible(page)
    page.get_by_role("button", name="Skip the refused").click()
    page.get_by_text("The file is imported.").wait_for()
    with hotel_scope(hotel):
        dish = Dish.objects.get()
    assert (dish.name, float(dish.price), dish.nutrients) == ("Φακές", 2.4, {"energy": 250})


def test_a_chef_points_at_one_recipe_and_makes_its_ingredients(page, chef, hotel):
    cards = "Nafn;Dal;Skammtar;12\nHráefni;Magn;Eining\nLentils;900;g\nLeek;300;g\n\n"
    cards += "Nafn;Slaw;Skammtar;6\nHráefni;Magn;Eining\nCabbage;1,5;kg"
    log_in(page, chef)
    page.goto("/admin/importing/upload/?kind=recipes")
    page.get_by_label("Your file").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": cards.encode()})
    page.get_by_role("button", name="Check the file").click()
    for text in ("Dal", "12", "Lentils", "900", "g"):
        page.get_by_role("button", name=text, exact=True).first.click()
    assert_accessible(page)
    page.get_by_role("button", name="Find the recipes").click()
    page.get_by_role("radio", name="Yes, make what is missing").check()
    page.set_viewport_size({"width": 375, "height": 700})
    page.get_by_role("button", name="Go on").click()
    page.get_by_role("button", name="Confirm the import").click()
    page.get_by_text("The file is imported.").wait_for()
    page.goto("/admin/importing/upload/?kind=recipes")
    page.get_by_label("Or paste recipes").fill("Mash\nServes 4\n1 kg leek")
    page.get_by_role("button", name="Check the file").click()
    page.get_by_role("button", name="Confirm the import").click()
    page.get_by_text("The file is imported.").wait_for()
    with hotel_scope(hotel):
        assert {each.name: each.lines.count() for each in Recipe.objects.all()} == {"Dal": 2, "Slaw": 1, "Mash": 1}
