"""What exports and hand-kept sheets say in passing: it is read, or it reaches the verdict."""

import pytest
from openpyxl.styles import Font

import fmsenv
from fmsenv import InstanceError, InstanceWarning
from tests.fmsenv.formats.tables.test_account import with_column
from tests.support.tables import SHOP, TABLES, as_folder, as_workbook, left_out, said

DATED = {"start": "2027-03-01 00:00", "setting": {"time_unit": "min"}}
DAY = 1440


@pytest.mark.parametrize(
    ("table", "title", "cells"),
    [
        ("routes", "Tool name", ("T1", "T1", "T2")),
        ("routes", "Customer wait (h)", (2, 1, 1)),
        ("routes", "Operation type", ("Internal", "Subcontracted", "Internal")),
        ("routes", "Time type", ("Variable", "Fixed", "Variable")),
        ("routes", "Time basis", ("per lot", "per piece", "per piece")),
        ("routes", "Deletion flag", ("", "X", "")),
        ("routes", "Active", (0, 0, 0)),
        ("routes", "Next Operation No.", ("", 1, "")),
        ("orders", "UoM", ("Units", "Dozens")),
        ("orders", "UoM", ("KG", "PC")),
        ("orders", "Prio", ("high", "low")),
        ("orders", "Kundenwunsch", ("2027-03-03", "2027-03-04")),
    ],
)
def test_a_column_that_only_looks_plain(load_tables, table, title, cells):
    assert left_out(load_tables(with_column(table, title, *cells))) == [f'the column "{title}"']


@pytest.mark.parametrize(
    ("table", "title", "cells"),
    [
        ("routes", "Station name", ("Turning", "Milling", "Milling")),
        ("routes", "Next Operation No.", (2, "", "")),
        ("routes", "Previous Operation No.", ("", 1, "")),
        ("routes", "Active", (1, 1, 1)),
        ("routes", "Description", ("Fix the hub", "External thread", "Cut")),
        ("orders", "Customer name", ("Rush & Sons", "Acme")),
        ("orders", "Angelegt am", ("2027-03-03", "2027-03-04")),
    ],
)
def test_a_column_that_is_plain(load_tables, table, title, cells):
    shop = load_tables(with_column(table, title, *cells))
    assert (shop, said(shop)) == (SHOP, "")


def test_a_setting_that_only_looks_plain(load_tables):
    shop = load_tables({"settings": TABLES["settings"] + "Operators on site,2\nPlant,1000"})
    assert left_out(shop) == ['the setting "Operators on site"']


@pytest.mark.parametrize(
    ("routes", "orders"),
    [
        (
            "Item,Sequence ID (Operations),Workstation (Operations),Operation Time (Operations)",
            "ID,Item To Manufacture,Qty To Manufacture",
        ),
        ("Arbeitsplannr.,Arbeitsgangnr.,Nr.,Bearbeitungszeit", "Nr.,Herkunftsnr.,Menge"),
        ("Réf. article,N° op.,Poste,Tps unitaire", "N° OF,Réf. article,Qté à fabriquer"),
        ("Cód. producto,Nº operación,Máquina,Tiempo", "Nº,Cód. procedencia mov.,Cantidad"),
        ("Cod. articolo,Fase,Macchina,Tempo", "N. ordine,Cod. Articolo,Q.tà"),
        ("item,step,resource,duration per unit", "AUFNR,PLNBEZ,GAMNG"),
    ],
)
def test_headers(load_tables, routes, orders):
    routes += "\nShaft,2,Mill,16.5\nShaft,1,Lathe,8\nCap,1,Mill,14"
    shop = load_tables({"routes": routes, "orders": f"{orders}\n701,Shaft,2\n702,Cap,3"})
    assert (shop, said(shop)) == (SHOP, "")


