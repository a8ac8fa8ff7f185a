"""Price lists as suppliers write them. The lists and their translations are model-made."""

import datetime
from decimal import Decimal

import pytest
from django.db.models.signals import post_init

from foods.figures import Catalogue
from foods.importing.exporting import export_sheet
from foods.importing.importer import check_import
from foods.importing.options import Options
from foods.models import Dish, Ingredient, LibraryFood, Price
from tests.foods.importing.sheets import load, refusal
from tests.foods.importing.tables.test_cells import book
from tests.foods.importing.tables.test_reading import saved


@pytest.fixture(autouse=True)
def pantry(in_hotel):
    Ingredient.objects.bulk_create(Ingredient(code=name.lower(), name=name) for name in ("Oil", "Rice", "Veal"))


def shown(price):
    return f"{price.price.normalize():f} for {round(price.pack_size, 1).normalize():f} {price.pack_unit}"


def prices(content, **options):
    load("prices", content, **options)
    return [shown(price) for price in Price.objects.order_by("ingredient__code", "date", "supplier")]


def answered(content, choice):
    """The prices, once the list's one question has an answer: the choice of that number, or typed text."""
    content = content.encode() if isinstance(content, str) else content
    [question] = check_import("prices", content).preview.questions
    options = Options()
    options.answer(question.setting, choice if isinstance(choice, str) else question.choices[choice][0])
    return prices(content, mapping=options.mapping, answers=options.answers)


def warnings(content):
    return "\n".join(map(str, load("prices", content).warnings))


@pytest.mark.parametrize(
    ("content", "read"),
    [
        ("Description,Pack,Size,UOM,Price\nOil,6,2,l,13.20\nRice,1,16,kg,11.20", ["13.2 for 12 l", "11.2 for 16 kg"]),
        ("Description,Pack,Size,Price\nRice,4,5 LB,20", ["20 for 9071.8 g"]),
        ("Item,Pack,Size,UOM,Price\nRice,4.0,2.5e+00,kg,12", ["12 for 10 kg"]),
        ("TRY OUR NEW RANGE\nPrinted 01/02/2026\nItem,Pack,Price\nRice,1 kg,2", ["2 for 1 kg"]),
        ("Artikel;Gebinde;Inhalt;Preis\nOil;6;0,75 l;30", ["30 for 4.5 l"]),
        ("Item,Pack,Size,Price\nRice,sack,25 kg,30", ["30 for 25 kg"]),
        ("Item,Pack,Unit,Qty,Price\nRice,25,kg,3,30", ["30 for 25 kg"]),
        ("Item,Pack size,Price,Per\nRice,10 kg,12,case\nVeal,5 kg,14,kg", ["12 for 10 kg", "70 for 5 kg"]),
        ("Item,Pack size,Price,Price per\nVeal,5 kg,14,kg", ["70 for 5 kg"]),
        ("Item,Pack size,Price,Notes\nRice,5 kg,9,\nVeal,5 kg,14,price per kg", ["9 for 5 kg", "70 for 5 kg"]),
        (
            "Item,Pack,Price per kg\nOil,10 g,3800\nRice,20 kg,1.60\nVeal,,9",
            ["38 for 10 g", "32 for 20 kg", "9 for 1 kg"],
        ),
        ("Item,Pack,Price per kg\nOil,5 l,4\nVeal,2-3 kg,9", ["4 for 1 kg", "9 for 1 kg"]),
        ("Item,Pack,Price/lb\nVeal,2/5 LB,9", ["90 for 4535.9 g"]),
        ("Item,Pack,Unit,Case price\nOil,6 x 1 l,bottle,30", ["30 for 6 l"]),
        ("Item,Pack,Price\nVeal,5 kg,14.00 per kg", ["70 for 5 kg"]),
        (",Pack,Price\n\u3000Rice\u3000\u3000,１０．０\u3000ｋｇ,12", ["12 for 10 kg"]),
        ("Item,Pack,Price,Price excl. VAT\nVeal,1 kg,22.60,20.00", ["20 for 1 kg"]),
        ("Item,Pack,Price,VAT %\nVeal,1 kg,20,13", ["20 for 1 kg"]),
        ("Item,Pack,Price incl. VAT,VAT\nOil,1 l,12.40,24\nVeal,1 kg,22.60,13", ["10 for 1 l", "20 for 1 kg"]),
        ("Item,Pack,Price incl. 13% VAT\nVeal,1 kg,22.60", ["20 for 1 kg"]),
        ("Item,Pack,Price,VAT included,VAT %\nOil,1 l,10,no,24\nVeal,1 kg,22.60,yes,13", ["10 for 1 l", "20 for 1 kg"]),
        ("All prices include 13% VAT\nItem,Pack,Price\nVeal,1 kg,16.95", ["15 for 1 kg"]),
        ("Prices do not include 13% VAT\nItem,Pack,Price\nVeal,1 kg,15", ["15 for 1 kg"]),
        ("Gross & Sons Inc, VAT no. GB123\nItem,Pack,Price\nVeal,1 kg,15", ["15 for 1 kg"]),
        ("Acme Foods Inc. Tax ID 12-345\nItem,Pack,Price\nVeal,1 kg,15", ["15 for 1 kg"]),
        ("Item,Pack,Price,Discount %\nOil,1 l,8,25\nRice,1 kg,2,", ["6 for 1 l", "2 for 1 kg"]),
        ("Item,Pack,Price,Discount %,Price after discount\nOil,1 l,8,25,6\nRice,1 kg,2,,", ["6 for 1 l", "2 for 1 kg"]),
        ("Item,Pack,List price,Discount %,Net price\nOil,1 l,8,25,6", ["6 for 1 l"]),
        ("Item,Pack,Price,Discount\nOil,1 l,8,€1.50", ["6.5 for 1 l"]),
        ("Item,Pack,Old price,New price\nOil,1 l,8,9", ["9 for 1 l"]),
    ],
)
def test_what_a_list_states_is_read(content, read):
    assert prices(content) == read


