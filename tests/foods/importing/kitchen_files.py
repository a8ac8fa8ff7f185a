"""A small German hotel's own files, as its kitchen keeps them. The prices and quantities are made up."""

import io

from openpyxl import Workbook

GOODS = [
    ("Zwiebeln", "10 kg", "9,80"),
    ("Karotten", "10 kg", "8,90"),
    ("Kartoffeln", "25 kg", "19,50"),
    ("Lauch", "5 kg", "9,50"),
    ("Tomaten", "6 kg", "13,20"),
    ("Linsen", "5 kg", "12,50"),
    ("Reis", "10 kg", "18,00"),
    ("Spaghetti", "5 kg", "8,50"),
    ("Butter", "40 x 250 g", "78,00"),
    ("Zucker", "10 kg", "11,00"),
    ("Äpfel", "10 kg", "17,00"),
    ("Joghurt", "5 kg", "9,00"),
    ("Hähnchenbrust", "2,5 kg", "22,50"),
    ("Rindfleisch", "5 kg", "74,50"),
    ("Lachs", "3 kg", "62,70"),
    ("Champignons", "3 kg", "13,50"),
]
# By worksheet: each recipe's lines for ten, in kg.
RECIPES = {
    "Suppen": {
        "Linsensuppe": {"Linsen": 0.6, "Karotten": 0.3, "Zwiebeln": 0.2},
        "Tomatensuppe": {"Tomaten": 2, "Zwiebeln": 0.2, "Butter": 0.05},
        "Lauchsuppe": {"Lauch": 1.2, "Kartoffeln": 0.5, "Butter": 0.08},
        "Pilzsuppe": {"Champignons": 1.5, "Zwiebeln": 0.2, "Butter": 0.1},
    },
    "Hauptgerichte": {
        "Rindergulasch": {"Rindfleisch": 1.8, "Zwiebeln": 1, "Kartoffeln": 2},
        "Lachs auf Lauch": {"Lachs": 1.6, "Lauch": 1, "Reis": 0.7},
        "Hähnchen mit Reis": {"Hähnchenbrust": 1.6, "Reis": 0.8, "Karotten": 0.5},
        "Spaghetti Napoli": {"Spaghetti": 1.2, "Tomaten": 2, "Zwiebeln": 0.2},
        "Pilzrisotto": {"Reis": 0.9, "Champignons": 1, "Butter": 0.15},
    },
    "Desserts": {
        "Apfelkompott": {"Äpfel": 1.5, "Zucker": 0.15},
        "Joghurtcreme": {"Joghurt": 1.2, "Zucker": 0.12},
        "Bratapfel": {"Äpfel": 1.8, "Butter": 0.1, "Zucker": 0.1},
    },
}
GRID = [
    ["Speiseplan Sommer"],
    ["Abendessen", "Montag", "Dienstag", "Mittwoch", "Donnerstag", "Freitag", "Samstag", "Sonntag"],
    ["Suppe", "Pilzsuppe", "Tomatensuppe", "Lauchsuppe", "Pilzsuppe", "Linsensuppe", "Tomatensuppe", "Pilzsuppe"],
    [
        "Hauptgericht",
        *("Rindergulasch", "Lachs auf Lauch", "Hähnchen mit Reis", "Rindergulasch"),
        *("Lachs auf Lauch", "Spaghetti Napoli", "Rindergulasch"),
    ],
    ["Dessert", "Bratapfel", "Joghurtcreme", "Apfelkompott", "Bratapfel", "Joghurtcreme", "Apfelkompott", "Bratapfel"],
]


def workbook(sheets, hidden=()):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def price_list():
    lines = ["Großhandel Brenner;;;", "Preisliste Gastronomie;;;", ";;;", "Art.-Nr.;Bezeichnung;Gebinde;Preis netto"]
    lines += [f"{4100 + number};{';'.join(goods)}" for number, goods in enumerate(GOODS)]
    return "\r\n".join(lines).encode("cp1252")


def cards(recipes):
    rows = []
    for name, lines in recipes.items():
        rows += [[name], ["Portionen", 10], ["Zutat", "Menge", "Einheit"]]
        rows += [*([food, kg, "kg"] for food, kg in lines.items()), []]
    return rows


def recipe_book():
    rota = [["Dienstplan KW 23"], ["Früh", "Spät"], ["6-14", "14-22"]]
    return workbook({title: cards(recipes) for title, recipes in RECIPES.items()} | {"Dienstplan": rota})


def kitchen_files():
    """Not in the order in which they build on each other."""
    return {
        "Speiseplan Sommer.xlsx": workbook({"Woche 1": GRID}),
        "Rezepte.xlsx": recipe_book(),
        "Brenner Preise 06.csv": price_list(),
    }
