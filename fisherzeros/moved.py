"""Import paths of earlier releases, which programs and pickles still use."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "analysis.lee_yang": "field.lee_yang",
    "cluster": "runtime.cluster",
    "engines.base": "plan",
    "engines.cell": "geometry.cell",
    "execution": "runtime.execution",
    "models.brascamp_kunz.square": "models.brascamp_kunz.model",
    "models.brascamp_kunz.triangular": "models.brascamp_kunz.model",
    "models.closed_forms": "models.brascamp_kunz.closed_forms",
    "models.imaginary_field": "models.brascamp_kunz.imaginary_field",
    "models.onsager": "models.infinite.onsager",
    "models.threefold": "models.brascamp_kunz.model",
    "plot.charts": "plot",
    "plot.looks": "plot.appearance",
    "tabular": "zeros.tabular",
    "variables": "zeros.variables",
    "window": "zeros.window",
}
RENAMED = {"Engine": "Plan", "Plane": "VariableMap"}
RENAMED |= dict.fromkeys(["Threefold", "TriangularBrascampKunz"], "BrascampKunz")


class _Forwarder:
    """Python's importer asks it for a module that has no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        if package == __package__ and path in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, old: ModuleType) -> None:
        new = import_module(f"{__package__}.{MOVED[old.__name__.partition('.')[2]]}")

        def attribute(name: str) -> object:
            return getattr(new, RENAMED.get(name, name))

        vars(old)["__getattr__"] = attribute


def forward_old_paths() -> None:
    sys.meta_path.append(_Forwarder())
