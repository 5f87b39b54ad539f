"""What tables mean, whether they come as CSV files or as a workbook."""

import re

import pytest

import fmsenv
from fmsenv import InstanceError, InstanceWarning
from tests.support.tables import SHOP, TABLES, as_folder, as_workbook

pytestmark = pytest.mark.filterwarnings("error::fmsenv.InstanceWarning")

ROUTES = "job,step,station,time\n"


@pytest.fixture(params=[as_folder, as_workbook])
def load(request, tmp_path):
    def load(ignore=None, **changed):
        return fmsenv.load(request.param(tmp_path, **changed), ignore=ignore)

    return load


def edited(table, old, new):
    assert old in TABLES[table]
    return {table: TABLES[table].replace(old, new)}


def extended(table, more):
    return {table: TABLES[table] + more}


SAME = {
    "clean": {},
    "columns in another order": {
        "travel": ",Mill,L/U,Lathe\nL/U,8,0,6\nLathe,5,12,0\nMill,0,10,7.5"
    },
    "blank or dashed diagonal": {"travel": "x,L/U,Lathe,Mill\nL/U,,6,8\nLathe,12,-,5\nMill,10,7.5"},
    "titles, margins, axes and notes": {
        "travel": "Travel times\n\n,,To\n,From,l/u, LATHE ,mill,Remark\n,L/U,0,6,8,slow\n\n"
        ",Lathe,12,0,5\n,Mill,10,7.5,0\n\n,Measured in May"
    },
    "sums around the matrix": {
        "travel": ",L/U,Lathe,Mill,Total\nL/U,0,6,8,14\nLathe,12,0,5,17\nMill,10,7.5,0,17.5\n"
        "Total,22,13.5,13,48.5"
    },
    "units over the stations": edited("travel", ",Lathe,Mill", ",Lathe (min),Mill [min]"),
    "a corner that is no unit": edited("travel", ",L/U,La", "Hall D,L/U,La"),
    "other words": edited("routes", ROUTES, "Part No.,Operation,Work Centre,Duration [min]\n"),
    "more words": edited("routes", ROUTES, "PRODUCT,Op #,machine_id,processing time in minutes\n"),
    "a title that is no unit": edited("routes", ROUTES, "Part(s) made in Leeds\n" + ROUTES),
    "a row of units": edited("routes", ROUTES, ROUTES + "-,-,-,min\n"),
    "extra columns": {
        "routes": "operation,step,job,part,drawing no,machine,time\nturn,1,Shaft,a,3,Lathe,8\n"
        "cut,2,Shaft,a,3,Mill,16.5\ncut,1,Cap,c,3,Mill,14"
    },
    "steps by number": {"routes": ROUTES + "Shaft,100,Mill,16.5\nCap,5,Mill,14\nShaft,20,Lathe,8"},
    "labelled steps": {
        "routes": ROUTES + "Shaft,Op10,Mill,16.5\nShaft,op 9,Lathe,8\nCap,OP1,Mill,14"
    },
    "steps by row": {"routes": "job,station,time\nShaft,Lathe,8\nCap,Mill,14\nShaft,Mill,16.5"},
    "a continued job": edited("routes", "Shaft,2", ",2"),
    "case and spaces": edited("routes", "Shaft,2,Mill", " SHAFT ,2,mill\u00a0"),
    "a repeated header": edited("routes", "Cap", ROUTES + "Cap"),
    "sums in routes": edited("routes", "Cap", "Shaft total,,,24.5\nCap")
    | extended("orders", "Total,5"),
    "orders add up": {"orders": "Product,Qty (pcs),Note\ncap,1,May\nShaft,2,May\nCap,2,June"},
    "settings as typed": {"settings": "Load time (min),1\nMAX JOBS,4\nrule,fifo\nvehicles,"},
}


@pytest.mark.parametrize("changed", SAME.values(), ids=SAME)
def test_tables_as_people_write_them_give_the_same_shop(load, changed):
    assert load(**changed) == SHOP


