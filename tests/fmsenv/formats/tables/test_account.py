"""Whatever a file holds is either read or named."""

import pickle

import pytest

import fmsenv
from fmsenv import InstanceError, InstanceWarning, show
from tests.support.tables import SHOP, TABLES, as_folder, as_workbook, left_out, said


def with_column(table, title, *cells):
    lines = zip(TABLES[table].splitlines(), (title, *cells), strict=True)
    return {table: "\n".join(f"{line},{cell}" for line, cell in lines)}


def test_a_clean_shop_has_nothing_to_say(load_tables):
    assert load_tables({}).notices == ()


@pytest.mark.parametrize(
    ("tables", "what"),
    [
        (with_column("routes", "Queue time", 5, 0, 0), 'the column "Queue time"'),
        (with_column("routes", "Wait", "5 min", "", ""), 'the column "Wait"'),
        (with_column("routes", "Scrap", "2%", "", ""), 'the column "Scrap"'),
        (with_column("routes", "No. of machines", 2, 1, 1), 'the column "No. of machines"'),
        (with_column("routes", "Fixture", "F1", "F2", "F1"), 'the column "Fixture"'),
        (with_column("routes", "Or else", "Mill", "", ""), 'the column "Or else"'),
        (with_column("routes", "Lot size", 10, 10, 1), 'the column "Lot size"'),
        (with_column("routes", "Setup", "yes", "no", "yes"), 'the column "Setup"'),
        (with_column("orders", "Priority", "High", "Low"), 'the column "Priority"'),
        (with_column("orders", "Wanted", "4 Jan 2027", ""), 'the column "Wanted"'),
        (
            with_column("orders", "Customer wish date", "1/2/27", ""),
            'the column "Customer wish date"',
        ),
        (with_column("orders", "Weight (kg)", 3, 4), 'the column "Weight (kg)"'),
        (with_column("orders", "Express", "yes", "no"), 'the column "Express"'),
        (with_column("orders", "Wanted", "KW 12", ""), 'the column "Wanted"'),
        ({"orders": "job,Quantity,Balance\nShaft,2,200\nCap,3,150"}, 'the column "Balance"'),
        ({"On the floor": "what,where\nShaft,Mill"}, 'the * "On the floor'),
        (with_column("travel", "Buffer", "", 2, 3), 'the column "Buffer"'),
        (with_column("settings", "Scenario 2", 2, 5), 'the column "Scenario 2"'),
        ({"settings": TABLES["settings"] + "Operators,2"}, 'the setting "Operators"'),
        ({"orders": "Vehicles,2\n\n" + TABLES["orders"]}, "row 1 outside the orders table"),
        ({"Stock": "Part,Qty\nCap,3"}, 'the * "Stock'),
        ({"Sales orders": "Part,Qty\nCap,3"}, 'the * "Sales orders'),
        ({"Machines": "Machine,Hours a day\nMill,16"}, 'the * "Machines'),
        ({"Equipment": "Machine,Qty\nMill,1\nMill,0"}, 'the * "Equipment'),
        (with_column("orders", "Handling", "normal", "first"), 'the column "Handling"'),
        ({"Crew": "Who,Where\nAnn,Mill"}, 'the * "Crew'),
    ],
)
def test_what_may_change_the_plan_gets_a_warning_until_it_is_ignored(load_tables, tables, what):
    shop = load_tables(tables)
    (found,) = left_out(shop)
    assert shop == SHOP
    assert found.replace("sheet", "*").replace("file", "*").startswith(what)
    with pytest.raises(InstanceError, match="--fail-on-warning"):
        load_tables(tables, fail_on_warning=True)
    name = said(shop).rpartition('--ignore "')[2].partition('"')[0]
    assert load_tables(tables, ignore=name, fail_on_warning=True) == SHOP


def test_closed_orders_are_not_made_and_held_ones_are_named(load_tables):
    tables = with_column("orders", "Status", "Cancelled", "Released / on hold")
    shop = load_tables(tables)
    assert ([job.count for job in shop.jobs], left_out(shop)) == ([0, 3], ['the column "Status"'])
    assert load_tables(tables, column="status=Status", fail_on_warning=True) == shop
    assert load_tables(tables, ignore="Status", fail_on_warning=True) == SHOP


def test_descriptions_share_one_quiet_line(load_tables):
    tables = with_column("routes", "Drawing no.,Queue time", "4711,0", "4711,0", "4712,")
    tables |= with_column("orders", "Planner,Price", "Acme,9.5", "Bolt,3")
    shop = load_tables(tables | {"Read me": "Made by hand"}, fail_on_warning=True)
    (notice,) = shop.notices
    for name in ("Drawing no.", "Queue time", "Planner", "Price", "Read me"):
        assert name in notice.message


