"""Shifts, breaks, closures, outages and dates as people write them. The plan starts on a Monday."""

import datetime

import pytest

from fmsenv import InstanceError
from tests.support.tables import TABLES, left_out, said

CLOCK = {"settings": TABLES["settings"] + "time_unit,min\nstart,2027-03-01 00:00\n"}  # week 9
WEEK = CLOCK | {"shifts": "days,from,to\nMon-Fri,08:00,16:00"}
LATHE, MILL = 1, 2
MON, TUE, SAT, NEXT_MON = 1, 2, 6, 8


def hours(shop, day, station=LATHE):
    date = datetime.date(2027, 3, day)
    spells = shop.calendar.hours_of(station, date, date)
    return " ".join(f"{start:%H%M}-{end:%H%M}" for start, end in spells)


@pytest.mark.parametrize(
    "tables",
    [
        {"shifts": "Art,Tage,Von,Bis\nArbeit,Mo-Fr,8:00,16:00\nMittagspause,Mo-Fr,12:00,12:30"},
        {"shifts": "Shift,Days,Start,End\nDay,Mon-Fri,8:00,16:00\nLunch,,12:00,12:30"},
        {"shifts": "Xyz,Jours,Début,Fin\nTravail,lun-ven,8h,16h\nPause déjeuner,lun-ven,12h,12h30"},
        {"shifts": "days,from,to,Is break\nMon-Fri,8:00,16:00,no\nMon-Fri,12:00,12:30,yes"},
        {"shifts": "days,from,to,Break start,Break end\nMon-Fri,8:00,16:00,12:00,12:30"},
        {"shifts": "Tage,Von,Bis,Pause von,Pause bis\nMo-Fr,800,1600,1200,1230"},
        {"shifts": "days,from,to,lunch\nMon-Fri,080000,160000,12:00-12:30"},
        {"Opening hours": 'days,hours\nMon-Fri,"8:00-12:00, 12:30-16:00"\nSat,closed'},
        {"shifts": "days,start,hours\nMon-Fri,8:00,4\nMon-Fri,12:30,3.5"},
        WEEK | {"Pausen": "Von,Bis\n12:00,12:30"},
    ],
)
def test_a_break_is_no_work(load_tables, tables):
    shop = load_tables(CLOCK | tables, fail_on_warning=True)
    assert (hours(shop, MON), hours(shop, SAT)) == ("0800-1200 1230-1600", "")


def test_a_break_with_only_a_length_is_placed_aloud(load_tables):
    shop = load_tables(CLOCK | {"shifts": "from,to,Break (min)\n8:00,16:30,30"})
    assert (hours(shop, MON), "middle" in said(shop)) == ("0800-1200 1230-1630", True)


def test_a_break_in_the_night_and_one_of_one_machine(load_tables):
    shifts = "type,machine,days,from,to\nwork,,Mon,22:00,6:00\nbreak,Mill,Mon,2:00,2:30"
    shop = load_tables(CLOCK | {"shifts": shifts}, fail_on_warning=True)
    assert (hours(shop, TUE), hours(shop, TUE, MILL)) == ("0000-0600", "0000-0200 0230-0600")


@pytest.mark.parametrize(
    ("header", "work", "off"),
    [
        ("Status", "offen", "8:00,16:00,geschlossen"),
        ("Working day", "yes", "8:00,16:00,no"),
        ("Active", "TRUE", "8:00,16:00,FALSE"),
        ("Closed", "", "8:00,16:00,x"),
        ("Giornata", "lavorativo", "8:00,16:00,chiuso"),
        ("Note", "", "8:00,16:00,day off"),
        ("Type", "Working", "8:00,16:00,Non-working"),
        ("Note", "", "0,0,"),
        ("Note", "", "12:00 AM,12:00 AM,"),
    ],
)
def test_a_day_off_is_no_work(load_tables, header, work, off):
    shifts = f"weekday,from,to,{header}\nMon-Fri,8:00,16:00,{work}\nSat,{off}"
    shop = load_tables(CLOCK | {"shifts": shifts})
    assert (hours(shop, MON), hours(shop, SAT), left_out(shop)) == ("0800-1600", "", [])


def test_in_tables_that_we_wrote_midnight_to_midnight_is_24_hours(load_tables):
    tables = {"shifts": f"{WEEK['shifts']}\nSat,00:00,00:00"}
    shop = load_tables(tables | {"settings": CLOCK["settings"] + "version,2"}, fail_on_warning=True)
    assert hours(shop, SAT) == "0000-0000"


