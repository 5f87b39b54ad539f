import json

from typer.testing import CliRunner

from fmscli.app import app
from tests.support.tables import EXAMPLES, TABLES, as_folder


def fms(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)])


def test_it_shows_what_gave_what_and_what_was_left_out(tmp_path):
    routes = "Teil,AFO,Maschine,Zeit [min],Rüstzeit,Liegezeit\nShaft,1,Lathe,8,5,60\nCap,1,Mill,14"
    result = fms("check", as_folder(tmp_path, routes=routes))
    shown = " ".join(result.stdout.split())
    for part in (
        'job = "Teil", step = "AFO", station = "Maschine", time = "Zeit [min]", setup = "Rüstzeit"',
        "time unit min",
        "processing 58 min Lathe: 16 min Mill: 42 min",
        "2 × Shaft Lathe: 8 + set-up 5",
    ):
        assert part in shown
    assert '"Liegezeit" is not read' in shown.partition("Left out")[2]
    assert (result.exit_code, result.stderr) == (0, "")


def test_the_example_week_has_no_warning_and_converts_to_an_equal_workbook(tmp_path):
    assert fms("convert", EXAMPLES / "week", tmp_path / "week.xlsx").exit_code == 0
    own, copy = (
        json.loads(fms("check", path, "--json", "--fail-on-warning").stdout)
        for path in (EXAMPLES / "week", tmp_path / "week.xlsx")
    )
    assert (own["jobs"], own["left_out"], own["instance"]) == (150, [], copy["instance"])


def test_the_flags_reach_the_reader(tmp_path):
    folder = as_folder(tmp_path, routes=None, plan=TABLES["routes"].replace("step", "Folio"))
    flags = ["--sheet", "routes=plan", "--column", "step=Folio", "--fail-on-warning"]
    chance = ["--variability", 0.2, "--mtbf", 90, "--mttr", 2.5]
    shop = json.loads(fms("check", folder, *flags, *chance, "--json").stdout)["instance"]
    assert shop["breakdowns"] == [{"mtbf": 90, "mttr": 2.5}]
    assert shop["variability"]["processing"] == 0.2
    result = fms("convert", folder, tmp_path / "a.json", "--fail-on-warning")
    assert (result.exit_code, (tmp_path / "a.json").exists()) == (2, False)
    assert '--column step="Folio"' in result.stderr


def test_it_shows_each_machines_hours_and_the_state_of_the_floor(tmp_path):
    folder = as_folder(
        tmp_path,
        settings="time_unit,min\nstart,2027-03-01 10:00",
        shifts="machine,days,from,to\n,Mon-Fri,8,16\nMill,Tue,22,6",
        outages="machine,from,to\nLathe,2027-03-04 8:00,9:30\nAGV 1,2027-03-01 12:00,13:00",
        orders="order,job,count,current operation,due\nA1,Shaft,2,2,2027-02-25\nA2,Cap,1",
    )
    shown = " ".join(fms("check", folder).stdout.split())
    for part in (
        "Mon 01 Tue 02 Wed 03 Thu 04 Fri 05 Sat 06 Sun 07 week",
        "Lathe 6 8 8 6.5 8 0 0 36.5 Mill 6 10 14 8 8 0 0 46",
        "22:00 to 06:00, Tue, for Mill",
        "2 × Shaft, order A1, waiting at Lathe, due Thu 2027-02-25 (overdue)",
        "vehicle 1: Mon 2027-03-01 12:00 to Mon 2027-03-01 13:00",
    ):
        assert part in shown


def test_check_and_convert_take_the_literatures_shop(tmp_path):
    assert fms("convert", "EX11", tmp_path / "a.json", "--literature").exit_code == 0
    shop = json.loads(fms("check", "EX11", "--literature", "--json").stdout)["instance"]
    assert (shop["vehicles"], shop["stay_at_station"]) == (2, True)
    assert shop == json.loads((tmp_path / "a.json").read_text())
