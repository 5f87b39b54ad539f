"""Set-ups, alternatives, identical machines, dates and shifts, as tables."""

import datetime
import itertools
import re

import pytest

import fmsenv
from fmsenv import InstanceError
from tests.support.tables import SHOP, TABLES, as_workbook, left_out, said

ROUTES = "job,step,station,time"
CLOCK = {"settings": TABLES["settings"] + "time_unit,min\nstart,2027-01-04 06:00\n"}
DAY = 24 * 60
FAMILIES = {
    "routes": f"{ROUTES},setup,family\nShaft,1,Lathe,8,1,red\nShaft,2,Mill,16.5,1,Red\n"
    "Cap,1,Mill,14,1,white"
}


@pytest.mark.parametrize(
    "routes",
    [
        f"{ROUTES}\nCap,1,Mill,14\nCap,1,Lathe,14",
        f'{ROUTES}\nCap,1,"Mill, lathe",14',
        f"{ROUTES}\nCap,1,Mill / Lathe,14",
        "job,station,time\nCap,Mill or Lathe,14",
        f"{ROUTES},Alternative machine\nCap,1,Mill,14,Lathe",
    ],
)
def test_alternatives(load_tables, routes):
    shop = load_tables({"routes": routes, "orders": None}, fail_on_warning=True)
    assert [step.options for step in shop.jobs[0].steps] == [((2, 14, 0), (1, 14, 0))]


def test_identical_machines_take_their_station_s_place(load_tables):
    shop = load_tables(
        {
            "Work centres": "Work centre,Number of machines,Input buffer\nLathe,2,3\nMill,1,",
            "outages": "station,from,to\nLathe,1,2\nLathe 2,5,6",
            "settings": "input_capacity,1\noutput_capacity,4 5\nvehicle_start,Lathe",
        },
        fail_on_warning=True,
    )
    assert shop.stations == ("L/U", "Lathe 1", "Lathe 2", "Mill")
    assert shop.travel == ((0, 6, 6, 8), (12, 0, 0, 5), (12, 0, 0, 5), (10, 7.5, 7.5, 0))
    assert shop.jobs[0].steps[0].options == ((1, 8, 0), (2, 8, 0))
    assert (shop.input_capacity, shop.output_capacity) == ((3, 3, 1), (4, 4, 5))
    assert (shop.outages, shop.vehicle_start) == (((1, 1, 2), (2, 1, 2), (2, 5, 6)), 1)


def test_a_machine_that_the_travel_table_lacks_is_named(load_tables):
    assert left_out(load_tables({"machines": "machine,count\nMil,2"})) == ['the machine "Mil"']


@pytest.mark.parametrize(
    ("title", "table", "station"),
    [
        ("changeovers", "from,to,time\nred,white,40\nwhite,RED,10\nred,red,0", None),
        (
            "Setups",
            "Machine,From family,To family,Minutes\nMill,red,white,40\nMill,white,red,10",
            2,
        ),
        ("changeovers", "from,to,time\nred,white,40\nwhite,red,10\nTotal,,50", None),
        ("changeovers", "from \\ to,red,white\nred,-,40\nwhite,10,0", None),
        ("changeovers", "Mill (min),white,red\nred,40,\nwhite,,10", 2),
        ("changeovers", "station,from \\ to,red,white\nMill,red,0,40\n,white,10,0", 2),
        ("changeovers", "On the Mill\n,red,white\nred,0,40\nwhite,10,0", 2),
        ("Rüstmatrix Mill", ",red,white\nred,0,40\nwhite,10,0", 2),
    ],
)
def test_changeovers(load_tables, title, table, station):
    shop = load_tables(FAMILIES | {title: table}, fail_on_warning=True)
    assert shop.changeovers == ((station, "red", "white", 40), (station, "white", "red", 10))


def test_a_matrix_for_each_machine_and_from_product_to_product(load_tables):
    matrix = ",Shaft,Cap\nShaft,0,{}\nCap,{},0\n\n"
    shop = load_tables({"changeovers": f"Mill{matrix.format(1, 2)}Lathe{matrix.format(3, 4)}"})
    assert [(at, time) for at, _, _, time in shop.changeovers] == [(2, 1), (2, 2), (1, 3), (1, 4)]
    assert ([job.family for job in shop.jobs], said(shop)) == (["Shaft", "Cap"], "")


