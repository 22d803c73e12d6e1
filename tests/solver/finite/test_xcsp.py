import bz2
import gzip
import itertools
import lzma
import math

import pytest

from solver.finite import InvalidProblem, narrow, read_xcsp, solve

XY = '<var id="x"> -4..4 </var> <var id="y"> -4..4 </var>'
ROW = '<array id="v" size="[4]"> 0..3 </array>'


def instance(variables, constraints, kind="CSP"):
    return (
        f'<instance format="XCSP3" type="{kind}"><variables>{variables}</variables>'
        f"<constraints>{constraints}</constraints></instance>"
    )


@pytest.fixture
def read(tmp_path):
    def from_content(content):
        path = tmp_path / "instance.xml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_xcsp(path)

    return from_content


def quotient(a, b):
    return math.trunc(a / b)


EXPRESSIONS = {
    "eq(neg(x),abs(y))": lambda x, y: -x == abs(y),
    "lt(add(x,y,1),sub(y,x))": lambda x, y: x + y + 1 < y - x,
    "le(mul(x,y,2),sqr(x))": lambda x, y: 2 * x * y <= x * x,
    "eq(div(x,y),-1)": lambda x, y: y != 0 and quotient(x, y) == -1,
    "ne(mod(x,y),-1)": lambda x, y: y != 0 and x - y * quotient(x, y) != -1,
    "or(eq(y,0),ge(div(x,y),2))": lambda x, y: y == 0 or quotient(x, y) >= 2,
    "gt(pow(x,y),0)": lambda x, y: (x != 0 or y >= 0) and math.trunc(x**y) > 0,
    "eq(dist(x,y),3)": lambda x, y: abs(x - y) == 3,
    "gt(max(x,y,1),min(x,2))": lambda x, y: max(x, y, 1) > min(x, 2),
    "eq(max(x,y),add(min(x,y),2))": lambda x, y: abs(x - y) == 2,
    "le(neg(sub(x,y)),2)": lambda x, y: y - x <= 2,
    "eq(add(x,x),add(y,1))": lambda x, y: 2 * x == y + 1,
    "eq(x,y,2)": lambda x, y: x == y == 2,
    "ne(x,y,0)": lambda x, y: len({x, y, 0}) == 3,
    "in(sub(x,y),set(1,-3))": lambda x, y: x - y in (1, -3),
    "in(x,set(y,2))": lambda x, y: x in (y, 2),
    "and(notin(x,set(0,1)),notin(y,set()))": lambda x, y: x not in (0, 1),
    "not(or(lt(x,y),eq(x,0),eq(y,1)))": lambda x, y: not (x < y or x == 0 or y == 1),
    "xor(lt(x,0),lt(y,0),lt(x,y))": lambda x, y: (x < 0) ^ (y < 0) ^ (x < y),
    "iff(lt(x,0),lt(y,0),lt(x,y))": lambda x, y: (x < 0) == (y < 0) == (x < y),
    "imp(gt(x,1),lt(y,0))": lambda x, y: x <= 1 or y < 0,
    "eq(if(lt(x,y),x,neg(y)),1)": lambda x, y: (x if x < y else -y) == 1,
    "eq(add(lt(x,0),lt(y,0)),2)": lambda x, y: x < 0 and y < 0,
    "eq(sub(lt(x,0),lt(y,0)),neg(eq(x,1)))": lambda x, y: (x < 0) - (y < 0) == -(x == 1),
    " gt( x ,\n +2 ) ": lambda x, y: x > 2,
    "lt(x,x)": lambda x, y: False,
    "lt(2,1)": lambda x, y: False,
    "lt(1,2)": lambda x, y: True,
}


@pytest.mark.parametrize("text", EXPRESSIONS)
def test_operators(read, text):
    problem = read(instance(XY, f"<intension>{text}</intension>"))
    pairs = [pair for pair in itertools.product(range(-4, 5), repeat=2) if EXPRESSIONS[text](*pair)]
    assert solve(problem, count=True).solutions == len(pairs)
    if pairs:
        assert narrow(problem).domains == {
            "x": sorted({x for x, _ in pairs}),
            "y": sorted({y for _, y in pairs}),
        }


