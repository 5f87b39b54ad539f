"""Made-up exports of one small shop, in the shapes and the languages of ERP systems."""

import openpyxl
import pytest

import fmsenv
from fmsenv import InstanceError
from tests.support.tables import SHOP, TABLES, as_folder, left_out, said

MINUTES = TABLES["travel"].replace(",L/U,La", "(min),L/U,La")
NONE = {"routes": None, "orders": None, "travel": MINUTES}
ROUTES = "job,step,station,time\n"
PLAIN = "Shaft,10,Lathe,8\nShaft,20,Mill,16.5\nCap,10,Mill,14"
ORDERS = "Shaft,2\nCap,3"
SET_UP = SHOP.replace(
    jobs=[
        {"name": "Shaft", "count": 2, "route": [[1, 8, 30], [2, 16.5, 15]]},
        {"name": "Cap", "count": 3, "route": [[2, 14, 6]]},
    ]
)

WITH_SETUPS = {
    "SAP": {
        "Routing": "Material,Plant,Group,Group Counter,Sequence,Operation/Activity,Work center,"
        "Operation short text,Control key,Base Quantity,UoM,Setup,Unit,Machine,Unit,Labor,Unit\n"
        "Shaft,1000,5001,1,0,0020,Mill,Mill it,PP01,100,PC,0.25,H,1650,MIN,0,MIN\n"
        "Shaft,1000,5001,1,0,0010,Lathe,Turn it,PP01,100,PC,0.5,H,800,MIN,0,MIN\n"
        "Cap,1000,5002,1,0,0010,Mill,Mill it,PP01,1,PC,6,MIN,14,MIN,0,MIN",
        "COOIS": "Order,Material Number,Material description,Order Type,Order quantity (GMEIN),"
        "Delivered quantity (GMEIN),Unit of measure (=GMEIN),System Status\n"
        "1001,Shaft,A shaft,PP01,5,3,PC,REL PRT PDLV\n1002,Cap,A cap,PP01,3,0,PC,CRTD MANC",
    },
    "SAP in German": {
        "Arbeitspläne": "Materialnummer,Folge,Vorgang,Arbeitsplatz,Basismenge,Rüstzeit,Einheit,"
        "Maschinenzeit,Einheit\nShaft,0,0020,Mill,10,15,MIN,2.75,STD\n"
        "Shaft,0,0010,Lathe,10,30,MIN,80,MIN\nCap,0,0010,Mill,1,6,MIN,14,MIN",
        "Fertigungsauftraege": "Auftrag,Material,Auftragsmenge,Offene Menge\n1,Shaft,9,2\n"
        "2,Cap,3,3",
    },
    "Dynamics": {
        "Routing Lines": "Routing No.,Version Code,Operation No.,Type,No.,Description,Setup Time,"
        "Run Time,Wait Time,Lot Size,Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code,"
        "Wait Time Unit of Meas. Code\n"
        "Shaft,,10,Work Center,Lathe,Turn,0.5,8,0,1,HOURS,MINUTES,DAYS\n"
        "Shaft,,20,Work Center,Mill,Cut,15,0.275,0,1,MINUTES,HOURS,DAYS\n"
        "Cap,,10,Machine Center,Mill,Cut,6,14,0,1,MINUTES,MINUTES,DAYS",
        "Released Production Orders": "Status,No.,Description,Source No.,Quantity\n"
        "Released,101001,A shaft,Shaft,2\nFirm Planned,101002,A cap,Cap,3",
    },
    "Epicor": {
        "PartOpr": "Company,PartNum,RevisionNum,OprSeq,OpCode,ResourceGrpID,EstSetHours,"
        "ProdStandard,StdFormat,StdBasis\nEP,Shaft,A,10,TURN,Lathe,0.5,7.5,PH,E\n"
        "EP,Shaft,A,20,CUT,Mill,0.25,27.5,HP,C\nEP,Cap,A,10,CUT,Mill,0.1,14,MP,E",
        "JobHead": "JobNum,PartNum,ProdQty,QtyCompleted\n2001,Shaft,2,0\n2002,Cap,4,1",
    },
    "Infor": {
        "Current Operations": "Item,Oper Num,WC,WC Description,Setup Hours,Run Hrs/60 Pcs\n"
        "Shaft,10,Lathe,Turning,0.5,8\nShaft,20,Mill,Milling,0.25,16.5\nCap,10,Mill,Milling,0.1,14",
        "Job Orders": "Job,Item,Qty Released,Qty Complete\nJ1,Shaft,2,0\nJ2,Cap,3,0",
    },
    "Sage": {
        "Gammes": "Gamme,Alternative,N° opération,Poste de charge,Unité de temps,Temps de réglage,"
        "Temps opératoire,Quantité de base\nShaft,,10,Lathe,Heures,0.5,8,60\n"
        "Shaft,,20,Mill,Minutes,15,16.5,1\nCap,,10,Mill,Minutes,6,14,1",
        "Ordres de fabrication": "N° OF,Code article,Désignation,Qté\nOF1,Shaft,,2\nOF2,Cap,,3",
    },
}


