"""Work in progress, what machines are set up for, and the labels of orders."""

import pytest

import fmsenv
from fmsenv import InstanceError
from tests.support.tables import left_out, said

ROUTES = {
    "routes": "job,step,station,time,description\nShaft,10,Lathe,8,Turn\nShaft,20,Mill,16,Slot\n"
    "Shaft,30,Lathe,2,Polish\nCap,10,Mill,14,Face"
}
ORDERS = ROUTES | {"orders": "order,job,count\nA1,Shaft,10\nA2,Cap,3"}
LATHE, MILL = 1, 2


def standing(shop, order="A1"):
    """For each type of the order: its pieces, its steps left, and where it waits."""
    return [(x.count, len(x.route), x.waits_at) for x in shop.jobs if x.order == order]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("quantity,current operation,quantity done", "10,20,4"),
        ("quantity,Next op,Qty completed", "10,0020,4"),
        ("quantity,current step,done", "10,2.0E+01,4"),
        ("quantity,current step,done", "10,２０,4"),
        ("quantity,Operation,Qty done", "10,20,4"),
        ("Menge,Aktueller Vorgang,Gutmenge", "10,Slot,4"),
        ("Quantité,Opération en cours,Quantité réalisée", "10,Op 20,4 pcs"),
        ("Cantidad,Operación actual,Cantidad producida", "10,Mill,4"),
        ("quantity,delivered,current operation,done at operation", "12,2,20 Slot,6"),
        ("quantity,open quantity,current operation,quantity done", "12,10,20,6"),
    ],
)
def test_progress_on_the_order_line(load_tables, header, cells):
    orders = f"order,job,{header}\nA1,Shaft,{cells}\nA2,Cap,3,{'3' * ('open' in header)}"
    shop = load_tables(ROUTES | {"orders": orders}, fail_on_warning=True)
    assert standing(shop) == [(6, 2, LATHE), (4, 1, MILL)]
    assert [(job.name, job.operations) for job in shop.jobs[:2]] == [
        ("Shaft", ("20 Slot", "30 Polish")),
        ("Shaft (past 20)", ("30 Polish",)),
    ]
    assert standing(shop, "A2") == [(3, 1, None)]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("last completed operation", "10", [(10, 2, LATHE)]),
        ("current operation,done", "30,3", [(7, 1, MILL), (3, 0, LATHE)]),
        ("current operation,done", ",3", [(7, 3, None)]),
        ("current operation,waits at", "20,Mill", [(10, 2, MILL)]),
        ("current operation,waits at", "20,L/U", None),
        ("current operation", "finished", [(10, 0, LATHE)]),
    ],
)
def test_where_the_pieces_stand(load_tables, header, cells, expected):
    orders = f"order,job,count,{header}\nA1,Shaft,10,{cells}\nA2,Cap,3"
    shop = load_tables(ROUTES | {"orders": orders}, fail_on_warning=True)
    assert standing(shop) == (expected or [(10, 2, None)])


@pytest.mark.parametrize(
    ("title", "table"),
    [
        ("WIP", "order,operation,quantity done\nA1,10,7\nA1,20,4\nA1,30,0"),
        ("Rückmeldungen", "Auftrag,Vorgang,Gutmenge\nA1,0010,5\nA1,0010,2\nA1,0020,4"),
        ("Work in progress", "job,step,qty\nShaft,20,3\nShaft,30,4"),
        ("progress", "order,op,machine,qty,done\nA1,10,Lathe,10,7\n,20,Mill,10,4"),
    ],
)
def test_progress_as_a_table(load_tables, title, table):
    shop = load_tables(ORDERS | {title: table}, fail_on_warning=True)
    assert standing(shop) == [(3, 3, None), (3, 2, LATHE), (4, 1, MILL)]


