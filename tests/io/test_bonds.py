"""One graph in each form that people save it, against the enumeration of its states."""

from pathlib import Path

import oracles
import pytest

import fisherzeros as fz

BONDS = [(1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 1, 1), (1, 3, -1)]
COUNTS = oracles.graph_counts(BONDS)


def rows(form, bonds=BONDS):
    return "".join(form.format(i=i, j=j, J=coupling) + "\n" for i, j, coupling in bonds)


PLAIN = rows("{i} {j} {J}")
MARKET = "%%MatrixMarket matrix coordinate integer {}\n% a remark\n4 4 {}\n"
FORMS = {
    "sites and bonds first": "4 5\n" + PLAIN,
    "sites first": "4\n" + PLAIN,
    "bonds first": "5\n" + rows("{i}0 {j}0 {J}"),
    "header": "i,j,J\n" + rows("{i},{j},{J}"),
    "capital header": "I J K\n" + PLAIN,
    "header in swapped case": "I J j\n" + PLAIN,
    "header in one case": "i j j\n" + PLAIN,
    "fenced": "```\n" + PLAIN + "```\n",
    "coupling first": "J,i,j\n" + rows("{J},{i},{j}"),
    "coupling first, in a comment": "# J i j\n" + rows("{J} {i} {j}"),
    "pandas": ",weight,source,target\n" + rows("{i}{j},{J},{i},{j}"),
    "a column too many": "i j length J\n" + rows("{i} {j} 0.7 {J}"),
    "title and decimal commas": "Sample 3\n\ni;j;J\n" + rows("{i};{j};{J},0"),
    "title above": "Sample 3\n" + PLAIN,
    "footer": PLAIN + "\nWritten in 3 s\n",
    "remarks": rows("{i} {j} {J} ! a bond"),
    "named sites": "from to J\n" + rows("s{i} s{j} {J}"),
    "named sites, commas": rows("s{i},s{j},{J}"),
    "a named site first": PLAIN.replace("1 2 1", "ghost 2 1").replace("4 1 1", "4 ghost 1")[:-7]
    + "ghost 3 -1\n",
    "fields of 0": rows("{i} {i} 0", BONDS[:4]) + PLAIN,
    "networkx": rows("{i} {j} {{'weight': {J}}}"),
    "networkx grid": rows("(0, {i}) (0, {j}) {{'weight': np.float64({J}.0), 'c': 'red'}}"),
    "MatrixMarket": MARKET.format("symmetric", 5) + PLAIN,
    "MatrixMarket both ways": MARKET.format("general", 10) + PLAIN + rows("{j} {i} {J}"),
    "DIMACS": "c a square\np edge 4 5\n" + rows("e {i} {j} {J}"),
    "matrix": "0 1 -1 1\n1 0 1 0\n-1 1 0 1\n1 0 1 0\n",
    "matrix with its size": "4\n0 1 -1 1\n1 0 1 0\n-1 1 0 1\n1 0 1 0\n",
    "upper triangle": "0 1 -1 1\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
    "lower triangle": "0\n1 0\n-1 1 0\n1 0 1 0\n",
    "bare triangle": "1 -1 1\n1 0\n1\n",
}


@pytest.fixture
def load(tmp_path):
    def read(content, **options):
        (tmp_path / "b").write_text(content)
        return fz.load(tmp_path / "b", values="bonds", **options)

    return read


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_counts(name, load):
    assert load(FORMS[name]).polynomial().counts == COUNTS


@pytest.mark.parametrize("start", ["", "5 5\n", "p edge 5 5\n"])
def test_bonds_without_couplings(start, load):
    ring = [(k, k % 5 + 1, 1) for k in range(1, 6)]
    content = start + rows("e {i} {j}" if "p" in start else "{i} {j}", ring)
    assert load(content).polynomial().counts == {-5: 2, -1: 20, 3: 10}


def test_sites_that_only_the_first_line_counts_are_free_spins(load):
    assert load("6 5\n" + PLAIN).polynomial().counts == {e: 4 * g for e, g in COUNTS.items()}
    assert load("4 5\n" + rows("{i} {j}")).spins == 4


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("i,j,J\n" + rows("{i},{j},{J}").replace("-1", "#N/A"), "line 6: the coupling '#N/A'"),
        (PLAIN.replace("-1", "#N/A"), "line 5: the coupling '#N/A'"),
        (rows("{i},{j},{J}").replace("1,2,1", "1,2,#DIV/0!"), "line 1: the coupling"),
        (rows("{i},{j},{J}").replace("-1", ""), "line 5: the coupling is missing"),
        (PLAIN.replace(" -1", ""), "line 5: the coupling is missing"),
        ("i,j,J\n" + rows("{i},{j},"), "line 2: the coupling is missing"),
        (rows("{i},{j},{J}").replace("2,3", "2,"), "line 2: a site is missing"),
        (PLAIN + "2 2 0.5\n", "line 6: site '2' has a field"),
        ("4 6\n" + PLAIN, "truncated"),
        ("3 5\n" + PLAIN, "join 4 sites"),
        ("4 3\n1 2\n2 3\n1 4\n", "line 1 may count"),
        ("0 1 -1 1\n2 0 1 0\n0 0 0 1\n0 0 0 0\n", "symmetric or triangular"),
        (rows("{i} {j} {{'length': 2}}"), "named weight"),
        (rows("{i} {j} {J} 7"), "head those three"),
    ],
    ids=range(14),
)
def test_what_is_wrong_or_ambiguous_is_refused(content, cause, load):
    with pytest.raises(fz.InputError, match=cause):
        load(content)


@pytest.mark.parametrize("name", ["header", "coupling first", "networkx", "MatrixMarket", "DIMACS"])
def test_a_graph_is_never_taken_for_a_table(name, cli):
    Path("b").write_text(FORMS[name])
    assert "give --values bonds" in cli("polynomial b").err