@pytest.mark.parametrize(
    ("content", "choice", "read"),
    [
        ("Item,Pack,Price incl. VAT\nVeal,1 kg,22.60", "13", "20 for 1 kg"),
        ("Item,Pack,Price incl. VAT,VAT\nVeal,1 kg,22.60,2.60", "13", "20 for 1 kg"),
        ("Item,Pack,Price\nVeal,1 kg,22.60\nPrix TTC", "13", "20 for 1 kg"),
        ("Item,Pack,Price,Discount\nOil,1 l,8,2", 1, "6 for 1 l"),
        ("Item,Pack,Net price,Discount %\nOil,1 l,8,25", 1, "8 for 1 l"),
        ("10% discount on all prices\nItem,Pack,Price\nOil,1 l,8", 0, "7.2 for 1 l"),
        ("Item,Pack,Price,Offer price\nOil,1 l,8,7", 0, "7 for 1 l"),
        ("Item,Pack,Price,Charged\nVeal,5 kg,14,kg", 0, "70 for 5 kg"),
        ("Item,Pack,Weight,UOM,Price\nRice,4,2.5,kg,12", 0, "12 for 10 kg"),
        ("Item,Pack,Price\nVeal,3/4 lb,48", 0, "48 for 5443.1 g"),
        ("Item,Pack,Price\nVeal,3/4 lb,48", 1, "48 for 340.2 g"),
        ("Item,Pack,Price\nRice,6/2 kg,12", 0, "12 for 12 kg"),
        ("Currency,GBP\nItem,Pack,Price\nOil,1 l,8", 0, "8 for 1 l"),
        ("All prices in GBP\nItem,Pack,Price\nOil,1 l,8", 0, "8 for 1 l"),
        ("Item,Pack,Price,Availability\nOil,1 l,8,on request", 0, "8 for 1 l"),
    ],
)
def test_what_a_list_leaves_open_is_asked(content, choice, read):
    assert answered(content, choice) == [read]