@pytest.mark.parametrize("tables", WITH_SETUPS.values(), ids=WITH_SETUPS)
def test_an_erp_export_is_read_in_full(load_tables, tables):
    shop = load_tables(NONE | tables)
    assert (shop, shop.time_unit, left_out(shop)) == (SET_UP, "min", [])


SAME = {
    "Odoo": {
        "Operations": "Product,Operations/Operation,Operations/Work Center,"
        "Operations/Duration (minutes)\nShaft,Turn,Lathe,08:00\n"
        ",Cut,Mill,16:30\nCap,Cut,Mill,14:00",
        "Manufacturing Orders": "Reference,Product,Quantity To Produce,Unit of Measure,State\n"
        "WH/MO/1,Shaft,2.00,Units,Confirmed\nWH/MO/2,Cap,3.00,Units,Confirmed\n"
        "WH/MO/3,Cap,9.00,Units,Cancelled\nWH/MO/4,Obsolete part,9.00,Units,Done",
    },
    "Spanish": {
        "Hojas de ruta": "Código de artículo,Nº operación,Centro de trabajo,Tiempo (minutos)\n"
        + PLAIN,
        "Órdenes": "Artículo,Cantidad\n" + ORDERS,
    },
    "Italian": {
        "Cicli di lavoro": "Codice articolo,Fase,Centro di lavoro,Tempo ciclo in minuti\n" + PLAIN,
        "Ordini": "Articolo,Q.tà\n" + ORDERS,
    },
    "German": {
        "Arbeitsplan": "Teilenummer,AG-Nr.,Maschine,Stückzeit [min/Stk]\n" + PLAIN,
        "Aufträge": "Teil,Stückzahl\n" + ORDERS,
    },
    "sheets with no titles": {"Sheet1": ROUTES + PLAIN, "Sheet2": "Part,Qty\n" + ORDERS},
}
for name, routes in {
    "a time for 100": "job,station,time per 100 pcs (min)\nShaft,Lathe,800\nShaft,Mill,1650\n"
    "Cap,Mill,1400",
    "parts of an hour": ROUTES + "Shaft,1,Lathe,0h08\nShaft,2,Mill,16 min 30 s\nCap,1,Mill,0:14:00",
    "units under any name": "job,station,time,Basis\nShaft,Lathe,480,sec\nShaft,Mill,16.5,min\n"
    "Cap,Mill,14,min",
    "a unit above the header": ",,Sekunden\njob,station,time\nShaft,Lathe,480\nShaft,Mill,990\n"
    "Cap,Mill,840",
    "steps in three parts": ROUTES + "Shaft,1.1.10,Mill,16.5\nShaft,1.1.9,Lathe,8\nCap,1,Mill,14",
    "1.10 as a number": ROUTES + "Shaft,1.9,Lathe,8\nShaft,1.1,Mill,16.5\nCap,1,Mill,14",
    "decimal steps": ROUTES + "Shaft,1.1,Mill,16.5\nShaft,1.05,Lathe,8\nCap,1,Mill,14",
    "a constant step": "job,Sequence,station,time\nShaft,100,Lathe,8\nShaft,100,Mill,16.5\n"
    "Cap,100,Mill,14",
    "a station by number and name": "job,Machine,Machine name,time\nShaft,71,Lathe,8\n"
    "Shaft,72,Mill,16.5\nCap,72,Mill,14",
    "the routing of each order": "Order," + ROUTES + "7,Shaft,1,Lathe,8\n7,Shaft,2,Mill,16.5\n"
    "8,Cap,1,Mill,14\n9,Shaft,1,Lathe,8\n9,Shaft,2,Mill,16.5",
}.items():
    SAME[name] = {"routes": routes, "orders": TABLES["orders"]}
