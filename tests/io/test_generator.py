"""A result can be traced to the release that wrote it."""

import json
from pathlib import Path

import pytest

import fisherzeros as fz

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/stored"
GENERATOR = f"fisherzeros {fz.__version__}"


@pytest.mark.parametrize(
    "line",
    [
        "polynomial 2x2",
        "polynomial 2x2 --k2 0.3",
        "polynomial 2x2 --joint",
        "polynomial 2x2 --bivariate",
        "zeros 2x2",
        "zeros 2x2 --boundary open --disorder 0.5 --samples 2",
        "lee-yang 2x2 --k 0.3",
        "verify 2x2 --digits 10",
        "derivation 1x2",
        "thermo 2x2 --k 0.3",
        "density 2x2 --bins 4",
        "scaling 8x8 16x16 32x32",
    ],
)
def test_json_ends_with_its_generator(line, cli):
    assert cli(f"{line} --format json").json.popitem() == ("generator", GENERATOR)


@pytest.mark.parametrize(
    ("line", "comment"),
    [
        ("polynomial 2x2 --format mpsolve", "! {}"),
        ("polynomial 2x2 --format pari", r"\\ {}"),
        ("polynomial 2x2 --format mathematica", "(* {} *)"),
        ("polynomial 2x2 --format bfile", "# {}"),
        ("polynomial 2x2 --format latex", "% {}"),
        ("zeros 2x2 --format latex", "% {}"),
        ("scaling 8x8 16x16 32x32 --format latex", "% {}"),
    ],
)
def test_the_last_comment_of_an_export_is_its_generator(line, comment, cli):
    comments = [text for text in cli(line).out.splitlines() if text.startswith(comment[0])]
    assert comments[-1] == comment.format(f"generator: {GENERATOR}")


@pytest.mark.parametrize("kind", ["polynomial", "zeros", "sample_zeros", "sampled"])
def test_a_file_saved_again_states_this_release_alone(kind, tmp_path):
    old = json.loads((STORED / f"{kind}_v1.json").read_text()) | {"generator": "fisherzeros 0.0.1"}
    (path := tmp_path / "saved.json").write_text(json.dumps(old))
    fz.save(fz.load(path), path)
    assert path.read_text().count('"generator"') == 1
    assert json.loads(path.read_text())["generator"] == GENERATOR


@pytest.mark.parametrize(
    "line", ["verify 4x4", "zeros 2x2 --boundary open --disorder 0.5 --samples 2"]
)
def test_a_checkpoint_states_its_generator_and_resumes(line, cli):
    first, resumed = (cli(f"{line} --checkpoint run.json") for _ in range(2))
    assert first.code == resumed.code == 0
    assert json.loads(Path("run.json").read_text()).popitem() == ("generator", GENERATOR)


def test_the_citation_is_of_this_release():
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert [line for line in lines if line.startswith("version:")] == [f"version: {fz.__version__}"]
