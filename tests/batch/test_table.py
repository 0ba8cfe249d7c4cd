from pathlib import Path

import pytest

import fiddlehead as fh
from fiddlehead.batch.each import table
from fiddlehead.errors import unknown

TYPES = {"radius": float, "long_title": str, "c": complex}
PARAMETERS = {name: fh.param().bound(name, kind) for name, kind in TYPES.items()}
PLAIN = 'radius,long_title\n1.5,"Café; ""big"", €2"\n2,\n'


def rows(text, encoding="utf-8"):
    Path("rows.csv").write_bytes(text.encode(encoding))
    found = table.read("rows.csv", PARAMETERS, [], lambda name: unknown("option", name, PARAMETERS))
    return [{each.name: each.value for each in row} for row in found.rows]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((PLAIN.replace("\n", "\r\n"), encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        (PLAIN.replace("\n", "\r"), "utf-8"),
        (f"```csv\n{PLAIN}```\n", "utf-8"),
        ("My dots,\n\n" + PLAIN.replace("\n", ",,\n\n,,\n"), "utf-8"),
        ('Radius;Long title;# notes\n1,5;"Café; ""big"", €2";nice\n2;;\n', "cp1252"),
        ('sep=|\nradius|long-title\n1.5|Café; "big", €2\nradius|long-title\n2', "utf-8"),
        ('\tradius\tlong_title\n0\t1.5\t"Café; ""big"", €2"\n1\t2\t', "utf-16"),
    ],
)
def test_tables_as_they_are_saved(text, encoding):
    assert rows(text, encoding) == [{"radius": "1.5", "long_title": 'Café; "big", €2'}, {"radius": "2"}]


def test_commas_and_line_breaks_inside_cells():
    assert rows("radius\n1,5\n1,250") == [{"radius": "1.5"}, {"radius": "1.250"}]
    assert rows("c;long_title\n-0,8+0,156i;1,5") == [{"c": "-0.8+0.156i", "long_title": "1,5"}]
    assert rows('c,long_title\n"0,5","two\r\n\r\nlines"') == [{"c": "0,5", "long_title": "two\n\nlines"}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "the file is empty"),
        ("radius\n\n", "no rows"),
        ("radios,long_title\n1,a", "line 1: unknown option 'radios'; did you mean 'radius'"),
        ("1,2\n3,4", "line 1: unknown option '1'"),
        ("radius,Radius\n1,2", "two columns are called radius"),
        ("radius,long_title\n\n1,a,b", "line 3: 'b' is under no heading"),
        ('radius,long_title\n1,"a\n2,b', "line 2: its quotes do not pair up"),
        ('radius\n"1,250"', "radius=1,250 has two readings; write 1.2500 or 1250"),
        ("radius;c\n0,5;1\n1.250;1", "line 3: radius=1.250 has two readings"),
        ("radius;c\n1;0,5", r"write 0.5 or the pair \(0,5\)"),
    ],
)
def test_a_doubtful_table_is_refused(text, words):
    with pytest.raises(fh.FiddleheadError, match=f"rows.csv: .*{words}"):
        rows(text)