for name, travel in {
    "a list": "Von,Nach,Fahrzeit [min]\nL/U,Lathe,6\n,Mill,8\nLathe,L/U,12\nLathe,Mill,5\n"
    "Mill,L/U,10\nMill,Lathe,7.5\nMill,Mill,0",
    "a list of distances": "From station,To station,Distance (ft)\nL/U,Lathe,60\nL/U,Mill,80\n"
    "Lathe,L/U,120\nLathe,Mill,50\nMill,L/U,100\nMill,Lathe,75",
    "distances in cells": ",L/U,Lathe,Mill\nL/U,0,60 ft,80 ft\nLathe,40 yd,0,50 ft\n"
    "Mill,100 ft,75 ft,0",
    "L/U last": ",Lathe,Mill,L/U\nLathe,0,5,12\nMill,7.5,0,10\nL/U,6,8,0",
}.items():
    speed = "speed (ft/min),10" * ("ft" in travel)
    SAME[name] = TABLES | {"travel": travel, "settings": TABLES["settings"] + speed}


@pytest.mark.parametrize("tables", SAME.values(), ids=SAME)
def test_other_shapes_give_the_same_shop(load_tables, tables):
    shop = load_tables(NONE | tables)
    assert (shop, left_out(shop)) == (SHOP, [])


def test_a_refusal_suggests_the_flags_that_read_the_file(load_tables):
    tables = NONE | {"工程": "品番,順,設備,加工\n" + PLAIN, "注文": "品番,数\n" + ORDERS}
    with pytest.raises(InstanceError, match='--sheet routes="工程'):
        load_tables(tables)
    sheet = {"routes": "工程", "orders": "注文"}
    with pytest.raises(InstanceError, match=r'station="設備" .*job="品番" --column time="加工"'):
        load_tables(tables, sheet=sheet)
    column = {"station": "設備", "job": "品番", "time": "加工"}
    with pytest.raises(InstanceError, match='--column count="数"'):
        load_tables(tables, sheet=sheet, column=column)
    column["count"] = "数"
    assert '--column step="順"' in said(load_tables(tables, sheet=sheet, column=column))
    column["routes.step"] = "順"
    assert load_tables(tables, sheet=sheet, column=column, fail_on_warning=True) == SHOP


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"sheet": "route=routes"}, 'unknown table "route". Did you mean "routes"'),
        ({"sheet": "routes=Ruotes"}, 'no sheet or file "Ruotes"'),
        ({"sheet": "routes"}, "expected a pair"),
        ({"column": "stepp=step"}, 'Did you mean "step"'),
        ({"column": "step=Steps"}, 'no column "Steps".*Did you mean "step"'),
        ({"setting": "sped=1"}, 'Did you mean "speed"'),
        ({"setting": "routing=B"}, 'no job has the routing "B"'),
        ({"ignore": "WIP"}, 'nothing named "WIP"'),
        ({"load_station": "Dock"}, '^--load-station: station "Dock" is not in'),
        ({"load_station": "Mill"}, 'row 3: "Mill" is the load/unload station'),
        ({"speed": "0 m/s"}, "speed above 0"),
        ({"speed": "3 knots"}, "no unit of speed"),
        ({"start": "2027-01-04"}, "dates need the unit"),
        ({"format": "fjsplib"}, "only for benchmark files"),
    ],
)
def test_a_keyword_that_fits_nothing_is_refused(load_tables, keywords, cause):
    with pytest.raises(InstanceError, match=cause):
        load_tables({}, **keywords)


def test_keywords_for_tables_are_refused_elsewhere():
    with pytest.raises(InstanceError, match="--load-station is only for workbooks"):
        fmsenv.load("EX11", load_station="M1")