def test_progress_on_the_operations_of_each_order(load_tables):
    flat = "order,job,count,step,station,time,qty done\n"
    flat += "A1,Shaft,5,10,Lathe,8,5\nA1,Shaft,5,20,Mill,9,2"
    shop = load_tables({"routes": flat, "orders": None}, sheet="orders=routes")
    assert (standing(shop), left_out(shop)) == ([(3, 1, LATHE), (2, 0, MILL)], [])


def test_an_operation_with_no_booking_is_assumed_aloud(load_tables):
    shop = load_tables(ORDERS | {"WIP": "order,operation,done\nA1,20,4\nB7,10,1"})
    assert standing(shop) == [(6, 3, None), (4, 1, MILL)]
    assert "as many, and no more, are taken to have had 10" in said(shop)
    assert left_out(shop) == ['the progress of the order "B7"']


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"WIP": "order,operation,done\nA1,10,11"}, "WIP.*row 2: .*11, is above .*ordered, 10"),
        ({"WIP": "order,operation,done\nA1,25,1"}, 'WIP.*row 2: .*no operation "25".*"30"'),
        ({"WIP": "order,operation,qty\nA1,20,6\nA1,30,6"}, "12 pieces .* only 10 open"),
        ({"orders": "job,count,current op,done\nCap,3,10,4"}, "orders.*row 2: .*is above"),
        ({"orders": "job,count,current op\nCap,3,20"}, 'orders.*row 2: .*no operation "20"'),
    ],
)
def test_progress_that_cannot_be(load_tables, tables, cause):
    with pytest.raises(InstanceError, match=cause):
        load_tables(ORDERS | tables)


def test_more_finished_than_ordered_is_named(load_tables):
    shop = load_tables({"orders": "job,count,done\nShaft,2,3\nCap,3,"})
    assert (shop.job_count, "row 2: the quantity done, 3, is above" in said(shop)) == (3, True)


SET_UPS = {
    "routes": "job,step,station,time,setup,family\nShaft,1,Lathe,8,5,\nCap,1,Mill,14,7,Red",
    "orders": "order,job,count\nA1,Shaft,1\nA2,Cap,1",
}


@pytest.mark.parametrize(
    "tables",
    [
        {"machines": "machine,set up for\nLathe,Shaft\nMill,red"},
        {"Maschinen": "Maschine,Gerüstet für\nLathe,A1\nMill,Cap"},
        {"Current setup": "machine,family\nLathe,shaft\nMill,RED"},
    ],
)
def test_a_machine_that_is_set_up_needs_no_set_up(load_tables, tables):
    assert len(fmsenv.simulate(load_tables(SET_UPS), [0, 1]).setups) == 2
    shop = load_tables(SET_UPS | tables, fail_on_warning=True)
    assert len(fmsenv.simulate(shop, [0, 1]).setups) == 0


def test_labels_change_no_name_and_merged_lines_keep_every_number(load_tables):
    tables = {"orders": "Order no.,Part,Customer,Qty\nA1,Shaft,Acme,1\nA2,Cap,,3\nA3,Shaft,Bolt,1"}
    shop = load_tables(tables, fail_on_warning=True)
    assert [(job.name, job.order, job.product, job.customer) for job in shop.jobs] == [
        ("Shaft", "A1, A3", "Shaft", "Acme, Bolt"),
        ("Cap", "A2", "Cap", None),
    ]
    assert list(load_tables(tables, setting="merge_orders=no").orders) == ["A1", "A3", "A2"]


@pytest.mark.parametrize(("weight", "is_quiet"), [(2, True), (12.5, False)])
def test_a_bare_weight_is_a_priority_and_that_is_said(load_tables, weight, is_quiet):
    tables = {"orders": f"job,count,due,Weight\nShaft,2,9,{weight}\nCap,3,9,"}
    shop = load_tables(tables)
    assert (shop.jobs[0].weight, "as in kg" in said(shop, is_quiet)) == (weight, True)
    assert "kg" not in str(load_tables(tables, column="weight=Weight").notices)
