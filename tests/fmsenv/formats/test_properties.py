"""Every format reads back what it wrote, and a damaged file gives an instance or a refusal."""

import itertools
import os
import random
import re
import zipfile

import pytest

import fmsenv
from fmsenv import Instance, InstanceError
from tests.support.tables import SHOP

pytestmark = pytest.mark.filterwarnings("ignore::fmsenv.InstanceWarning")

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 1))
FORMATS = ["shop.json", "shop.toml", "shop.xlsx", "shop"]
NAMES = [
    *[
        "a",
        "A",
        " a",
        "a ",
        "a  b",
        "a b",
        "a\u00a0b",
        "a\nb",
        "a\r",
        "\ta",
        "\x00",
        "\x7f",
        "ß",
        "SS",
    ],
    *["1", "2", "0", "01", "1.0", "1,5", "1.234", "1e3", "nan", "TRUE", "null", "-", "x", "--"],
    *["=1+1", "'=a", "'", "+1", "@a", '"', '"a"', 'a"b', "\\", "#N/A", "# a", "#1", "sep=;"],
    *[
        "a,b",
        "1;2;3;4",
        "a|b",
        "[[[",
        "<r>a</r>",
        "_x0041_",
        "é",
        "e\u0301",
        "旋盤",
        "😀",
        "\ufeffa",
    ],
    *["Total", "a total", "job", "station", "time", "from", "to", "from \\ to", "L/U", "min", "s"],
    *["a (s)", "a h", "5 min", "unlimited", "value", "n" * 200, "é " * 100, "\ue000"],
]
JUNK = [
    *[b"", b"-1", b"0", b"1e400", b"NaN", b"null", b"true", b"[]", b"{}", b'"', b'""', b"9" * 400],
    *[b",", b";", b"\n", b"\t", b"\x00", b"\xff", b"#", b"(", b"1,234", b"1.5", b"Total", b"Mill"],
    *["²".encode(), "٣".encode(), b"\\ud800", b"99999999999", b"job", b"L/U", b"5 h", b"-", b"<"],
]


def awkward_shop(rng):
    size = rng.randint(2, 5)

    def time():
        return rng.choice([0, 1, 2, 1.234, 0.001, 1000, 12.5, 999_999.999])

    def matrix():
        return [[time() * (a != b) for b in range(size)] for a in range(size)]

    def capacity():
        each = [rng.choice([1, 2, 200, 10**9, None]) for _ in range(size - 1)]
        return rng.choice([each, each[0]])

    jobs = [
        {
            "name": name,
            "count": rng.choice([0, 1, 1000]) if k else 2,
            "route": [[rng.randrange(1, size), time()] for _ in range(rng.randint(1, 3))],
        }
        for k, name in enumerate(rng.sample(NAMES, rng.randint(1, 8)))
    ]
    start = rng.randrange(len(NAMES) - 6)
    return Instance(
        travel=matrix(),
        loaded_travel=rng.choice([None, matrix()]),
        stations=rng.sample(rng.choice([NAMES, NAMES[start : start + 7]]), size),
        jobs=jobs,
        load_time=time(),
        unload_time=time(),
        input_capacity=capacity(),
        output_capacity=capacity(),
        max_jobs=rng.choice([None, 3]),
        rule=rng.choice(["FIFO", "MOQS"]),
        vehicles=rng.randint(1, 32),
        vehicle_start=rng.randrange(size),
        name=rng.choice([None, *NAMES]),
    )


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_reads_back_equal(tmp_path, name):
    for seed in range(60 * ROUNDS):
        shop = awkward_shop(random.Random(seed))
        fmsenv.save(shop, tmp_path / name)
        assert fmsenv.load(tmp_path / name).to_dict() == shop.to_dict(), seed