def test_one_flat_table_is_both_the_routes_and_the_orders(load_tables):
    flat = "Order,Part,Qty,Op,Machine,Time\n1,Shaft,2,1,Lathe,8\n1,Shaft,2,2,Mill,16.5\n"
    tables = {"routes": flat + "2,Cap,1,1,Mill,14\n3,Cap,2,1,Mill,14", "orders": None}
    assert '--sheet orders="routes' in said(load_tables(tables))
    assert (
        load_tables(tables, sheet=["routes=routes", "orders=routes"], fail_on_warning=True) == SHOP
    )
    assert load_tables(tables, sheet="orders=routes", fail_on_warning=True) == SHOP


def test_an_export_takes_its_travel_times_from_another_file(load_tables, tmp_path):
    assert "--travel FILE" in said(load_tables({"travel": None}))
    (tmp_path / "hall.csv").write_text(TABLES["travel"])
    assert load_tables({"travel": None}, travel=tmp_path / "hall.csv", fail_on_warning=True) == SHOP


def test_a_folder_may_hold_a_workbook_for_a_table(tmp_path):
    folder, book = as_folder(tmp_path, orders=None), openpyxl.Workbook()
    for row in (["Item", "Qty"], ["Shaft", 2], ["Cap", 3]):
        book.active.append(row)
    book.save(folder / "Work orders.xlsx")
    assert fmsenv.load(folder, fail_on_warning=True) == SHOP


def test_a_speed_has_no_say_in_the_unit(load_tables):
    travel = "Wege in Metern\n" + TABLES["travel"]
    shop = load_tables({"travel": travel}, speed="0,06 km/h")
    assert (shop, shop.time_unit, "taken as minutes" in said(shop)) == (SHOP, "min", True)


def test_half_a_matrix_and_a_list_in_one_direction_are_mirrored(load_tables):
    mirrored = ((0, 6, 8), (6, 0, 5), (8, 5, 0))
    for travel in (
        ",L/U,Lathe,Mill\nL/U\nLathe,6\nMill,8,5",
        ",L/U,Lathe,Mill\nL/U,-,6,8\nLathe,-,-,5\nMill,-,-,-",
        "from,to,time\nL/U,Lathe,6\nMill,L/U,8\nLathe,Mill,5",
    ):
        assert load_tables({"travel": travel}, fail_on_warning=True).travel == mirrored
    zeros = {"travel": ",L/U,Lathe,Mill\nL/U,0,6,8\nLathe,0,0,5\nMill,0,0,0"}
    assert "symmetric=no" in said(load_tables(zeros))
    assert load_tables(zeros, setting={"symmetric": False}).travel[2] == (0, 0, 0)


@pytest.mark.parametrize(
    ("travel", "cause"),
    [
        ("from,to,time\nL/U,Lathe,6\nL/U,Mill,8", 'no trip between "Lathe" and "Mill"'),
        ("from,to,time\nL/U,Lathe,6\nL/U,Lathe,8", "row 3: .*already in row 2"),
        ("from,to,metres\nL/U,Lathe,6\nL/U,Mill,8\nMill,Lathe,1", "--speed"),
        ("Distances\n" + TABLES["travel"], "--speed"),
    ],
)
def test_travel_that_cannot_be_timed(load_tables, travel, cause):
    with pytest.raises(InstanceError, match=cause):
        load_tables({"travel": travel})


def test_without_travel_times_the_routes_name_the_stations(load_tables):
    routes = "job,station,time\nShaft,Saw; Mill,8\nShaft,mill,2\nCap,Wash/dry,1"
    tables = {"travel": None, "routes": routes, "machines": "machine,count\nSaw,2"}
    shop = load_tables(tables, load_station="Dock", exit_station="Gate")
    assert shop.stations == ("Dock", "Saw 1", "Saw 2", "Mill", "Wash/dry", "Gate")
    assert (max(map(max, shop.travel)), "travel takes no time" in said(shop)) == (0, True)


def test_distances_keep_the_stated_time_unit(load_tables):
    travel = TABLES["travel"].replace(",L/U", "metres,L/U", 1)
    shop = load_tables({"travel": travel}, speed="0.7 m/s", setting="time_unit=min")
    assert (shop.time_unit, shop.travel[0], shop.jobs) == ("min", (0, 0.143, 0.19), SHOP.jobs)


def test_250_machines(load_tables):
    routes = "job,station,time\n" + "".join(f"Cap,M{k},1\n" for k in range(250))
    assert len(load_tables({"travel": None, "orders": None, "routes": routes}).stations) == 251
