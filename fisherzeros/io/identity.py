"""What a file says of its source: the spin, the field and the model. Loading checks the model."""

import json
import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from ..errors import InputError
from ..models.agreement import has_counts
from ..models.catalogue import recognised
from ..models.potts import potts_spin
from ..models.records import OtherModel, model_of, record_of
from ..notes import warning
from ..numeric.precision import exact, rational_text
from ..source import ISING, DensityOfStates, FixedField, Source, Spin, SpinTable, UnstatedSpin

D = TypeVar("D", bound=DensityOfStates)
Fields = Mapping[str, object]

_TABLE = re.compile(r"s=\[(.*)\] pair=\[(.*)\] single=\[(.*)\] moment=\[(.*)\]")


def fields_of(source: Source) -> dict[str, object]:
    return spin_fields(source.spin) | field_fields(source.fixed_field) | model_fields(source.model)


def spin_fields(spin: Spin) -> dict[str, object]:
    """A file that has none of them is of Ising spins."""
    if spin == ISING:
        return {}
    fields: dict[str, object] = {"states": len(spin.states)}
    fields["spin"] = "potts" if spin.are_colours else "other"
    if isinstance(spin, UnstatedSpin) or (spin.are_colours and spin == potts_spin(spin.colours)):
        return fields
    _, _, *values = spin.table
    lists = (" ".join(map(rational_text, numbers)) for numbers in values)  # type: ignore[arg-type]
    return fields | {"spin_table": "s=[{}] pair=[{}] single=[{}] moment=[{}]".format(*lists)}


def field_fields(field: FixedField | None) -> dict[str, object]:
    return {name: rational_text(value) for name, value in field._asdict().items()} if field else {}


def model_fields(model: object) -> dict[str, object]:
    return {"record": record_of(model)} if isinstance(model, Source) else {}


def count_in(fields: Fields, name: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,18}", text := str(fields.get(name))):
        raise InputError(f"its {name} must be a whole number above 0, not {text!r:.40}")
    return int(text)


def spins_in(fields: Fields) -> int | None:
    return None if fields.get("spins") is None else count_in(fields, "spins")


def spin_in(fields: Fields) -> Spin:
    if "states" not in fields:
        return ISING
    potts, are_colours = potts_spin(count_in(fields, "states")), fields["spin"] == "potts"
    if "spin_table" not in fields:
        return potts if are_colours else UnstatedSpin(potts.colours)
    match = _TABLE.fullmatch(str(fields["spin_table"]))
    lists = (
        [[exact(x, "its spin_table") for x in part.split()] for part in match.groups()]
        if match
        else []
    )
    size = 2 if are_colours else potts.colours
    if list(map(len, lists)) != [size, size * size, size, size]:
        raise InputError(f"its spin_table is not that of {potts.colours} states")
    states, pair, single, moment = map(tuple, lists)
    whole_states, whole_moment = tuple(map(int, states)), tuple(map(int, moment))
    return SpinTable(potts.colours, are_colours, whole_states, pair, single, whole_moment).spin()


def field_in(fields: Fields) -> FixedField | None:
    if "fugacity" not in fields:
        return None
    field = FixedField(*(exact(fields[name], f"its {name}") for name in FixedField._fields))
    if not (field.fugacity and 0 <= field.lacking_power < 1):
        raise InputError("its fugacity must not be 0, and its lacking_power must be from 0 to 1")
    return field


def model_in(
    fields: Fields, description: str, agrees: Callable[[Source], bool], notes: list[str]
) -> Source | None:
    """By its record, or in a file that has none by its description; unless the numbers differ."""
    record = fields.get("record")
    record = json.loads(record) if isinstance(record, str) else record
    model = model_of(record, description) if isinstance(record, dict) else recognised(description)
    if model is None or agrees(model):
        return model
    notes.append(
        warning(
            f"its numbers are not those of the {model.description}, which it names; "
            "it is taken as of no known model"
        )
    )
    return None


def identified(table: D, fields: Fields, notes: list[str]) -> D:
    """The table, with all that the fields of its file say of it."""
    description = str(fields.get("model", table.description))
    spin = table.spin if table.spin != ISING else spin_in(fields)  # which its M may have refined
    table = table.replaced(description=description, spin=spin, fixed_field=field_in(fields))
    table.spins = spins_in(fields) or table.spins
    if "model" in fields or "record" in fields:
        table.model = model_in(fields, description, lambda model: has_counts(model, table), notes)
    if table.model is None and spin != ISING:
        table.model = OtherModel(description, table.spins)
    if table.model is not None and not isinstance(table.model, OtherModel):
        table.spin, table.fixed_field = table.model.spin, table.model.fixed_field
    if table.joint is not None and (counts := table.joint.counts) is not None:
        counts.take_after(table)
    return table