REFUSED = [
    (
        edited("routes", "1,Lathe", "1,Lath e"),
        "routes",
        2,
        'not in the travel table. Did you mean "Lathe"',
    ),
    (edited("routes", "1,Lathe", "1,L/U"), "routes", 2, "load/unload station"),
    (edited("routes", "1,Lathe", "1,"), "routes", 2, "station is blank"),
    (edited("routes", "2,Mill", "1,Lathe"), "routes", 3, "duplicate step 1"),
    (edited("routes", "Shaft,2", "Shaft,"), "routes", 3, "step number"),
    (edited("routes", "Cap,1", ",1"), "routes", 4, "job is blank"),
    (edited("routes", "Cap,1,Mill,14", "Cap"), "routes", 4, "empty cell"),
    (edited("routes", "Cap", "#REF!"), "routes", 4, "formula error"),
    (edited("routes", "14", "-14"), "routes", 4, "got -14"),
    (edited("routes", "14", "nan"), "routes", 4, '"nan"'),
    (edited("routes", "14", "1e999"), "routes", 4, "inf"),
    (edited("routes", "14", "0:14"), "routes", 4, '"0:14"'),
    (edited("routes", "station", "where"), "routes", 1, 'no column "station"'),
    (edited("routes", "time", "time (per lot)"), "routes", 1, "no known time unit"),
    (
        {"routes": "part,product,station,time\nA,B,Mill,1", "orders": None},
        "routes",
        1,
        'both "part" and "product"',
    ),
    (edited("travel", "12,0,5", "12,0,"), "travel", 3, "empty cell"),
    (edited("travel", "12,0,5", "12,0,-"), "travel", 3, '"-"'),
    (edited("travel", "12,0,5", "12,1,5"), "travel", 3, "to itself"),
    (edited("travel", "12,0,5", ",12,0,5"), "travel", 3, "slipped"),
    (edited("travel", "Mill,10", "LATHE,10"), "travel", 4, "duplicate station"),
    (edited("travel", "Mill,10", ",10"), "travel", 4, "no station's name"),
    (edited("travel", "L/U,0,6,8\n", ""), "travel", 1, "no row"),
    (edited("travel", ",L/U,La", "L/U,La"), "travel", 2, "has no column"),
    (edited("travel", ",L/U,La", "to \\ from,L/U,La"), "travel", 1, "transpose"),
    (edited("travel", ",L/U,La", ",From\n,L/U,La"), "travel", 1, "transpose"),
    (edited("travel", ",L/U,La", "distance (m),L/U,La"), "travel", 1, "distances"),
    ({"travel": "0,6,8\n6,0,5\n8,5,0"}, "travel", 1, "station names"),
    ({"loaded_travel": ",L/U,Mill\nL/U,0,1\nMill,1,0"}, "loaded_travel", 1, '"Lathe"'),
    (edited("orders", "Cap", "Cup"), "orders", 3, 'Did you mean "Cap"'),
    (edited("orders", "3", "2.5"), "orders", 3, "whole number"),
    (edited("orders", "count", "quantity (1000s)"), "orders", 1, "multiple"),
    (extended("orders", ",5"), "orders", 4, "job is blank"),
    (edited("settings", "max_jobs", "max_job"), "settings", 3, 'Did you mean "max_jobs"'),
    (edited("settings", "4", "0"), "settings", 3, "max_jobs: expected a whole number"),
    (extended("settings", "rule,LIFO"), "settings", 4, 'Did you mean "FIFO"'),
    (extended("settings", "max_jobs,5"), "settings", 4, "already set"),
    (extended("settings", "input_capacity,1 2 3"), "settings", 4, "3 values for 2 machines"),
    (extended("settings", "version,4"), "settings", 4, "Upgrade"),
]


@pytest.mark.parametrize(("changed", "table", "row", "cause"), REFUSED)
def test_a_fault_is_named_with_its_file_sheet_and_row(load, changed, table, row, cause):
    place = rf'({table}\.csv|shop\.xlsx, sheet "{table}"), row {row}: '
    with pytest.raises(InstanceError, match=f"{place}.*{re.escape(cause)}"):
        load(**changed)


WARNED = [
    (edited("routes", "Shaft,2", "Shaft,3"), "has no step 2"),
    (extended("routes", "\nExported on Monday"), "note below"),
    ({"routes": "job,station,time\nShaft,Lathe,8\nSHAFT,Mill,16.5\nCap,Mill,14"}, "one job"),
    (
        {"routes": "job,op,station,time\nShaft,b,Lathe,8\nShaft,a,Mill,16.5\nCap,a,Mill,14"},
        "row order",
    ),
    (edited("routes", "1,Lathe", "1,1"), "L/U being 0"),
    ({"loaded_travl": "a"}, '--sheet loaded_travel="loaded_travl'),
    ({"shop - Loaded": "a"}, '--sheet loaded_travel="shop - Loaded'),
]