LESS = "<intension> lt(%0,%1) </intension>"
DIFFER = "<intension> ne(%0,%1) </intension>"
CONSTRAINTS = {
    "<intension><function> lt(v[0],v[3]) </function></intension>": lambda a, b, c, d: a < d,
    "<extension><list> v[1..2] </list><supports> (0,1) ( 2, * )\n(7,7) </supports></extension>": (
        lambda a, b, c, d: (b, c) == (0, 1) or b == 2
    ),
    "<extension><list> v[3] v[0] </list><conflicts>(*,1)(2,3)</conflicts></extension>": (
        lambda a, b, c, d: a != 1 and (d, a) != (2, 3)
    ),
    "<extension><list> v[0] v[1] </list><supports/></extension>": lambda *v: False,
    "<extension><list> v[0] v[1] </list><conflicts> </conflicts></extension>": lambda *v: True,
    "<extension><list> v[0] </list><supports> 0 2..9 </supports></extension>": lambda a, *_: a != 1,
    "<extension><list> v[0] </list><conflicts> 2 </conflicts></extension>": lambda a, *_: a != 2,
    '<extension><list> v[0] v[1] </list><supports id="t"> (0,1)(1,3) </supports></extension>'
    '<extension><list> v[1] v[2] </list><supports as="t"/></extension>': lambda *v: v[:3] == (0, 1, 3),
    "<group><intension> eq(add(%0,%2),%1) </intension><args>v[0..1] 1</args><args>v[2] 1 -2</args></group>": (
        lambda a, b, c, d: a + 1 == b and c == 3
    ),
    "<group><extension><list>%1 %0</list><supports>(0,1)</supports></extension>"
    "<args>v[2..3]</args></group>": (lambda a, b, c, d: (d, c) == (0, 1)),
    f'<block class="a"><block><group>{LESS}<args> v[0] add(v[1],-1) </args></group></block></block>': (
        lambda a, b, c, d: a < b - 1
    ),
    f"<slide><list> v[] </list>{LESS}</slide>": lambda a, b, c, d: a < b < c < d,
    f'<slide><list offset="2" collect="2"> v[] </list>{LESS}</slide>': lambda a, b, c, d: a < b and c < d,
    f'<slide circular="true"><list> v[0..2] </list>{DIFFER}</slide>': lambda a, b, c, d: a != b != c != a,
    f'<slide circular="true"><list offset="2"> v[0..2] </list>{LESS}</slide>': lambda a, b, c, d: c < a < b,
    f"<slide><list> v[0..1] </list><list> v[2..3] </list>{LESS}</slide>": lambda a, b, c, d: a < c and b < d,
    "<allDifferent> v[] </allDifferent>": lambda *v: len(set(v)) == 4,
    "<allDifferent> v[0] add(v[1],1) </allDifferent>": lambda a, b, c, d: a != b + 1,
    "<allDifferent><list> v[] </list><except> 0 </except></allDifferent>": (
        lambda *v: all(v.count(value) < 2 for value in (1, 2, 3))
    ),
    "<allDifferent><matrix> (v[0],v[1]) (v[2],v[3]) </matrix></allDifferent>": (
        lambda a, b, c, d: a != b != d != c != a
    ),
    "<group><allDifferent> %... </allDifferent><args> v[1..3] </args></group>": lambda *v: (
        len(set(v[1:])) == 3
    ),
    "<allEqual> v[1..3] </allEqual>": lambda a, b, c, d: b == c == d,
    "<ordered><list> v[0..2] </list><lengths> 0 2 </lengths><operator> le </operator></ordered>": (
        lambda a, b, c, d: a <= b <= c - 2
    ),
    "<instantiation><list> v[] </list><values> 2x2 * 0 </values></instantiation>": (
        lambda a, b, c, d: (a, b, d) == (2, 2, 0)
    ),
}


@pytest.mark.parametrize("text", CONSTRAINTS)
def test_constraints(read, text):
    rows = [row for row in itertools.product(range(4), repeat=4) if CONSTRAINTS[text](*row)]
    result = solve(read(instance(ROW, text)), count=True)
    assert result.solutions == len(rows)
    assert not rows or tuple(result.solution.values()) in rows


def test_domains_of_variables_and_cells(read):
    variables = """
        <var id="a"> 7 -1..1 3 </var> <var id="b" as="a"/>
        <array id="m" size="[2][3]">
          <domain for="m[0][1..2] m[1][0]"> 1 2 </domain> <domain for="others"> 5 </domain>
        </array>
        <array id="n" size="[3]"> <domain for="n[0] n[2]"> 0..1 </domain> </array>"""
    domains = narrow(read(instance(variables, "<allDifferent> n[] </allDifferent>"))).domains
    assert domains.pop("a") == domains.pop("b") == [-1, 0, 1, 3, 7]
    assert domains.pop("n[0]") == domains.pop("n[2]") == [0, 1]
    assert list(domains) == [f"m[{i}][{j}]" for i in range(2) for j in range(3)]
    assert list(domains.values()) == [[5], [1, 2], [1, 2], [1, 2], [5], [5]]