@pytest.mark.parametrize(
    ("pack", "unit", "read"),
    [
        ("4/5 LB", "CS", "10 for 9071.8 g"),
        ("3/4 LB", "CS", "10 for 5443.1 g"),
        ("2/8/LBAV", "LB", "160 for 7257.5 g"),
        ("1/10/LBAV", "CS", "10 for 4535.9 g"),
        ("24/4OZ/AV", "LB", "60 for 2721.6 g"),
        ("60 CT", "CS", "10 for 60 piece"),
        ("1/120/PK", "CS", "10 for 120 piece"),
        ("15 DZ", "CS", "10 for 180 piece"),
        ("4/1 GAL", "CS", "10 for 15141.6 ml"),
        ("6/1/2 GAL", "CS", "10 for 11356.2 ml"),
        ("12/32 FL OZ", "CS", "10 for 11356.2 ml"),
        ("1 HG", "EA", "10 for 1892.7 ml"),
        ("50#", "CS", "10 for 22679.6 g"),
        ("60 CT", "LB", "10 for 453.6 g"),
    ],
)
def test_an_american_order_guide(hotel, pack, unit, read):
    hotel.currency, hotel.locale = "USD", "en_US"
    head = "Lakeside Foods\n12 Dock St,Erie PA\nCustomer #:,4471\n\nProduct #,Description,Pack Size,Price,Unit\n"
    assert prices(f"{head}510021,Veal,{pack},$10.00,{unit}") == [read]
    assert Price.objects.get().article_code == "510021"


@pytest.mark.parametrize(
    ("pack", "read"),
    [
        ("6/8 oz", "1360.8 g"),
        ("2/4 lb", "3628.7 g"),
        ("32 fl oz", "946.4 ml"),
        ("4 pints", "2273 ml"),
        ("2 hg", "200 g"),
    ],
)
def test_other_measures_in_a_british_hotel(pack, read):
    assert prices(f"Item,Pack,Price\nVeal,{pack},9") == [f"9 for {read}"]


# Each has titles, headings, and its words for a case, for available and for sold out.
LISTS = {
    "en": (
        "Supplier:;Hill\nValid from 1 March 2027 to 31 March 2027\nPrices include 10% VAT",
        "Item no;Description;Pack;Drained weight;Price;Per;Discount %;Min. order;Availability",
        ("case", "in stock", "sold out"),
    ),
    "el": (
        "Προμηθευτής: Hill\nΙσχύει από 01/03/2027 έως 31/03/2027\nΟι τιμές περιλαμβάνουν Φ.Π.Α. 10%",
        "Κωδικός;Περιγραφή;Συσκευασία;Στραγγισμένο βάρος;Τιμή;Ανά;Έκπτωση %;Ελάχιστη παραγγελία;Διαθεσιμότητα",
        ("κιβώτιο", "Ναι", "Εξαντλήθηκε"),
    ),
    "de": (
        "Lieferant;Hill\nGültig vom 01.03.2027 bis 31.03.2027\nAlle Preise in EUR inkl. 10 % MwSt.",
        "Art.-Nr.;Bezeichnung;Gebinde;Abtropfgewicht;Preis;je;Rabatt %;Mindestabnahme;Lieferbar",
        ("Karton", "ja", "nein"),
    ),
    "fr": (
        "Fournisseur : Hill\nTarif valable du 1er mars 2027 au 31 mars 2027\nPrix TTC (TVA 10 %)",
        "Réf.;Désignation;Conditionnement;Poids net égoutté;Prix;Prix par;Remise %;Commande minimum;Disponibilité",
        ("colis", "en stock", "rupture de stock"),
    ),
    "it": (
        "Fornitore:;Hill\nListino valido dal 01/03/2027 al 31/03/2027\nPrezzi IVA 10% inclusa",
        "Codice;Descrizione;Confezione;Peso sgocciolato;Prezzo;Prezzo per;Sconto %;Ordine minimo;Disponibilità",
        ("CT", "sì", "esaurito"),
    ),
    "es": (
        "Proveedor: Hill\nVálido del 1 de marzo de 2027 al 31 de marzo de 2027\nPrecios con IVA (10%)",
        "Código;Descripción;Formato;Peso escurrido;Precio;Por;Dto. %;Pedido mínimo;Disponibilidad",
        ("caja", "disponible", "agotado"),
    ),
}


