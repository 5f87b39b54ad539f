import pytest

import fmsenv
from fmsenv import InstanceError, InstanceWarning
from tests.support.tables import SHOP, TABLES, as_folder, as_workbook

pytestmark = pytest.mark.filterwarnings("ignore:.*assumed")

JOB_SHOP = "# a comment\ninstance tiny\n+++++\n2 2\n1 7 0 3\n0 4 1 9\n"
FLEXIBLE = "2 2 1.33\n2 2 2 7 1 5 1 1 3\n1 1 1 4\n"
BRACKETED = "2 2 3\n2 (2 (2 7) (1 5)) (1 (1 3))\n1 (1 (1 4))\n"
MATRIX = "0 6 8\n12 0 5\n10 7.5 0\n"


@pytest.fixture
def load(tmp_path):
    def load(text, matrix=None, **keywords):
        (tmp_path / "jobs").write_text(text)
        if matrix is not None:
            keywords["travel"] = tmp_path / "matrix.txt"
            keywords["travel"].write_text(matrix)
        return fmsenv.load(tmp_path / "jobs", **keywords)

    return load


def routes(instance):
    return [job.route for job in instance.jobs]


def test_or_library_counts_machines_from_zero_and_says_what_it_assumes(load):
    with pytest.warns(InstanceWarning, match="no travel time.*unlimited max_jobs") as caught:
        shop = load(JOB_SHOP, rule="STT")
    assert routes(shop) == [((2, 7), (1, 3)), ((1, 4), (2, 9))]
    assert shop.travel == ((0, 0, 0),) * 3
    assert "FIFO" not in str(caught[0].message)


@pytest.mark.parametrize(("text", "vehicles"), [(FLEXIBLE, 1), (BRACKETED, 3)])
def test_flexible_files(load, text, vehicles):
    assert load(text).jobs[0].steps[0].options == ((2, 7, 0), (1, 5, 0))
    assert routes(load(text, alternatives="first")) == [((2, 7), (1, 3)), ((1, 4),)]
    shop = load(text + MATRIX, alternatives="fastest")
    assert routes(shop) == [((1, 5), (1, 3)), ((1, 4),)]
    assert (shop.travel, shop.vehicles) == (SHOP.travel, vehicles)


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        "3\n" + MATRIX,
        "Layout 7\n  0   6 8\n\n 12\t0 5 # slow\n 10 7,5 0",
        "# Row = from, column = to\n" + MATRIX.replace(" ", ","),
        "-;6;8\n12;-;5\n10;7,5;-",
        ",6,8\n12,,5\n10,7.5,",
        ",0,1,2\n0,0,6,8\n1,12,0,5\n2,10,7.5,0",
        ",M1,LU,M2\nLU,6,0,8\nM2,7.5,10,0\nM1,0,12,5",
        "from/to LU M1 M2\nLU 0 6 8\nM1 12 0 5\nM2 10 7.5 0",
    ],
)
def test_a_matrix_in_its_own_file(load, matrix):
    assert load(JOB_SHOP, matrix).travel == SHOP.travel


def test_a_named_matrix_for_unnamed_machines_goes_by_row(load, tmp_path):
    with pytest.warns(InstanceWarning, match="taken in order"):
        shop = load(JOB_SHOP, TABLES["travel"])
        unnamed = fmsenv.load(load(JOB_SHOP), travel=tmp_path / "matrix.txt")
    assert (shop.stations, shop.travel, unnamed.travel) == (SHOP.stations, *[SHOP.travel] * 2)


def test_a_named_matrix_is_matched_to_named_stations(tmp_path):
    path = tmp_path / "faster.csv"
    path.write_text("(s),Mill,Lathe,L/U\nMill,0,60,120\nLathe,180,0,240\nL/U,300,360,0")
    folder = as_folder(tmp_path, routes=TABLES["routes"].replace("time", "time (min)"))
    with pytest.warns(InstanceWarning, match="converted to minutes"):
        assert fmsenv.load(folder, travel=path).travel == ((0, 6, 5), (4, 0, 3), (2, 1, 0))
    assert fmsenv.load(SHOP.replace(travel=[[0] * 3] * 3), travel=as_workbook(tmp_path)) == SHOP


@pytest.mark.parametrize(
    ("text", "matrix", "cause"),
    [
        (MATRIX, None, "is a travel matrix.*--travel"),
        ("3\n" + MATRIX, None, "is a travel matrix"),
        (f"{JOB_SHOP}Setup times\n{MATRIX}", None, 'under "Setup times"'),
        ("Dear reader", None, "expected a benchmark file's header"),
        ("3 2\n1 7 0 3", None, "line 1: says 3 jobs, but 1 follow"),
        ("1 2\n1 7 0 3\n0 4 1 9", None, "line 3: 1 more lines"),
        ("2 3\n3 7 0 3 1 1\n3 7 0 3 1 1", None, "line 2, OR-Library machine: .* 0 to 2"),
        ("1 2\n1 7 0 -3", None, "line 2: expected a time"),
        ("1 2 1\n2 1 0 3 1 2 3", None, "line 2, FJSPLIB machine: .* 1 to 2"),
        ("1 2 1\n2 1 1 3", None, "line 2: has too few numbers"),
        ("1 2 1\n1 1 1 3 9", None, "line 2: has too many numbers"),
        ("1 2\n1 1 1 5", None, "both as FJSPLIB and as OR-Library.*--format fjsplib "),
        ("1000000000 2\n0 1", None, "number of jobs: .* 1,000"),
        ("1 251\n0 1", None, "number of machines: .* 250"),
        (JOB_SHOP, "0 1\n1 0", "has 2 rows, but the shop has 3"),
        (JOB_SHOP, "0 6 8\n12 0\n10 7 0", "row 2: 2 numbers"),
        (JOB_SHOP, "0 6 8\n12 1 5\n10 7 0", "row 2: .*diagonal"),
        (JOB_SHOP, "", "expected a travel table"),
    ],
)
def test_faults_name_the_line(load, text, matrix, cause):
    with pytest.raises(InstanceError, match=cause):
        load(text, matrix)


