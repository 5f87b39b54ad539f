import csv
import io
import random
from collections import Counter

import pytest

import fmsenv
from fmsenv.errors import printable
from fmsenv.formats.sheets import csv_text, neutralise
from fmsenv.notation.folding import Repeat, fold, length_of
from fmsenv.notation.reading import read_jobs
from fmsenv.notation.writing import as_plan, beginning, spell

AWKWARD = [
    *("A", "A)", "(A", "(A)", "A,A", "3 × A", "3  × A", "3 × (A", "2x4", "4", "0", "×", "x"),
    *('"A"', 'a "b', "=A", "-1", "@A", "'A", "Shaft (long)", "a\u00a0b", "1,200 × A", ")"),
]


def book(counts):
    jobs = [{"name": name, "count": count, "route": [[1, 1]]} for name, count in counts.items()]
    return fmsenv.Instance.from_dict({"travel": [[0, 1], [1, 0]], "jobs": jobs})


def unfold(plan):
    return [j for i in plan for j in ([i] if isinstance(i, str) else i.times * unfold(i.pattern))]


def repetitive(draw, names, depth=2):
    parts = (
        draw.randint(1, 6) * repetitive(draw, names, depth - 1)
        if depth and draw.random() < 0.6
        else [draw.choice(names)]
        for _ in range(draw.randint(1, 4))
    )
    return [job for part in parts for job in part]


def test_the_form():
    sequence = ["G5", "G2", *180 * ["G1", "G4", "G4"], "G3", *7 * ["G2"]]
    assert spell(as_plan(sequence), sequence) == "G5,G2, 180 × (G1,G4,G4), G3, 7 × G2"
    lots = 3 * (9 * ["A"] + ["B"])
    assert spell(as_plan(lots), lots) == "3 × (9 × A, B)"
    assert spell(as_plan(lots[:10]), lots) == "A,A,A,A,A,A,A,A,A,B"


def test_long_patterns_among_100_000_jobs():
    draw = random.Random(0)
    sequence = []
    for length, times in ((7, 1), (613, 80), (5, 1), (3, 9000), (240, 99), (11, 1)):
        sequence += times * draw.choices("ABCDE", k=length)
    plan = fold(sequence)
    assert unfold(plan) == sequence and length_of(plan) == len(sequence) > 99_000
    assert len(spell(plan, "ABCDE")) < 2.5 * (613 + 240 + 30)


def test_a_beginning_counts_what_it_leaves_off():
    plan = ["A", Repeat(9, ["B", "C"]), "D", Repeat(5, ["E"])]
    assert beginning(plan, 3) == (plan[:2], 6)
    assert beginning(plan, 5) == (plan, 0)


@pytest.mark.parametrize("seed", range(300))
def test_awkward_names_come_back(seed):
    draw = random.Random(seed)
    sequence = repetitive(draw, draw.sample(AWKWARD, 4))
    instance = book(dict.fromkeys(AWKWARD, 0) | Counter(sequence))
    plan = fold(sequence)
    assert unfold(plan) == sequence
    assert read_jobs(printable(spell(plan, AWKWARD)), instance, "sequence") == sequence

    cell = io.StringIO()
    csv.writer(cell, lineterminator="").writerow(sequence)
    for as_in_results in (neutralise(cell.getvalue()), csv_text([[cell.getvalue()]])):
        if as_in_results.count('"') == 0 or len(sequence) > 2:
            assert read_jobs(as_in_results, instance, "sequence") == sequence


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("2xA, 2 * B,2 X (A, B) ,1×A", "AABBABABA"),
        ("2*(2x(A),1)", "AABAAB"),
        ("A\n\n B,\n2 x (A\nB)\n", "ABABAB"),
        ("1, 2 x 0", "BAA"),
    ],
)
def test_what_people_type(text, expected):
    assert read_jobs(text, book({"A": 9, "B": 9}), "prefix") == list(expected)


def test_names_need_no_quotes_where_they_are_clear():
    instance = book({"2 x 4": 9, "Pin (long)": 9, "Nut, M8": 1})
    assert read_jobs("2 x (2 x 4, Pin (long))", instance, "prefix") == 2 * ["2 x 4", "Pin (long)"]
    assert read_jobs("Nut, M8\n2 x 2 x 4", instance, "prefix") == ["Nut, M8", "2 x 4", "2 x 4"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A, 2 × (A,B", "character 8: this bracket is never closed"),
        ("A,B)", "character 4: this bracket closes none"),
        ("2 × ()", "empty"),
        ("2 × (A) B", 'expected a comma before "B"'),
        ("0 × A", 'from 1, not "0"'),
        ("1.5 × A", 'from 1, not "1.5"'),
        ("-2 × A", 'from 1, not "-2"'),
        ("1,200 × A", "without commas"),
        ("2 ×", "missing"),
        ("A,,B", "character 3: a job type is missing"),
        ('"A', "never closed"),
        ("A\n2 × (B,a)", 'line 2, character 8: unknown job type "a". Did you mean "A"?'),
        ("A*2", "A repeat looks like"),
        ("10 × A", 'position 10: one "A" too many'),
        ("9" * 5000 + " × A", "more jobs than the order book's 18"),
        ("9 × (" * 20 + "A" + ")" * 20, "more jobs than the order book's 18"),
        ("(" * 5000, "deep"),
        ("(" + "9×A," * 5000, "more jobs"),
        ("9×A," * 5000, "too many"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes(text, message):
    with pytest.raises(fmsenv.InstanceError, match=r"^prefix") as raised:
        read_jobs(text, book({"A": 9, "B": 9}), "prefix")
    assert message in str(raised.value) and len(str(raised.value)) < 200


def test_the_names_that_advance_gives_are_spelled_and_read():
    instance = fmsenv.load("EX11", copies=9, max_jobs=None)
    later = fmsenv.advance(
        fmsenv.simulate(instance, [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4] * 3), 300
    )
    names = [job.name for job in later.jobs for _ in range(job.count)]
    assert sum(" left" in name for name in names) > 3
    assert read_jobs(spell(as_plan(names), names), later, "sequence") == names