def awkward_wider_shop(rng):
    data = awkward_shop(rng).to_dict() | {"version": 2}
    size, families = len(data["stations"]), rng.sample(NAMES, 4)
    data["exit_station"] = rng.choice([0, size - 1]) if size > 2 else 0
    machines = [at for at in range(1, size) if at != data["exit_station"]]

    def some(**keys):
        return {key: value for key, value in keys.items() if rng.random() < 0.5}

    def time():
        return rng.choice([0, 1, 2.5, 0.001, 1000, 46_400, 20_270_104])

    def step():
        stations = rng.sample(machines, rng.randint(1, len(machines)))
        options = [[at, time() % 5000, rng.choice([0, 0, 1.234])] for at in stations]
        return {"machines": options} | some(family=rng.choice(families))

    for job in data["jobs"]:
        job["route"] = [step() for _ in job["route"]]
        job["count"] = min(job["count"], 2)
        job |= some(release=time(), due=time(), weight=rng.choice([0, 2]), family=families[0])
    pairs = itertools.product([None, *machines], itertools.permutations(families, 2))
    changeovers = [
        {"station": at, "from": before, "to": after, "time": time()}
        for at, (before, after) in rng.sample(list(pairs), 3)
    ]
    outages = [
        {"station": rng.choice(machines), "from": (start := time()), "to": start + 60}
        for _ in range(2)
    ]
    data |= some(changeovers=changeovers, outages=outages, time_unit=rng.choice(["ms", "s", "min"]))
    breakdowns = [{"station": at, "mtbf": 9000, "mttr": 2.5} for at in (machines[-1], None)]
    data |= some(breakdowns=breakdowns, variability=some(processing=0.2, travel=0.125))
    shifts = [
        {"from": "22:00", "to": rng.choice(["06:00", "24:00", "23:59:30"])}
        | some(days=rng.sample(["Mon", "Tue", "Wed", "Sun"], rng.randint(1, 4)))
    ]
    calendar = {"start": rng.choice(["2027-01-04", "2027-01-05T06:10:30"])}
    calendar |= some(shifts=shifts, closed=["2027-01-06", "2027-02-01"])
    return Instance.from_dict(
        data | (some(calendar=calendar) if data.get("time_unit") == "s" else {})
    )


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_reads_the_wider_shop_back_equal(tmp_path, name):
    for seed in range(60 * ROUNDS):
        shop = awkward_wider_shop(random.Random(seed))
        fmsenv.save(shop, tmp_path / name)
        assert fmsenv.load(tmp_path / name).to_dict() == shop.to_dict(), seed


def mutate(content, rng):
    tokens = re.findall(rb"[\w.]+|.", content, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens))
        span = rng.choice([0, 1, 1, 1, 5, 40])
        tokens[at : at + span] = [rng.choice(rng.choice([JUNK, tokens]))]
    return b"".join(tokens)


def check_mutations(damage, load):
    refused = 0
    for seed in range(150 * ROUNDS):
        damage(random.Random(seed))
        try:
            assert isinstance(load(), Instance)
        except InstanceError:
            refused += 1
    assert 0 < refused < 150 * ROUNDS


@pytest.mark.parametrize("name", ["shop.json", "shop.toml", "shop", "jobs.fjs", "jobs", "matrix"])
def test_damaged_text_gives_an_instance_or_an_instance_error(tmp_path, name):
    path = tmp_path / name
    texts = {
        "jobs.fjs": "2 2 2\n2 (2 (2 7) (1 5)) (1 (1 3))\n1 (1 (1 4))\n0 6 8\n12 0 5\n10 7 0\n",
        "jobs": "# tiny\n2 2\n1 7 0 3\n0 4 1 9\n",
        "matrix": "# tiny\n3\n0 6 8\n12 0 5\n10 7 0\n",
    }
    if name in texts:
        path.write_text(texts[name])
    else:
        fmsenv.save(SHOP.replace(loaded_travel=SHOP.travel, input_capacity=[1, None]), path)
    files = {
        file: file.read_bytes() for file in (sorted(path.iterdir()) if path.is_dir() else [path])
    }

    def damage(rng):
        chosen = rng.choice(list(files))
        for file, content in files.items():
            file.write_bytes(mutate(content, rng) if file == chosen else content)

    source, travel = (SHOP, path) if name == "matrix" else (path, None)
    check_mutations(damage, lambda: fmsenv.load(source, travel=travel, alternatives="first"))


def test_a_damaged_workbook_gives_an_instance_or_an_instance_error(tmp_path):
    path = tmp_path / "shop.xlsx"
    fmsenv.save(SHOP, path)
    whole = path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def damage(rng):
        chosen = rng.choice([None, *(name for name in parts if name.startswith("xl/"))])
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, mutate(content, rng) if name == chosen else content)
        if chosen is None:
            path.write_bytes(mutate(whole, rng))

    check_mutations(damage, lambda: fmsenv.load(path))
