"""The unit of length of a representation."""

import math
from typing import Any

from OCP import StepBasic
from OCP.STEPConstruct import STEPConstruct_UnitContext

from optolife.errors import InputError
from optolife.inputs.cad.step.kernel.model import Model, damaged, kind_of, members_of, text_of

_UNITS = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "µm": 1e-6, "inch": 0.0254, "foot": 0.3048, "mil": 2.54e-5}
_SPELT_OUT = {"metre": "m", "meter": "m", "centimetre": "cm", "millimetre": "mm", "millimeter": "mm"}


def unit_name(metres: float) -> str:
    return next((name for name, size in _UNITS.items() if math.isclose(size, metres, rel_tol=1e-5)), f"{metres:g} m")


def metres_in(model: Model, representation: Any) -> float:
    context = representation.ContextOfItems()
    units = members_of(context.Units()) if hasattr(context, "Units") else []
    angles = [unit for unit in units if kind_of(unit).endswith("PlaneAngleUnit")]
    if None in units and not angles:
        raise damaged(f"a unit of the shape {model.label(representation)} cannot be read")
    for unit in angles:
        _restate_in_si(model.wholly_sound(unit))
    sizes = {_size(model.wholly_sound(unit)) for unit in units if kind_of(unit).endswith("AndLengthUnit")}
    if len(sizes) != 1:
        count = "several units" if sizes else "no unit"
        raise InputError(
            f"gives {count} of length for the shape {model.label(representation)}. Export it again, in mm."
        )
    return sizes.pop()


def _size(unit: Any) -> float:
    _restate_in_si(unit)
    factors = STEPConstruct_UnitContext()
    factors.ComputeFactors(unit)
    size = factors.LengthFactor() * 1e-3 if factors.LengthDone() else 0.0
    name = text_of(unit.Name()).lower() if isinstance(unit, StepBasic.StepBasic_ConversionBasedUnit) else ""
    if not 1e-12 < size < 1e6 or not math.isclose(_UNITS.get(_SPELT_OUT.get(name, name), size), size, rel_tol=1e-3):
        raise InputError(f"defines its unit '{name}' as {size * 1e3:g} mm. Export it again, in mm.")
    return float(size)


def _restate_in_si(unit: Any) -> None:
    """The kernel passes over a unit that is given in another, as a foot may be in inches."""
    if not isinstance(unit, StepBasic.StepBasic_ConversionBasedUnit):
        return
    measure = unit.ConversionFactor()
    base = measure.UnitComponent().NamedUnit()
    if isinstance(base, StepBasic.StepBasic_ConversionBasedUnit):
        _restate_in_si(base)
        measure.SetValueComponent(measure.ValueComponent() * base.ConversionFactor().ValueComponent())
        measure.SetUnitComponent(base.ConversionFactor().UnitComponent())
