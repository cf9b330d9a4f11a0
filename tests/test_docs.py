"""The examples in the README, the docs and scripts/ run."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import fisherzeros as fz

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", re.DOTALL)


def script(name, *arguments, **options):
    command = [sys.executable, ROOT / "scripts" / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(p, id=p.name, marks=pytest.mark.slow if p.name == "critical.md" else ())
        for p in PAGES
        if "```python" in p.read_text()
    ],
)
def test_python_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for block, shown in EXAMPLE.findall(page.read_text()):
        exec(block, namespace)
        printed = capsys.readouterr().out
        assert not shown or printed == shown
    assert "fz" in namespace


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_map_of_equations_names_real_functions():
    names = re.findall(
        r"`((?:models|analysis|algebra|engines)[\w.]*):([\w.]+)`",
        (ROOT / "docs/equations.md").read_text(),
    )
    assert len(names) > 20
    for module, path in names:
        found = import_module(f"fisherzeros.{module}")
        for name in path.split("."):
            found = getattr(found, name)


def test_the_public_names_exist_and_are_documented():
    manual = (ROOT / "docs/api.md").read_text()
    for name in set(fz.__all__) - {"__version__"}:
        assert getattr(fz, name).__doc__ and name in manual


def test_a_users_own_model_needs_no_edit_to_the_package(tmp_path):
    source = re.search(r"```python\n(.*?)```", (ROOT / "docs/contributing.md").read_text(), re.S)[1]
    assert len(source.splitlines()) < 30
    exec(source, namespace := {})
    ring, k = namespace["Ring"](9), 0.4
    assert fz.verify(ring, 100).passed
    zeros = fz.find_zeros(ring, variable="v", method="numeric")
    assert np.allclose(zeros.to_numpy() ** 9, -1) and len(zeros) == 8
    log_z = np.log((2 * np.cosh(k)) ** 9 + (2 * np.sinh(k)) ** 9) / 9
    assert float(fz.thermodynamics(ring, k).log_z) == pytest.approx(log_z)
    fz.save(ring, tmp_path / "ring.json")
    assert fz.load(tmp_path / "ring.json") == ring.polynomial()
    dots, *curves = (line.get_xydata() @ [1, 1j] for line in fz.plot.zeros(ring).lines)
    assert len(dots) == 8 and all(np.nanmin(abs(np.concatenate(curves) - u)) < 0.1 for u in dots)


def test_example_scripts(tmp_path):
    assert "agree with the closed form" in script("verify_zeros.py", "6x6")
    script("export_coefficients.py", "4x4", cwd=tmp_path)
    assert fz.load(tmp_path / "exports/z4x4.pol") == fz.BrascampKunz(4, 4).polynomial()


@pytest.mark.slow
def test_a_real_simulation_gives_the_critical_point():
    lines = re.findall(r"= (\S+) \+/- (\S+)  \(exactly (\S+)\)", script("simulate.py"))
    assert len(lines) == 2
    assert all(
        abs(float(x) - float(true)) < float(error) < 0.15 * float(true) for x, error, true in lines
    )


@pytest.mark.slow
def test_figures_rebuild_to_the_same_bytes(tmp_path):
    for folder in "ab":
        script("make_figures.py", "lattice", "density", "--directory", tmp_path / folder)
    first, second = ([p.read_bytes() for p in sorted((tmp_path / f).iterdir())] for f in "ab")
    assert len(first) == 4 and first == second


@pytest.mark.slow
def test_the_benchmark_says_when_a_peer_is_missing():
    report = script("benchmark.py", "peers", "--quick", env={"PATH": ""})
    assert (
        "missing: gp is not installed" in report and "missing: mpsolve is not installed" in report
    )
    assert "failed" not in report


def test_the_reference_lists_each_public_name_once():
    listed = re.findall(r"`(fz\.[\w.]+)`", (ROOT / "docs/reference.md").read_text())
    modules = {"fz": fz, "fz.plot": fz.plot, "fz.density": fz.density, "fz.loci": fz.loci}
    names = [(prefix, m, name) for prefix, m in modules.items() for name in m.__all__]
    assert sorted(listed) == sorted(
        f"{p}.{name}" for p, m, name in names if callable(getattr(m, name))
    )


def test_the_readme_shows_the_main_jobs_output(cli):
    assert cli("verify 32x32 --digits 300").out in (ROOT / "README.md").read_text()


@pytest.mark.slow
def test_the_notebook_is_the_tutorial_and_shows_its_figure(tmp_path):
    nbclient = pytest.importorskip("nbclient", reason="the dev extra is not installed")
    nbformat = import_module("nbformat")
    notebook = nbformat.read(ROOT / "docs/paper.ipynb", 4)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert code == [b.strip() for b, _ in EXAMPLE.findall((ROOT / "docs/paper.md").read_text())]
    notebook.cells += map(nbformat.v4.new_code_cell, ["fz.plot.zeros(model)", "first"])
    nbclient.execute(notebook, cwd=tmp_path)
    kinds = [k for c in notebook.cells for o in c.get("outputs", ()) for k in o.get("data", ())]
    assert kinds.count("image/png") == 2 and kinds.count("text/html") == 1