@pytest.mark.parametrize(
    "constraints",
    [
        "<allDifferent><matrix> m[][] </matrix></allDifferent>",
        "<group><allDifferent>%...</allDifferent>"
        + "".join(f"<args> m[{k}][] </args><args> m[][{k}] </args>" for k in range(4))
        + "</group>",
    ],
)
def test_latin_squares(read, constraints):
    assert (
        solve(read(instance('<array id="m" size="[4][4]"> 1..4 </array>', constraints)), count=True).solutions
        == 576
    )


def test_a_table_larger_than_a_tile(read):
    steps = "".join(f"({k},{(7 * k) % 600})" for k in range(300, 600))
    table = f"<extension><list> v[] </list><supports> {steps} (*,1) </supports></extension>"
    assert (
        solve(read(instance('<array id="v" size="[2]"> 0..599 </array>', table)), count=True).solutions == 899
    )


@pytest.mark.parametrize(
    "save",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: data.decode().encode("utf-16"),
        lambda data: b'\r\n<?xml version="1.0"?>\r\n<!-- note -->' + data,
    ],
)
def test_files_as_they_are_saved(read, save):
    content = instance(XY, "<intension> eq(x,<!-- twice -->add(y,8)) </intension>").encode()
    assert solve(read(save(content))).solution == {"x": 4, "y": -4}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not well-formed XML"),
        ("<svg/>", "not XCSP3"),
        ('<instance><presentation format="XCSP 2.1"/></instance>', "XCSP 2.1"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><instance/>', "entity"),
        (gzip.compress(b"<instance/>")[:-9], "compressed file is damaged"),
        (instance(XY, "", "COP"), "type 'COP' is not supported"),
        (
            instance(XY, "").replace("</instance>", "<objectives/></instance>"),
            "<objectives> is not supported",
        ),
        (instance('<var id="s" type="symbolic"> a b </var>', ""), "type 'symbolic'"),
        (instance('<var id="x"> 0..+infinity </var>', ""), r"id='x'>: '\+infinity' is not an integer"),
        (instance('<var id="x"> 0..99999999999 </var>', ""), "too large"),
        (instance('<var id="x" as="y"/>', ""), "names no earlier element"),
        (instance('<array id="v" size="[9999][9999]"> 0 </array>', ""), "more than 1,000,000 variables"),
        (instance('<var id="x"> 5..3 </var>', ""), "runs backwards"),
        (instance('<var id="x"/>', ""), "lists no values"),
        (instance(XY, '<block id="b"><block as="b"/></block>'), "`as` may name"),
        (instance(XY + XY, ""), "two variables named 'x'"),
        (instance(ROW, "<sum><list> v[] </list></sum>"), "<sum> is not supported"),
        (instance(ROW, '<intension id="c"> eq(v[0],add(v[1],v[2])) </intension>'), "id='c'>: .* 3 variables"),
        (
            instance(ROW, "<extension><list>v[]</list><supports>(0,0,0,0)</supports></extension>"),
            "4 variables",
        ),
        (
            instance(XY, "<extension><list>x y</list><supports>(0,1)(2)</supports></extension>"),
            r"not '\(2\)'",
        ),
        (instance(XY, "<extension><list>x y</list></extension>"), "either <supports> or <conflicts>"),
        (
            instance(ROW, "<allDifferent><list>v[]</list><list>v[]</list></allDifferent>"),
            "more than one <list>",
        ),
        (instance(ROW, "<allDifferent> v[2..4] </allDifferent>"), "outside its array"),
        (instance(ROW, f"<group>{LESS}<args> v[0] </args></group>"), "No argument is given for '%1'"),
        (instance(ROW, f'<slide><list offset="0"> v[] </list>{LESS}</slide>'), "at least 1"),
        (instance(XY, "<instantiation><list>x y</list><values>1</values></instantiation>"), "1 values"),
        (instance(XY, '<intension reifiedBy="y"> lt(x,1) </intension>'), "reifiedBy"),
        (instance(XY, "<intension> lt(x,z) </intension>"), "'z' is not a variable"),
        (instance(XY, "<intension> lt(x,sqrt(y)) </intension>"), "operator 'sqrt' is not supported"),
        (instance(XY, "<intension> lt(x,y,1) </intension>"), "lt cannot take 3 operands"),
        (instance(XY, "<intension> lt(x,y </intension>"), "ends too soon"),
        (instance(XY, "<intension> in(x,y) </intension>"), "second operand of in"),
        (instance(XY, f"<intension> {'not(' * 5000}x{')' * 5000} </intension>"), "nested too deeply"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_what_is_wrong_or_unsupported_is_named(read, content, message):
    with pytest.raises(InvalidProblem, match=message):
        read(content)
