"""Tables and the notes under them, as Markdown or LaTeX. Users' names stay text."""

import re
from collections.abc import Sequence

Table = Sequence[Sequence[str]]  # the header first. All columns but the first align to the right

_IN_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"±": r"$\pm$", '"': "''"}
    | {sign: f"{{{sign}}}" for sign in "[*"}  # or a row's end would take them as its own
)


def as_markdown(tables: Sequence[Table], notes: Sequence[str]) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*_|<>\[\]&~$#])", r"\\\1", text)

    def lines(table: Table) -> str:
        header, *body = ([*map(escaped, row)] for row in table)
        rule = [":--", *["--:"] * (len(header) - 1)]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))

    return "\n\n".join([*map(lines, tables), *map(escaped, notes)]) + "\n"


def as_latex(tables: Sequence[Table], notes: Sequence[str]) -> str:
    """Plain `tabular` environments, which need no package."""

    def escaped(text: str) -> str:
        return re.sub(r"^-(?=\d)", "$-$", text.translate(_IN_LATEX))

    def lines(table: Table) -> str:
        header, *body = (" & ".join(map(escaped, row)) + r" \\" for row in table)
        begin = rf"\begin{{tabular}}{{l{'r' * (len(table[0]) - 1)}}}"
        return "\n".join([begin, r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"])

    return "\n\n".join([*map(lines, tables), *map(escaped, notes)]) + "\n"