@pytest.mark.parametrize(
    ("title", "what"),
    [
        ("Zeit (IM)", 'the unit of "Zeit (IM)"'),
        ("Time per lot", "the size of the lots that the times are for"),
    ],
)
def test_a_named_column_of_times_that_says_more(load_tables, title, what):
    shop = load_tables({"routes": TABLES["routes"].replace("time", title)}, column={"time": title})
    assert (shop, left_out(shop)) == (SHOP, [what])


@pytest.mark.parametrize("title", ["Time (1/100 h)", "Time (0.01 min)", "Time [10 s]"])
def test_a_scaled_unit_is_not_the_unit(load_tables, title):
    with pytest.raises(InstanceError, match="parts or multiples"):
        load_tables({"routes": TABLES["routes"].replace("time", f'"{title}"')})


def test_an_unknown_unit_on_several_columns(load_tables):
    with pytest.raises(InstanceError, match="no known time unit"):
        load_tables({"routes": "job,station,queue (weeks),time (weeks)\nCap,Mill,0,1"})


def test_a_title_gives_the_base_quantity(load_tables):
    rows = "job,station,time\nShaft,Lathe,800\nShaft,Mill,1650\nCap,Mill,1400"
    assert load_tables({"routes": f"Times per 100 pieces\n{rows}"}).jobs == SHOP.jobs


def test_a_note_below_gives_the_unit(load_tables):
    tables = {"travel": TABLES["travel"] + "\nAll times in hours"}
    assert load_tables(tables, time_unit="min").travel[0][1] == 360


def test_operations_that_share_a_sort_key(load_tables):
    routes = "Product,Sequence,Operation,Machine,Time\nShaft,100,Turn,Lathe,8\n"
    routes += "Shaft,100,Cut,Mill,16.5\nCap,10,Cut,Mill,14\nCap,20,Turn,Lathe,1"
    assert '--ignore "Sequence" does every row' in said(load_tables({"routes": routes}))
    assert load_tables({"routes": routes}, ignore=["Sequence"]).jobs[0] == SHOP.jobs[0]
    assert not left_out(load_tables({"routes": routes}, column={"step": "Sequence"}))


def test_a_second_sequence_is_not_appended_without_a_word(load_tables):
    routes = "Material,Sequence,Operation,Machine,Time\nShaft,0,10,Lathe,8\n"
    routes += "Shaft,0,20,Mill,16.5\nShaft,1,30,Mill,9\nCap,0,10,Mill,14"
    assert '--column routing="Sequence"' in said(load_tables({"routes": routes}))
    assert load_tables({"routes": routes}, column={"routing": "Sequence"}) == SHOP


def test_orders_with_different_steps_left(load_tables):
    routes = "Order,Part,Op,Machine,Time\nJ1,Shaft,10,Lathe,8\nJ2,Shaft,20,Mill,9"
    shop = load_tables({"routes": routes, "orders": "Order,Part,Qty\nJ1,Shaft,2\nJ2,Shaft,1"})
    assert [(job.count, job.route) for job in shop.jobs] == [(2, ((1, 8),)), (1, ((2, 9),))]


def test_an_order_for_a_routing_that_is_not_there(load_tables):
    tables = with_column("routes", "routing", *"AAA") | with_column("orders", "routing", *"BA")
    assert left_out(load_tables(tables)) == ['the routing "B" of "Shaft"']


def test_a_bought_item(load_tables):
    tables = {"orders": TABLES["orders"] + "Bolt,100"}
    with pytest.raises(InstanceError, match='--ignore "Bolt"'):
        load_tables(tables)
    assert load_tables(tables, ignore=["Bolt"]) == SHOP


@pytest.mark.parametrize(
    "orders",
    [
        "Order,Part,Qty\n1,Shaft,2\n2,Cap,3\n*,,5",
        "Part,Order qty,Open qty\nShaft,2,2\nCap,3,3\nCap,5,-1",
        "job,count\nShaft,２\nCap,３",
    ],
)
def test_counts(load_tables, orders):
    assert load_tables({"orders": orders}) == SHOP


