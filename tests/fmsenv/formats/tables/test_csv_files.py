import csv
import re

import pytest

import fmsenv
from fmsenv import InstanceError, InstanceWarning
from fmsenv.formats.sheets import neutralise, restore, write_csv
from tests.support.tables import SHOP, TABLES, as_folder

pytestmark = pytest.mark.filterwarnings("ignore:.*no route visits")


def everywhere(change):
    return {name: change(text) for name, text in TABLES.items()}


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "\r\n") + "\x1a",
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", "\t").replace(".", ",").encode("utf-16"),
        lambda text: "sep=|\n" + text.replace(",", "|"),
        lambda text: "Plant 2, hall 1\n" + text.replace(",", ";"),
        lambda text: "# From the ERP, unchecked\n" + text.replace(",", " , "),
        lambda text: text.replace("16.5", '"16,5"'),
        lambda text: text.replace("16.5", "'16.5").replace("Cap", '="Cap"'),
    ],
)
def test_encodings_separators_and_line_ends(tmp_path, change):
    assert fmsenv.load(as_folder(tmp_path, **everywhere(change))) == SHOP


@pytest.mark.parametrize(
    ("encoding", "lathe", "shaft"),
    [
        ("cp1252", "Fräse", "Größe Ø20"),
        ("cp1252", "Ébavurage", "Pièce"),
        ("cp1250", "Tokarka duża", "Łożysko wału"),
        ("cp1251", "Токарный станок", "Вал ведущий"),
        ("cp932", "旋盤", "シャフト"),
        ("cp932", "研削", "軸"),
        ("cp949", "선반", "샤프트"),
        ("cp936", "车床", "传动轴"),
        ("cp950", "車床", "傳動軸"),
    ],
)
def test_windows_code_pages(tmp_path, encoding, lathe, shaft):
    tables = everywhere(
        lambda t: t.replace("Lathe", lathe).replace("Shaft", shaft).encode(encoding)
    )
    with pytest.warns(InstanceWarning, match=f"code page {encoding[2:]}"):
        shop = fmsenv.load(as_folder(tmp_path, **tables))
    assert (shop.stations[1], shop.jobs[0].name) == (lathe, shaft)


def test_a_stray_byte_in_utf8_is_not_taken_for_a_code_page(tmp_path):
    orders = "job,count,note\nShaft,2,Größe\nCap,3,".encode() + b"\xe9"
    with pytest.raises(InstanceError, match=r"orders\.csv, line 3"):
        fmsenv.load(as_folder(tmp_path, orders=orders))


@pytest.mark.parametrize(
    ("separator", "time", "other", "meant"),
    [
        (",", "1.234", "2", 1.234),
        (",", '"1,234"', "2", "ambiguous"),
        (",", '"1,234"', '"2,5"', 1.234),
        (",", '"1,234.5"', "2", 1234.5),
        (",", "1,5", "2", "more cells than the header"),
        (",", '"2', "2", "never closed"),
        (";", "1,234", "2", 1.234),
        (";", "1,234", "2.5", "ambiguous"),
        (";", "1.234", "2", "ambiguous"),
        (";", "1.234", "2.5", 1.234),
        (";", "0.234", "2", 0.234),
        (";", "1.234,5", "2", 1234.5),
        (";", "1\u00a0234", "2", 1234),
        ("\t", "1,234", "2", "ambiguous"),
    ],
)
def test_decimal_and_thousands_marks(tmp_path, separator, time, other, meant):
    rows = [("job", "station", "time"), ("Shaft", "Mill", time), ("Cap", "Mill", other)]
    folder = as_folder(tmp_path, routes="\n".join(map(separator.join, rows)))
    if isinstance(meant, str):
        with pytest.raises(InstanceError, match=rf"routes\.csv, row 2: .*{meant}"):
            fmsenv.load(folder)
    else:
        assert fmsenv.load(folder).jobs[0].route == ((2, meant),)