TWO_JOBS = [((2, 7), (1, 3), (3, 5)), ((1, 4), (3, 9), (2, 6))]
TIMES, ORDER = "7 3 5\n4 9 6\n", "2 1 3\n1 3 2\n"


@pytest.mark.filterwarnings("error:.*line")
@pytest.mark.parametrize(
    "text",
    [
        "2 3\n3 1 1 7 1 0 3 1 2 5\n3 1 0 4 1 2 9 1 1 6",
        "2\t3\t1,0\n3 1 2 7 1 1 3 1 3 5\n3 1 1 4 1 3 9 1 2 6",
        "2, 3\n1, 7, 0, 3, 2, 5,\n0, 4, 2, 9, 1, 6,",
        "2 3\n1,7 0,3 2,5\n0,4 2,9 1,6",
        "2;3;;;;\n1;7;0;3;2;5\n0;4;2;9;1;6",
        "2 3\n(1,7) (0,3) (2,5)\n(0,4) (2,9) (1,6)",
        "2 3\n2 7 1 3 3 5\n1 4 3 9 2 6",
        f"2 3\n{TIMES}{ORDER}",
        f"2 3 11 22 30 20\nMachines\n{ORDER}Times\n{TIMES}",
        f"2 3\nprocessing times:\n{TIMES}machines:\n1 0 2\n0 2 1",
    ],
)
def test_the_layouts_of_one_shop(load, text):
    assert routes(load(text)) == TWO_JOBS


def test_a_benchmark_saved_as_csv(tmp_path):
    (tmp_path / "a.csv").write_text("2,3,,,,\n1,7,0,3,2,5\n0,4,2,9,1,6")
    assert routes(fmsenv.load(tmp_path / "a.csv")) == TWO_JOBS


def test_only_the_first_of_taillard_s_instances_is_read(load):
    with pytest.warns(InstanceWarning, match="line 9: only the file's first instance"):
        shop = load(f"Jobs, machines\n2 3 1 1 9 9\nTimes\n{TIMES}Machines\n{ORDER}2 3 1 1 9 9\n")
    assert routes(shop) == TWO_JOBS


def test_an_open_shop_is_not_taken_for_a_job_shop_in_silence(load):
    title = "number of jobs, number of machines, time seed, machine seed, upper bound :"
    text = f"{title}\n2 3 1 1 9\nprocessing times :\n{TIMES}machines :\n{ORDER}"
    with pytest.warns(InstanceWarning, match="line 2: has the titles of Taillard's open shops"):
        assert routes(load(text)) == TWO_JOBS
    assert routes(load(text, format="taillard")) == TWO_JOBS


def test_the_format_settles_what_the_file_does_not(load):
    assert routes(load("1 2\n1 1 1 5", format="or-library")) == [((2, 1), (2, 5))]
    assert routes(load("1 2\n1 1 1 5", format="fjsplib")) == [((1, 5),)]
    assert routes(load("1 2\n1 1 1 5", format="fjsplib-0")) == [((2, 5),)]
    with pytest.warns(InstanceWarning, match="no job uses machine 0 or machine 2.*fjsplib-0"):
        load("1 2 1\n1 1 1 5")


def test_a_damaged_flexible_file_is_not_taken_for_pairs(load):
    with pytest.raises(InstanceError, match="line 3: has too few numbers"):
        load("2 4\n3 1 0 14 1 2 3 1 1 11\n3 1 1 9 1 3 2 1")


def test_a_third_number_that_may_be_either_is_left_to_the_user(load):
    text = "1 2 2\n1 2 1 5 2 6\n" + MATRIX
    with pytest.warns(InstanceWarning, match="--vehicles 2 or --vehicles 1"):
        shop = load(text)
    assert shop.vehicles == 1 and any(notice.left_out for notice in shop.notices)
    assert not any(notice.left_out for notice in load(text, vehicles=2).notices)


def test_a_larger_layout_after_the_jobs(load):
    with pytest.warns(InstanceWarning, match="the first 2 rows"):
        assert load("1 1\n0 7\n" + MATRIX).travel == ((0, 6), (12, 0))


def test_a_named_layout_of_distances_with_load_unload_last(load):
    layout = "(m),M1,M2,Bay\nM1,0,10,24\nM2,15,0,20\nBay,12,16,0"
    assert load(JOB_SHOP, layout, speed="2 m/min", load_station="bay").travel == SHOP.travel


@pytest.mark.filterwarnings("ignore:.*first instance")
@pytest.mark.parametrize(
    "text",
    [
        "2 3\n0 7 2 3 -1 -1\n1 4 -1 -1\n",
        "2 3\n1 7 3 3\n2 4\n",
        "instance a1\n2 3\n0 7 2 3\n1 4\n+++\ninstance a2\n+++\nA 1x1 shop\n1 1\n0 5\n",
    ],
)
def test_other_spellings_of_pairs(load, text):
    assert routes(load(text)) == [((1, 7), (3, 3)), ((2, 4),)]


def test_a_flow_shop(load):
    text = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    text += "3 2 12345 90 80\nprocessing times :\n5 8 1\n7 3 9\n"
    with pytest.warns(InstanceWarning, match="first instance"):
        shop = load(text * 2)
    assert routes(shop) == [((1, 5), (2, 7)), ((1, 8), (2, 3)), ((1, 1), (2, 9))]