@pytest.mark.parametrize(
    "tables",
    [
        {"shifts": "Work centre,days,from,to\nall,Mon-Fri,8,16\nMill,Mon-Fri,16,22"},
        {"shifts": 'Wer,Tage,von,bis\n"Lathe, Mill",Mo-Fr,8,16\nMill,Mo-Fr,16,22'},
        {
            "shifts": "model,days,from,to\nShort,Mon-Fri,8,16\nLong,Mon-Fri,8,22\nOld,Sat,8,9",
            "machines": "machine,calendar\nLathe,Short\nMill,long",
        },
    ],
)
def test_shifts_by_machine(load_tables, tables):
    shop = load_tables(CLOCK | tables, fail_on_warning=True)
    assert (hours(shop, MON), hours(shop, MON, MILL)) == ("0800-1600", "0800-2200")


@pytest.mark.parametrize(
    "shifts",
    [
        "Rhythmus,from,to\nungerade Wochen,6,14\ngerade KW,14,22",
        "Semaine,from,to\nimpaire,6,14\npaire,14,22",
        "valid from,valid to,from,to\n,2027-03-07,6,14\n2027-03-08,,14,22",
        "From,To,Start,End\n2027-01-01,2027-03-07,6:00,14:00\n2027-03-08,9999-12-31,14:00,22:00",
    ],
)
def test_shifts_by_week_and_by_dates(load_tables, shifts):
    shop = load_tables(CLOCK | {"shifts": shifts}, fail_on_warning=True)
    assert (hours(shop, MON), hours(shop, NEXT_MON)) == ("0600-1400", "1400-2200")


@pytest.mark.parametrize(
    "tables",
    [
        {"Overtime": "date,from,to\n2027-03-06,8:00,12:00"},
        {"Mehrarbeit": "Von,Bis\n06.03.2027 08:00,06.03.2027 12:00"},
        {"shifts": f"{WEEK['shifts']}\n2027-03-06,8:00,12:00"},
    ],
)
def test_overtime_on_one_date(load_tables, tables):
    shop = load_tables(WEEK | tables, fail_on_warning=True)
    assert (hours(shop, SAT), hours(shop, SAT + 7)) == ("0800-1200", "")


@pytest.mark.parametrize(
    "tables",
    [
        {"Holidays": "Date,From,To\n2027-03-02,12:00,14:00"},
        {"closed": "start,duration (h)\n2027-03-02 12:00,2"},
        {"closed": "machine,from,to\nLathe,2027-03-02 12:00,2027-03-02 14:00"},
        {"settings": CLOCK["settings"] + "closed,2027-03-02 12:00 to 2027-03-02 14:00"},
        {"settings": CLOCK["settings"] + "closed,2027-03-02 12:00-14:00"},
        {"shifts": "days,from,to,type\nMon-Fri,8,16,work\n2027-03-02,12,14,closed"},
    ],
)
def test_closed_for_part_of_a_day(load_tables, tables):
    shop = load_tables(WEEK | tables, fail_on_warning=True)
    assert (hours(shop, MON), hours(shop, TUE)) == ("0800-1600", "0800-1200 1400-1600")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"shifts": "from,to\n7:30,3:30"}, "after 20 hours.*write 15:30"),
        ({"shifts": "Crew,from,to\nA,6,14\nB,14,22"}, '"Crew" is not read.*in every week'),
        ({"shifts": "Shift,from,to\nDay,8,16\nCoffee,10:00,10:15"}, "adds nothing to row 2"),
        ({"shifts": "Shift,from,to\nSummer,6,14\nWinter,8,16"}, "overlaps row 2"),
        ({"shifts": "from,to,note\n6,14,with 30 min break"}, '"note" is not read'),
        ({"shifts": f"{WEEK['shifts']}\n2027-03-02,8:00,12:00"}, "adds nothing"),
        ({"outages": "station,from,to,Xyz\nMill,1,2,maybe"}, '"Xyz" is not read.*happens once'),
        ({"closed": "date,Umfang\n2027-03-02,halbtags"}, '"Umfang" is not read'),
        ({"Working hours": "who,when\nall,6 to 2"}, "round the clock"),
        ({"orders": "job,count,due date\nShaft,2,2710\nCap,3,2711"}, "taken as shop time"),
        ({"orders": "job,count,due\nShaft,2,2.3.27 0:00\nCap,3,3.3.27 0:00"}, "beginning of its"),
    ],
)
def test_what_is_assumed_is_said(load_tables, tables, words):
    with pytest.raises(InstanceError, match=f"--fail-on-warning.*{words}"):
        load_tables(CLOCK | tables, fail_on_warning=True)