def test_a_count_like_a_thousand_is_never_read_as_one(tmp_path):
    with pytest.raises(InstanceError, match="ambiguous"):
        fmsenv.load(as_folder(tmp_path, orders="job,count\nShaft,1.000\nCap,3"))


LARGE = {
    "types": ("routes", "job,station,time\n" + "".join(f"{k},Mill,1\n" for k in range(1001))),
    "steps": ("routes", "job,station,time\n" + "Cap,Mill,1\n" * 1001),
    "rows": ("orders", "\n" * 1_100_000),
    "cells": ("orders", "," * 5_100_000),
    "jobs": ("orders", "job,count\nCap,60000\nShaft,60000"),
    "machines": ("travel", "".join(f",M{k}" for k in range(1500))),
}


@pytest.mark.parametrize(("table", "text"), LARGE.values(), ids=LARGE)
def test_limits(tmp_path, table, text):
    with pytest.raises(InstanceError, match=rf"{table}\.csv.*more than the limit"):
        fmsenv.load(as_folder(tmp_path, **{table: text}))


def test_saving_replaces_the_shop_and_nothing_else(tmp_path):
    folder = as_folder(tmp_path, loaded_travel=TABLES["travel"], prices="a,1")
    (folder / "routes.csv").rename(folder / "Routes.CSV")
    fmsenv.save(fmsenv.load("EX11"), folder)
    assert fmsenv.load(folder) == fmsenv.load("EX11")
    assert (folder / "prices.csv").read_text() == "a,1"
    assert len(list(folder.iterdir())) == 5


def test_saving_spares_a_file_that_only_has_a_table_name(tmp_path):
    (tmp_path / "orders.csv").write_text("customer,total")
    with pytest.raises(InstanceError, match=r"orders\.csv but no shop"):
        fmsenv.save(SHOP, tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["customer,total"]


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@a", "\ta", " =a", "'=a", "''-"])
def test_formulas_are_neutralised_and_restored(tmp_path, text):
    write_csv(tmp_path / "t.csv", [[text, -1, None]])
    with (tmp_path / "t.csv").open(newline="") as file:
        assert list(csv.reader(file)) == [[f"'{text}", "-1", ""]]
    assert restore(neutralise(text)) == text


def test_a_guessed_code_page_shows_each_doubtful_letter_and_a_named_one_is_trusted(tmp_path):
    def renamed(encoding):
        names = {"Lathe": "Fräse", "Mill": "Säge", "Shaft": "Öse"}
        swap = lambda text: re.sub("|".join(names), lambda name: names[name[0]], text)  # noqa: E731
        return as_folder(tmp_path, **everywhere(lambda text: swap(text).encode(encoding)))

    with pytest.warns(InstanceWarning) as caught:
        fmsenv.load(renamed("cp1252"))
    assert 'If "Öse", "Fräse" looks right, --encoding cp1252' in str(caught[1].message)
    shop = fmsenv.load(renamed("cp850"), encoding="cp850", fail_on_warning=True)
    assert shop.stations == ("L/U", "Fräse", "Säge")
    with pytest.raises(InstanceError, match="unknown encoding"):
        fmsenv.load(tmp_path, encoding="rot13")


def test_saving_removes_the_old_shop_s_tables_but_never_one_of_the_user_s_own(tmp_path):
    fmsenv.save(SHOP.replace(outages=[{"station": 1, "from": 0, "to": 9}]), tmp_path)
    fmsenv.save(SHOP, tmp_path)
    assert fmsenv.load(tmp_path) == SHOP
    (tmp_path / "machines.csv").write_text("machine,count,price\nMill,2,90000")
    with pytest.raises(InstanceError, match=r"holds machines\.csv"):
        fmsenv.save(SHOP, tmp_path)
    assert (tmp_path / "machines.csv").exists()


def test_a_table_that_was_copied_with_its_code_fence(tmp_path):
    folder = as_folder(tmp_path, orders=f"```csv\n{TABLES['orders']}```\n")
    assert fmsenv.load(folder, fail_on_warning=True).job_count == 5