def test_a_repeated_order(load_tables):
    shop = load_tables({"orders": "order,job,count\nA,Shaft,1\nA,Shaft,1\nB,Cap,3"})
    assert shop == SHOP
    assert 'repeats row 2, of the order "A"' in said(shop)


def test_a_mass_is_no_weight(load_tables):
    orders = "job,count,due,Weight,Weight unit\nShaft,2,50,12.5,KG\nCap,3,60,0.3,KG"
    assert [job.weight for job in load_tables({"orders": orders}).jobs] == [1, 1]


@pytest.mark.parametrize(
    ("cells", "due"),
    [
        ("2027-03-02,14:00", DAY + 14 * 60),
        ("2027-03-02,00:00:00", 2 * DAY),
        ("NULL,", None),
        ("1753-01-01 00:00:00.000,", None),
        ("01.01.0001,", None),
    ],
)
def test_due_dates(load_tables, cells, due):
    orders = f"job,count,Due date,Due time\nShaft,2,{cells}\nCap,3,2027-03-01,08:00"
    shop = load_tables({"orders": orders}, **DATED)
    assert ([job.due for job in shop.jobs], said(shop)) == ([due, 480], "")


def calendar(load_tables, **tables):
    return load_tables(tables, **DATED).to_dict()["calendar"]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("daily except Sunday", "Mon Tue Wed Thu Fri Sat"),
        ("täglich außer Sa und So", "Mon Tue Wed Thu Fri"),
        ("tous les jours sauf dimanche", "Mon Tue Wed Thu Fri Sat"),
        ("weekdays and Sat", "Mon Tue Wed Thu Fri Sat"),
        ("all weekdays", "Mon Tue Wed Thu Fri"),
        ("every Monday", "Mon"),
        ("du lundi au mercredi", "Mon Tue Wed"),
        ("L-V", "Mon Tue Wed Thu Fri"),
    ],
)
def test_days_of_a_shift(load_tables, text, days):
    [shift] = calendar(load_tables, shifts=f"days,from,to\n{text},06:00,14:00")["shifts"]
    assert shift["days"] == days.split()


def test_hours_as_decimals(load_tables):
    found = calendar(load_tables, shifts="Day of Week,Work from,Work to\nMonday,8.0,12.5")
    assert found["shifts"] == [{"days": ["Mon"], "from": "08:00", "to": "12:30"}]


def test_holidays_from_one_day_to_another(load_tables):
    found = calendar(load_tables, holidays="From,To\n2027-03-02,2027-03-03\n2027-03-09,")
    assert found["closed"] == ["2027-03-02", "2027-03-03", "2027-03-09"]


def test_all_of_a_kind_is_not_every_machine(load_tables):
    assert len(load_tables({"outages": "station,from,to\nall machines,5,9"}).outages) == 2
    with pytest.raises(InstanceError, match='"all mills" is not in the travel table'):
        load_tables({"outages": "station,from,to\nall mills,5,9"})


def test_a_row_that_is_crossed_out(tmp_path):
    def cross_out(book):
        book["orders"]["A2"].font = Font(strike=True)
        book["routes"]["A2"].font = Font(strike=False, bold=True)

    with pytest.warns(InstanceWarning, match="crossed out in row 2"):
        shop = fmsenv.load(as_workbook(tmp_path, cross_out))
    assert left_out(shop) == ["the crossing out in the orders table"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_text_named_xls(tmp_path, encoding):
    folder = as_folder(tmp_path, routes=None)
    (folder / "routes.XLS").write_text(TABLES["routes"].replace(",", "\t"), encoding)
    assert fmsenv.load(folder) == SHOP


def test_families_that_are_spelled_nearly_alike():
    jobs = [{"name": name, "family": name, "route": [[1, 8, 5]]} for name in ("red", "Red ")]
    with pytest.warns(InstanceWarning, match="are two families"):
        SHOP.replace(jobs=jobs)