@pytest.mark.parametrize("language", LISTS)
def test_a_whole_list_in_each_language_and_its_export(language):
    titles, headings, (case, yes, no) = LISTS[language]
    rows = f"A1;Rice;6 x 2,5 kg;1,5 kg;33,00;{case};20;2;{yes}\nB2;Veal;5 kg;;22,00;kg;;10 kg;{no}"
    assert prices(f"{titles}\n{headings}\n{rows}") == ["24 for 15 kg", "100 for 5 kg"]
    read = Price.objects.order_by("article_code")
    assert [(p.article_code, p.drained_grams, p.minimum_order, p.available) for p in read] == [
        ("A1", 9000, 2, True),
        ("B2", None, 2, False),
    ]
    assert {(p.supplier, str(p.date), str(p.until)) for p in read} == {("Hill", "2027-03-01", "2027-03-31")}
    for file_format in ("csv", "xlsx"):
        export = export_sheet("prices", file_format)
        assert load("prices", export).unchanged == 2
        Price.objects.all().delete()
        load("prices", export)
        assert export_sheet("prices", "csv").count(b"A1") == 1
        assert file_format == "xlsx" or export_sheet("prices", "csv") == export


def test_an_offer_keeps_its_last_day():
    load("prices", "ingredient,Valid from,Valid until,pack,price\nveal,02/02/2026,15/02/2026,1 kg,11")
    assert Price.objects.get().until == datetime.date(2026, 2, 15)


def test_a_supplier_is_known_by_its_letterhead_and_a_reworded_article_by_its_code():
    load("prices", "Code,Description,Pack,Price\n77,Rice,1 kg,2", answers={"supplier": "Hill Farm"})
    assert prices("HILL FARM\nCode,Description,Pack,Price\n77,Long grain,1 kg,3") == ["3 for 1 kg"]


def test_a_remark_can_say_that_something_is_not_to_be_had():
    load("prices", "Item,Pack,Price,Status\nOil,1 l,8,new\nRice,1 kg,2,Discontinued")
    assert [price.available for price in Price.objects.order_by("ingredient__code")] == [True, False]


def test_a_zero_and_a_far_date_are_kept_with_a_warning():
    assert "is zero" in warnings("Item,Pack,Price\nOil,1 l,0.00")
    assert "more than a year ahead" in warnings("Item,Date,Pack,Price\nRice,2062-03-01,1 kg,2")
    assert Price.objects.count() == 2


def test_an_error_is_no_price_and_no_pack():
    load("prices", "Item,Pack,Price\nOil,1 l,8")
    assert "#REF!" in warnings("Item,Pack,Price\nOil,1 l,#REF!")
    for content in ("Item,Pack,Price/l\nOil,#N/A,9", "Item,Pack,Price,Discount %\nOil,1 l,9,#N/A"):
        assert "#N/A" in refusal("prices", content)
    assert Price.objects.get().price == 8


def test_a_fault_in_the_unit_names_its_column():
    assert "column “UOM”" in refusal("prices", "Item,Pack,UOM,Price\nOil,5,furlong,9")


def test_an_impossible_rate_of_tax_is_asked_for_again():
    options = Options(answers={"tax_included": "130"})
    [question] = check_import("prices", b"Item,Pack,Price incl. VAT\nOil,1 l,9", options).preview.questions
    assert "no rate of tax" in question.text