@pytest.mark.parametrize(
    "tables",
    [
        {"Working hours": "days,from,to\nMon-Fri,8:00,16:00\nSat,8:00,lunchtime"},
        {"Maintenance": "Machine,From,To\nMill,1,2\nPress,1,2"},
        {"Feiertage": "Datum\n2027-03-02\nOstern"},
    ],
)
def test_one_unreadable_cell_does_not_drop_a_table_about_time(load_tables, tables):
    with pytest.raises(InstanceError, match=r"row 3: .*--ignore"):
        load_tables(CLOCK | tables)


@pytest.mark.parametrize(
    ("days", "worked"), [("Di", [2]), ("Do", [4]), ("Sa-Di", [1, 2, 6, 7]), ("Lu-Di", range(1, 8))]
)
def test_two_letters_for_a_day(load_tables, days, worked):
    shop = load_tables(CLOCK | {"shifts": f"days,from,to\n{days},8,16"})
    assert [day for day in range(1, 8) if hours(shop, day)] == list(worked)


@pytest.mark.parametrize(
    ("outages", "days"),
    [
        ("Xyz\nMill,2027-03-01 09:00,2027-03-01 10:00,wöchentlich", [1, 8]),
        ("repeat\nMill,2027-03-01 09:00,2027-03-01 10:00,every 2 days", [1, 3, 5, 9]),
        ("repeat,until\nMill,2027-03-02 09:00,10:00,daily,2027-03-04", [2, 3, 4]),
        ("frequency\nMill,2027-01-03 09:00,2027-01-03 10:00,monthly", [3]),
        ('day\nMill,09:00,10:00,"Tue, Fri"', [2, 5, 9]),
        ("weekday\nMill,2027-03-02 09:00,2027-03-02 10:00,Tuesday", [2]),
        ("status\nMill,2027-03-02 09:00,2027-03-02 10:00,cancelled", []),
    ],
)
def test_outages_that_repeat(load_tables, outages, days):
    shop = load_tables(WEEK | {"outages": f"station,from,to,{outages}"}, fail_on_warning=True)
    spans = [shop.calendar.span(outage.start, outage.end) for outage in shop.outages]
    first = [(a.day, a.hour, b.hour) for a, b in spans if a < datetime.datetime(2027, 3, 10)]
    assert first == [(day, 9, 10) for day in days]


@pytest.mark.parametrize(
    "outages",
    ["vehicle,from,to\n2,5,9", "machine,from,to\nAGV 2,5,9", "station,AGV,from,to\n,V2,5,9"],
)
def test_a_vehicle_out_of_service(load_tables, outages):
    (outage,) = load_tables({"outages": outages}, vehicles=2, fail_on_warning=True).outages
    assert (outage.vehicle, outage.start, outage.end) == (2, 5, 9)
    with pytest.raises(InstanceError, match=r"row 2: .*no vehicle 2"):
        load_tables({"outages": outages})


@pytest.mark.parametrize(
    "due",
    [
        *["270314", "1270314", "140327", "03142027", "2027073", "20270314", "14.3.", "14.03"],
        *["3/14", "14 Mar", "202710", "2027-W10", "KW 10", "10/2027", "2027年3月14日"],
    ],
)
def test_a_due_date_in_another_form_beside_none(load_tables, due):
    shop = load_tables(CLOCK | {"orders": f"job,count,Liefertermin\nShaft,2,{due}\nCap,3,0"})
    assert [job.due for job in shop.jobs] == [14 * 24 * 60, None]


@pytest.mark.parametrize(
    "time", ["PT1590M", "P1DT2H30M", "PT26.5H", "1 days 02:30:00", '"1 day, 2:30:00"', "1.02:30:00"]
)
def test_a_duration_as_programs_write_it(load_tables, time):
    shop = load_tables(CLOCK | {"routes": f"job,station,time\nCap,Mill,{time}", "orders": None})
    assert shop.jobs[0].route == ((MILL, 1590),)


@pytest.mark.parametrize("due", ["1900-01-01", "01.01.1970", "99999999"])
def test_what_programs_write_for_no_date_makes_no_order_overdue(load_tables, due):
    orders = f"job,count,due\nShaft,2,2027-03-02\nCap,3,{due}"
    assert load_tables(CLOCK | {"orders": orders}, fail_on_warning=True).jobs[1].due is None