def test_lines_with_other_dates_are_types_that_share_their_set_ups(load_tables):
    tables = CLOCK | {
        "routes": f"{ROUTES},setup\nShaft,1,Lathe,8,5\nShaft,2,Mill,16.5,7\nCap,1,Mill,14,",
        "orders": "Order,Part,Qty,Due date,Weight\nA1,Shaft,1,2027-01-04,\nA2,Cap,1,2027-01-05,2\n"
        "A3,Shaft,2,2027-01-05,\nA4,Shaft,1,2027-01-04,1",
    }
    shop = load_tables(tables, fail_on_warning=True)
    assert [(job.name, job.count, job.due, job.weight) for job in shop.jobs] == [
        ("Shaft (A1 +1)", 2, DAY - 360, 1),
        ("Shaft (A3)", 2, 2 * DAY - 360, 1),
        ("Cap", 1, 2 * DAY - 360, 2),
    ]
    assert [setup.time for setup in fmsenv.simulate(shop, [0, 1, 0, 1, 2]).setups] == [5, 7]
    tables["orders"] = re.sub(r"(?m)^\w+,", "", tables["orders"])
    assert load_tables(tables).jobs[1].name == "Shaft (due 2027-01-05)"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2027-01-05", "2027-01-13T06:00"),
        ("05/01/2027", "13/01/2027 06:00"),
        ("1/5/27", "1/13/27 6:00 AM"),
        ("5.1.2027", "Mi 13.01.2027 06:00:00"),
        ("5 janv. 2027", "13-Jan-27 06:00"),
        ('"Jan 5, 2027"', "2027/01/13 6:00"),
        ("20270105", "46400.25"),
        (f"{2 * DAY - 360} min", f"{9 * DAY} min"),
    ],
)
def test_dates(load_tables, first, second):
    orders = f"job,count,due date\nShaft,2,{first}\nCap,3,{second}"
    shop = load_tables(CLOCK | {"orders": orders}, fail_on_warning=True)
    assert [job.due for job in shop.jobs] == [2 * DAY - 360, 9 * DAY]


def test_a_date_that_can_be_read_in_two_ways(load_tables):
    tables = CLOCK | {"orders": "job,count,release\nShaft,2,01/02/2027\nCap,3,00.00.0000"}
    with pytest.raises(InstanceError, match=r"row 2: .*ambiguous.*date_order=dmy"):
        load_tables(tables)
    shop = load_tables(tables, setting="date_order=dmy")
    assert [job.release for job in shop.jobs] == [28 * DAY - 360, 0]


def test_dates_without_a_start_ask_for_one(load_tables):
    shop = load_tables({"orders": "job,count,due,weight\nShaft,2,2027-03-05,2\nCap,3,,"})
    assert shop == SHOP
    assert '--start "2027-03-05 06:00" --setting time_unit=min' in said(shop)


def test_cells_that_hold_dates_and_times(tmp_path):
    def edit(book):
        book["orders"]["C1"], book["orders"]["C2"] = "due", datetime.date(2027, 1, 5)
        book["orders"]["C3"] = datetime.datetime(2027, 1, 5, 15)
        book["routes"]["D2"] = datetime.timedelta(minutes=8)
        book["routes"]["D3"] = datetime.time(0, 16, 30)
        book["travel"]["A1"] = "min"
        book["settings"].append(["start", datetime.datetime(2027, 1, 4, 6)])
        book["settings"].append(["closed", datetime.date(2027, 1, 6), datetime.date(2027, 1, 7)])
        book["shifts"].append([datetime.time(14), datetime.timedelta(hours=24)])

    shop = fmsenv.load(as_workbook(tmp_path, edit, shifts="from,to"), fail_on_warning=True)
    assert [job.due for job in shop.jobs] == [1200, 660]
    assert (shop.jobs[0].route, len(shop.calendar.closed)) == (SHOP.jobs[0].route, 2)


