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