def formatted(number_format):
    workbook = book(["Item", "Pack", "Price"], ["Rice", 10, 7.5])
    workbook.active["B2"].number_format, workbook.active["C2"].number_format = '0 "kg"', number_format
    return saved(workbook)


def test_number_formats_give_the_currency_the_pack_and_what_the_price_is_for():
    assert "counts in EUR" in refusal("prices", formatted("£0.00"))
    assert prices(formatted('0.00 "€/kg"')) == ["75 for 10 kg"]


def test_a_hidden_price_never_beats_a_visible_one():
    workbook = book(["Item", "Pack", "Price", "Unit price"], ["Rice", "1 kg", 1, 3], ["Rice", "1 kg", 1, 2])
    workbook.active.column_dimensions["C"].hidden = workbook.active.row_dimensions[3].hidden = True
    assert prices(saved(workbook)) == ["3 for 1 kg"]
    workbook.active["D1"], workbook.active["D2"] = "Price from March", 4
    assert answered(saved(workbook), 0) == ["4 for 1 kg"]


def test_a_sheet_loads_only_the_prices_that_it_could_replace(hotel):
    rice, days = Ingredient.objects.get(code="rice"), (hotel.today() - datetime.timedelta(n) for n in range(300))
    Price.objects.bulk_create(Price(ingredient=rice, date=day, pack_size=1, price=Decimal(2)) for day in days)
    made = []

    def count(instance, **kwargs):
        made.append(instance)

    post_init.connect(count, Price)
    try:
        assert check_import("prices", b"Item,Pack,Price\nRice,1 kg,3").preview.changed == 1
    finally:
        post_init.disconnect(count, Price)
    assert len(made) == 1


def test_a_dishs_cost_is_neither_its_share_nor_its_selling_price():
    load("dishes", "Dish,Selling price,Plate cost,Food cost %\nStew,16.00,3.80,23.8")
    assert Dish.objects.get().price == Decimal("3.8")


def test_headings_that_are_broken_over_rows_and_repeated():
    headings = ",,,Carbo-,\nFood,,Energy,hydrate,Sodium\ncode,Description,(kcal),(g),(mg)\n"
    load("library", f"{headings}1,Pear,52,12,1\n{headings}2,Bean,110,18,3")
    assert [food.nutrients["carbohydrate"] for food in LibraryFood.objects.order_by("code")] == [12, 18]


@pytest.mark.parametrize("cells", [",no", "sold out,"])
def test_a_sold_out_row_without_a_price_ends_that_suppliers_price(cells):
    load("prices", "Item,Pack,Price,Supplier,Date\nRice,1 kg,5,South,2020-01-01\nRice,1 kg,8,North,2020-01-01")
    sheet = f"Item,Supplier,Pack,Price,Available\nRice,south,,{cells}\nQuinces,South,,{cells}\nOil,South,1 l,3,yes"
    assert load("prices", sheet).added == 2
    assert Catalogue().cost_per_kg(Ingredient.objects.get(code="rice")) == 8
    assert load("prices", sheet).changed == 0


def test_catch_weights_are_asked_about():
    sheet = "Item,Pack,Price,Catch Weight\nVeal,2/10 LB,9.10,Y\nRice,1/50 LB,30,N"
    [question] = check_import("prices", sheet.encode()).preview.questions
    terms = dict([question.choices[0][0].split("=")])
    assert prices(sheet, terms=terms) == ["30 for 22679.6 g", "182 for 9071.8 g"]


@pytest.mark.parametrize("title", ["Kilopreise", "Τιμές κιλού"])
def test_a_title_of_kilo_prices_is_asked_about(title):
    assert answered(f"{title}\nItem;Pack;Price\nVeal;5 kg;22,00", 1) == ["110 for 5 kg"]