@pytest.mark.parametrize(
    "shifts",
    [
        "Shift,Days,Start,End\nEarly,Mon-Fri,6:00,14:00\nNight,Sat; Sun,22:00,06:00",
        "Schicht,Wochentage,Beginn,Ende\nFrüh,Mo bis Fr,06.00 Uhr,14 Uhr\nNacht,Sa/So,22:00,6:00",
        "Jours,Début,Fin\nlundi à vendredi,6h,14h00\nsam. et dim.,22h,6h",
        "days,from,to\nweekdays,6 am,2:00 PM\nweekend,22,6\nMon,-,-",
        "from,to,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n06:00,14:00,x,x,x,x,x,,\n22:00,06:00,0,0,0,0,0,1,1",
    ],
)
def test_shifts(load_tables, shifts):
    assert load_tables(CLOCK | {"shifts": shifts}, fail_on_warning=True).calendar.shifts == (
        (("Mon", "Tue", "Wed", "Thu", "Fri"), "06:00", "14:00"),
        (("Sat", "Sun"), "22:00", "06:00"),
    )


@pytest.mark.parametrize(
    "tables",
    [
        {"settings": CLOCK["settings"] + 'closed,"2027-01-06, 2027-01-07; 2027-01-08"'},
        {"settings": CLOCK["settings"] + "Closed days,2027-01-06 to 2027-01-07\nclosed,8.1.2027"},
        CLOCK | {"Holidays": "Date,Reason\n2027-01-06,Epiphany\n2027-01-07,\n2027-01-08,"},
    ],
)
def test_closed_days(load_tables, tables):
    assert [day.day for day in load_tables(tables, fail_on_warning=True).calendar.closed] == [
        6,
        7,
        8,
    ]


@pytest.mark.parametrize(
    "outages",
    [
        "station,from,to\nMill,2027-01-04 22:00,2027-01-05 01:00",
        "station,from (h),to (h)\nMill,16,19",
        "Machine,Date,Start,End,Reason\nMill,2027-01-04,22:00,01:00,Oil",
        "Machine,Start date,Start time,End date,End time\nMill,2027-01-04,22:00,2027-01-05,01:00",
        "Machine,Start,Duration (h)\nMill,2027-01-04 22:00,3",
        "Machine,Start,Duration\nMill,960,3 h",
    ],
)
def test_outages(load_tables, outages):
    shop = load_tables(CLOCK | {"Maintenance": outages})
    assert (shop.outages, left_out(shop)) == (((2, 960, 1140),), [])


@pytest.mark.parametrize(
    ("tables", "place", "cause"),
    [
        ({"routes": f"{ROUTES},setup\nCap,1,Mill,1,-5"}, "routes 2", "got -5"),
        ({"routes": f"{ROUTES},family\nCap,1,Mill,1,a\nCap,1,Lathe,1,b"}, "routes 3", "one family"),
        ({"routes": f"{ROUTES}\nCap,1,Mill; Lath,1"}, "routes 2", 'Did you mean "Lathe"'),
        ({"machines": "machine,count\nMill,0"}, "machines 2", "from 1 to 250"),
        ({"machines": "machine,count\nMill,2\nmill,3"}, "machines 3", "already in row 2"),
        ({"machines": "machine,count\nMill,250"}, "machines 2", "limit of 250"),
        ({"changeovers": "from,to,time\na,b,1\na,b,2"}, "changeovers 3", "given twice"),
        ({"changeovers": "from,to,time\na,a,1"}, "changeovers 2", "to itself"),
        ({"outages": "station,from,to\nMill,1,2\nMill,5,3"}, "outages 3", "before it begins"),
        ({"outages": "station,from,to\nL/U,1,2"}, "outages 2", "load/unload"),
        ({"outages": "station,from,to\nMill,1,"}, "outages 2", "both a beginning and an end"),
        ({"orders": "job,count,due\nCap,1,2027-02-30"}, "orders 2", "expected a date"),
        ({"orders": "job,count,due\nCap,1,2027-02-03T10:00Z"}, "orders 2", "time zone"),
        ({"orders": "job,count,due,weight\nCap,1,5,-1"}, "orders 2", "got -1"),
        ({"shifts": "from,to\n06:00,25:00"}, "shifts 2", "time of day"),
        ({"shifts": "days,from,to\nMon-Fry,6,14"}, "shifts 2", "expected days"),
        ({"settings": "exit_station,Mill"}, "routes 3", "is the exit"),
    ],
)
def test_a_fault_is_named_with_its_table_and_row(load_tables, tables, place, cause):
    table, row = place.split()
    with pytest.raises(InstanceError, match=rf'{table}(\.csv|"), row {row}: .*{cause}'):
        load_tables(CLOCK | tables)