@pytest.mark.parametrize(("changed", "warning"), WARNED)
def test_a_likely_reading_is_taken_with_a_warning(load, changed, warning):
    with pytest.warns(InstanceWarning, match=warning):
        assert load(**changed) == SHOP


def test_a_job_with_no_order_is_not_made(load):
    with pytest.warns(InstanceWarning, match='not made: "Shaft"'):
        assert [job.count for job in load(orders="job,count\nCap,3").jobs] == [0, 3]


def test_orders_and_settings_are_optional(load):
    assert load(orders=None, settings=None) == SHOP.replace(copies=1, load_time=0, max_jobs=None)
    with pytest.warns(InstanceWarning, match="only in an orders table"):
        load(orders=None, routes="job,qty,station,time\nCap,3,Mill,14", ignore="Lathe")
    with pytest.raises(InstanceError, match=r"has no .*routes"):
        load(routes=None)


def test_a_first_row_that_may_not_be_load_unload_is_pointed_out(load):
    with pytest.warns(InstanceWarning, match='--load-station "L/U"'):
        shop = load(
            travel=TABLES["travel"].replace("L/U", "Dock").replace("Lathe", "L/U"),
            routes=ROUTES + "Cap,1,Mill,1",
            orders=None,
        )
    assert shop.stations[0] == "Dock"


def test_a_station_number_is_taken_only_where_no_name_could_be_meant(load):
    travel = ",Dock,Saw 2,Saw 7\nDock,0,6,8\nSaw 2,12,0,5\nSaw 7,10,7.5,0"
    tables = {"travel": travel, "routes": ROUTES + "Cap,1,Saw 2,1", "orders": None}
    tables["ignore"] = "Saw 7"
    assert load(**tables, settings="vehicle_start,0").vehicle_start == 0
    with pytest.raises(InstanceError, match='"2" is not in the travel table'):
        load(**tables, settings="vehicle_start,2")


def test_loaded_travel_is_matched_by_name(load):
    shop = load(loaded_travel=",Lathe,Mill,L/U\nMill,1,0,2\nL/U,3,4,0\nLathe,0,5,6")
    assert shop.loaded_travel == ((0, 3, 4), (6, 0, 5), (2, 1, 0))


def test_numbers_as_names_are_names_and_not_positions(load):
    travel = ",0,2,1\n0,0,6,8\n2,12,0,5\n1,10,7.5,0"
    shop = load(travel=travel, routes=ROUTES + "101,1,1,8", orders="job,count\n101,2", ignore="2")
    assert (shop.stations, shop.travel) == (("0", "2", "1"), SHOP.travel)
    assert shop.jobs == (("101", ((2, 8),), 2),)


@pytest.mark.parametrize("value", ["2 unlimited", "2,unlimited", "[2; null]"])
def test_a_capacity_for_each_machine(load, value):
    assert load(**extended("settings", f"input_capacity,{value}")).input_capacity == (2, None)


MINUTES = edited("travel", ",L/U,La", "from/to (min),L/U,La")
SECONDS = "Shaft,1,Lathe,480\nShaft,2,Mill,990\nCap,1,Mill,840"


@pytest.mark.parametrize(
    "changed",
    [
        {"routes": "job,step,station,time (s)\n" + SECONDS},
        {"routes": "Routings (times in seconds)\n" + ROUTES + SECONDS},
        {"routes": ROUTES + ",,,[s]\n" + SECONDS},
        {"routes": "job,step,station,time,unit\n" + SECONDS.replace("\n", ",s\n") + ",sec"},
        edited("routes", "16.5", "0.275 h"),
        edited("settings", "load_time,1", "load_time (s),60"),
        edited("settings", "load_time,1", "load_time,60s"),
    ],
)
def test_other_time_units_are_converted(load, changed):
    with pytest.warns(InstanceWarning, match="converted to minutes"):
        assert load(**MINUTES, **changed) == SHOP


def test_seconds_are_kept_where_minutes_would_be_rounded(load):
    with pytest.warns(InstanceWarning, match="converted to seconds.*settings.*taken as minutes"):
        shop = load(**MINUTES, **edited("routes", "time", "time (s)"))
    assert (shop.travel[0], shop.load_time, shop.jobs[1].route) == ((0, 360, 480), 60, ((2, 14),))
