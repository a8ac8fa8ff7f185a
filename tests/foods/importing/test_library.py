"""The tables are invented, in the layouts that national tables use."""

import pytest

from foods.importing.tables.writing import write_xlsx
from foods.models import LibraryFood
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.django_db


def foods():
    return {food.code: food.nutrients for food in LibraryFood.objects.all()}


def test_the_preferred_energy_column_is_named_and_its_rivals_fill_its_gaps():
    preview = load(
        "library",
        "alim_grp_code;alim_code;alim_nom_fr;Energie, N x facteur Jones, avec fibres (kcal/100 g);"
        "Energie, Règlement UE N° 1169/2011 (kJ/100 g);Energie, Règlement UE N° 1169/2011 (kcal/100 g);Fer (mg/100 g)\n"
        "02;1;Navet;31,5;130;30,5;traces\n02;2;Blette;18;-;-;1,5",
    )
    assert foods() == {"1": {"energy": 30.5, "iron": 0.005}, "2": {"energy": 18, "iron": 1.5}}
    assert "Règlement UE N° 1169/2011 (kcal/100 g)” is unknown" in preview.columns[3].remark


def test_three_heading_rows():
    load(
        "library",
        "Food Code,Food Name,Description,Energy (kcal) (kcal),NSP (g),Satd FA /100g FA (g),Satd FA /100g fd (g)\n"
        ",,,KCALS,ENGFIB,SATFAC,SATFOD\n,,,kcal,Non-starch polysaccharide,per 100g fatty acids,per 100g food\n"
        '11-1146,"Pie, cold",8 samples, 300,N,40,6.5',
    )
    assert foods() == {"11-1146": {"energy": 300, "saturated_fat": 6.5}}
    assert LibraryFood.objects.get().search_name == "pie, cold"


def test_sheets_are_joined_on_the_code():
    book = {
        "About": [["Variable", "Description"], ["Food code", "A number"]],
        "vitamins": [["food_code", "Food Name", "Vitamin B12 (mug)"], [7, "Curd", "2.5"], [7, "Whey", "N"]],
        "minerals": [["Food Code", "Food Name", "Calcium (mg)", "Iron (mg)"], [7, "Whey", 1, 1], [7, "Curd", 700, "N"]],
        "more": [["", "Food Name", "Sodium (mg)"], [7, "Curd", 600]],
    }
    load("library", write_xlsx(book))
    assert foods() == {"7": {"vitamin_b12": 2.5, "calcium": 700, "sodium": 600}}


def test_of_a_repeated_code_the_fuller_row_is_kept_with_a_warning():
    preview = load("library", "code,name,protein,fat\n9,Bran,15,\n9,Bran,16,4\n9,Bran,,")
    assert foods() == {"9": {"protein": 16, "fat": 4}}
    assert [warning.row for warning in preview.warnings] == [2, 4]


def test_a_footprint_table_with_no_codes():
    sheet = (
        "Entity,Code,Year,Greenhouse gas emissions per 100g protein (kgCO2eq per 100g protein),"
        "Greenhouse gas emissions per kilogram (kgCO₂eq per kilogram)\nGoat (herd),,2018,20,42.5"
    )
    load("library", sheet)
    assert foods() == {"goat-herd": {"carbon": 4.25}}
    assert load("library", sheet).unchanged == 1


def test_a_row_for_each_food_and_nutrient():
    load(
        "library",
        "Food ID;Food name;Nutrient;Unit;Value\n1;Rye;Protein;g;9,5\n1;Rye;Energy;kJ;1046\n2;Oat;Protein;g;13",
    )
    assert foods() == {"1": {"protein": 9.5, "energy": 250}, "2": {"protein": 13}}


def test_a_second_file_adds_to_a_table_of_the_same_name_only():
    load("library", "code,name,fat\n1,Rye,2")
    load("library", "code,CO2e per kg\n1,0.8")
    load("library", "code,name,fat\n1,Oat,7", source="Other")
    assert {food.source: food.nutrients for food in LibraryFood.objects.all()} == {
        "Table": {"fat": 2, "carbon": 0.08},
        "Other": {"fat": 7},
    }


def test_a_table_with_no_nutrients_is_refused():
    assert "No column was recognised as a nutrient" in refusal("library", "code,name,colour\n1,Rye,brown")