def test_a_version_1_template_takes_the_new_columns(load_tables):
    assert load_tables(FAMILIES | {"settings": "version,1"}).features == {"setups"}


def test_chance(load_tables):
    settings = "time_unit,min\nvariability,20%\ntravel variability,0.1\nMTBF (h),10\nmttr,30"
    tables = {"settings": settings, "machines": "machine,count,MTBF,MTTR\nMill,2,400,5\nLathe,1,,"}
    shop = load_tables(tables)
    assert shop.variability == (0.2, 0.1)
    assert shop.breakdowns == ((None, 600, 30), (2, 400, 5), (3, 400, 5))
    changed = load_tables(tables, variability=0.3, mtbf=None)
    assert (changed.variability, changed.breakdowns) == ((0.3, 0.1), ())
    with pytest.raises(InstanceError, match="row 2: breakdowns need both"):
        load_tables({"breakdowns": "station,mtbf,mttr\nMill,400,"})


def test_numbers_that_may_be_dates_without_their_format(load_tables):
    orders = "job,count,due\nShaft,2,46392\nCap,3,46400.25"
    shop = load_tables(CLOCK | {"orders": orders})
    assert ([job.due for job in shop.jobs], "taken as dates" in said(shop)) == (
        [2520, 9 * DAY],
        True,
    )
    shop = load_tables(CLOCK | {"orders": orders.replace("due", "due (min)")}, fail_on_warning=True)
    assert shop.jobs[0].due == 46392


def test_a_product_family_counts_for_set_ups_only_with_changeovers(load_tables):
    tables = {"routes": FAMILIES["routes"].replace("family", "Product family")}
    shop = load_tables(tables)
    assert (shop.jobs[1].steps[0].family, left_out(shop)) == (None, ['the column "Product family"'])
    shop = load_tables(tables | {"changeovers": "from,to,time\nred,white,4"}, fail_on_warning=True)
    assert shop.jobs[1].steps[0].family == "white"


@pytest.mark.parametrize("shifts", ["", "days,from,to"])
def test_a_failed_export_of_the_shifts_is_noticed(load_tables, shifts):
    assert "shifts" in said(load_tables(CLOCK | {"shifts": shifts}))


def test_identical_machines_share_the_row_of_another_travel_file(load_tables, tmp_path):
    (tmp_path / "hall.csv").write_text(TABLES["travel"].replace("7.5", "9"))
    shop = load_tables({"machines": "machine,count\nMill,2"}, travel=tmp_path / "hall.csv")
    assert shop.travel[2:] == ((10, 9, 0, 0), (10, 9, 0, 0))


def test_shifts_without_a_start_get_one_warning_and_no_note(load_tables):
    (notice,) = load_tables({"shifts": "from,to\n6,14\n14:00,22:00"}).notices
    assert "--start" in notice.message and notice.left_out


THREE = {"routes": f"{ROUTES},family\nShaft,1,Mill,8,a\nShaft,2,Mill,1,b\nCap,1,Mill,14,c"}


@pytest.mark.parametrize(
    ("table", "times"),
    [
        ("from,to,time\nany,any,1\n*,c,2\na,c,3", [1, 3, 1, 2, 1, 1]),
        ("von,nach,Zeit\nalle,a,4\na,Sonstige,5", [5, 5, 4, None, 4, None]),
        (",a,b,c\na,-,1,2\nb,,-,3\nc,,,-", [1, 2, 1, 3, 2, 3]),
        (",a,b,c\na,0,,\nb,1,0,\nc,2,3,0", [1, 2, 1, 3, 2, 3]),
    ],
)
def test_changeovers_from_any_family_and_half_a_matrix(load_tables, table, times):
    given = {
        (a, b): time for _, a, b, time in load_tables(THREE | {"changeovers": table}).changeovers
    }
    assert [given.get(pair) for pair in itertools.permutations("abc", 2)] == times