@pytest.mark.parametrize(
    ("routes", "flag"),
    [
        ("job,Plan,station,time\nCap,A,Mill,1\nCap,A,Lathe,1\nCap,B,Lathe,2\nCap,B,Mill,2", "Plan"),
        (
            "job,Plan,step,station,time\nCap,A,1,Mill,1\nCap,B,1,Lathe,2\nCap,A,2,Lathe,1\n"
            "Cap,B,2,Mill,2",
            "Plan",
        ),
    ],
)
def test_a_second_routing_under_an_unknown_name(load_tables, routes, flag):
    tables = {"routes": routes, "orders": None}
    assert f'--column routing="{flag}"' in said(load_tables(tables))
    shop = load_tables(tables, column={"routing": flag})
    assert shop.jobs[0].route == ((2, 1), (1, 1))
    assert left_out(shop) == ['the routing "B" of "Cap"']


@pytest.mark.parametrize(
    "routes",
    [
        "job,Sequence,Operation,station,time\nShaft,0,10,Lathe,8\nShaft,0,20,Mill,16.5\n"
        "Shaft,1,10,Mill,30\nShaft,1,20,Lathe,3\nCap,0,10,Mill,14",
        "job,Variant,station,time\nShaft,A,Lathe,8\nShaft,A,Mill,16.5\nCap,A,Mill,14\nCap,B,Lathe,9",
    ],
)
def test_the_first_routing_is_used(load_tables, routes):
    shop = load_tables({"routes": routes})
    assert (shop, left_out(shop)[0][:11]) == (SHOP, "the routing")


@pytest.mark.parametrize(
    ("cells", "role"),
    [("OP20 OP10 OP10 OP20", "step"), ("B A A B", "step"), ("STD STD STD ALT", "routing")],
)
def test_text_that_orders_or_divides_the_routes_is_no_description(load_tables, cells, role):
    rows = zip(["Shaft", "Shaft", "Cap", "Cap"], cells.split(), ["Mill", "Lathe"] * 2, strict=True)
    routes = "job,Folio,station,time\n" + "".join(f"{','.join(row)},1\n" for row in rows)
    assert f'--column {role}="Folio"' in said(load_tables({"routes": routes}))


def test_an_order_may_name_its_routing(load_tables):
    routes = "job,routing,station,time\nCap,A,Mill,1\nCap,A,Lathe,1\nCap,B,Lathe,2"
    orders = "job,routing,count\nCap,B,2\nCap,A,1"
    shop = load_tables({"routes": routes, "orders": orders}, fail_on_warning=True)
    assert shop.jobs == (
        ("Cap (routing B)", ((1, 2),), 2),
        ("Cap (routing A)", ((2, 1), (1, 1)), 1),
    )


def test_steps_that_begin_again_are_doubted(load_tables):
    routes = "job,step,station,time\nCap,1,Mill,1\nCap,2,Lathe,1\nCap,1,Lathe,2\nCap,2,Mill,2"
    assert left_out(load_tables({"routes": routes, "orders": None})) == [
        'any second routing of "Cap"'
    ]


def test_hidden_rows_count_until_the_user_says(tmp_path):
    def hide(book):
        book["orders"].row_dimensions[2].hidden = True

    path = as_workbook(tmp_path, hide)
    with pytest.warns(InstanceWarning, match="row 2 is hidden"):
        assert fmsenv.load(path) == SHOP
    assert fmsenv.load(path, setting="hidden_rows=read", fail_on_warning=True) == SHOP
    with pytest.warns(InstanceWarning, match='not made: "Shaft"'):
        assert fmsenv.load(path, setting="hidden_rows=skip").job_count == 3


def test_our_own_results_in_the_folder_are_no_warning(tmp_path):
    folder = as_folder(tmp_path)
    schedule = fmsenv.simulate(SHOP, [0, 0, 1, 1, 1])
    for name in ("plan.csv", "plan.xlsx", "plan.json"):
        show.write_export(schedule, folder / name)
    assert "plan.xlsx" in said(fmsenv.load(folder, fail_on_warning=True), quiet=True)


def test_notices_stay_with_the_instance_and_are_raised_once(tmp_path, recwarn):
    shop = fmsenv.load(as_folder(tmp_path, WIP="job,step\nCap,1"), load_time=1.2345)
    later = pickle.loads(pickle.dumps(fmsenv.load(shop.replace(vehicles=2), copies=1)))
    assert [str(warning.message) for warning in recwarn] == [n.message for n in later.notices]
    assert (len(recwarn), left_out(later)) == (2, ['the file "WIP.csv"'])
    with pytest.raises(InstanceError, match=r"2 warnings.*rounded|2 warnings.*WIP"):
        fmsenv.load(later, fail_on_warning=True)


@pytest.mark.parametrize("title", ["Revision", "Group"])
def test_a_column_that_may_be_an_operation_s_own_drops_no_step(load_tables, title):
    routes = f"job,{title},step,station,time\nCap,A,1,Mill,1\nCap,A,2,Lathe,1\nCap,B,3,Mill,1\n"
    shop = load_tables({"routes": routes + "Cap,B,4,Lathe,1", "orders": None})
    assert (len(shop.jobs[0].route), left_out(shop)) == (4, [f'the column "{title}"'])
