from foods.models import Dish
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
