"""The adjoint against finite differences and closed forms."""

import numpy as np
import pytest
from helpers import BLOCK, COOLED, LINEAR, PART, SLAB

import optolife
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.inputs.case.loading import validated_tables
from optolife.inputs.case.parameters import parameters
from optolife.reliability.rates.part_rate import BOLTZMANN_EV
from optolife.studies.advise.sensitivity import fit_sensitivities
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in

# Radiation inside and out, k(T) in silicon and air, a contact, a package, a held face, and parts that read points.
RADIANT = """
format = 1
materials.pcb = { based_on = "pcb", conductivity = [12, 12, 0.3] }
environments.room.ambient = "300 K"
contacts.glue = { between = ["chip", "board"], impedance = "4 K·cm²/W" }

[solids]
shell = { at = [0, 0, 0], size = [16, 8, 7], material = "psf" }
cavity = { at = [1, 1, 1], size = [14, 6, 5], material = "air" }
board = { at = [2, 2, 3], size = [12, 4, 1], material = "pcb" }
chip = { at = [3, 2, 4], size = [3, 4, 1], material = "silicon", power = 0.3 }
other = { at = [10, 2, 4], size = [3, 4, 1], material = "silicon", power = 0.1, theta_jc = 20, theta_jb = 60 }

[boundaries]
outside = { h = 15, emissivity = 0.8 }
held = { faces = ["x+"], temperature = "310 K" }

[parts]
chip.solid = "chip"
chip.fit = 1
chip.reference_temperature = "400 K"
chip.activation_energy = 0.7
chip.refers_to = "junction"
chip.thermal_resistance = 20
other = { solid = "other", fit = 3, reference_temperature = "400 K", activation_energy = 0.4, refers_to = "junction" }
resistor = { position = [8, 3.3], fit = 3, reference_temperature = "400 K", activation_energy = 0.5 }
"""


def solved(path):
    """The sensitivities, and a function that gives dFIT / d ln(value) by central differences on the same grid."""
    case = optolife.load_case(path)
    design, tables = case.designs[0], case.tables["baseline"]
    model = CoupledModel(design, "draft", "pyamg", lambda _: None)
    result = solve_in(model, design, design.environments[0])

    def difference(key, step=0.02):
        (parameter,) = parameters(key, validated_tables(tables, path.parent))
        fits = []
        for factor in np.exp([step, -step]):
            changed = case.design_from("baseline", parameter.set_in(tables, parameter.nominal * factor))
            fits.append(solve_in(model.changed_to(changed), changed, changed.environments[0], refine=False).fit.value)
        return (fits[0] - fits[1]) / (2 * step)

    return fit_sensitivities(model, result), difference, result


def test_every_kind_of_sensitivity_matches_finite_differences_with_radiation(write_case):
    found, difference, result = solved(write_case(RADIANT))
    assert result.thermal.solids["board"].heat_out.radiation > 0.05
    by_adjoint = {
        "solids.chip.power": 0.3 * found.power["chip"],
        "solids.other.power": 0.1 * found.power["other"],
        "materials.air.conductivity": sum(found.material["air"]),
        "materials.psf.conductivity": sum(found.material["psf"]),
        "materials.pcb.conductivity.x": found.material["pcb"][0],
        "materials.pcb.conductivity.z": found.material["pcb"][2],
        "contacts.glue.impedance": found.contact_resistance["glue"],
        "solids.other.theta_jb": found.contact_resistance["other theta_jb"],
        "boundaries.outside.h": found.h["outside"],
    }
    assert by_adjoint == pytest.approx({key: difference(key) for key in by_adjoint}, rel=0.01)


def test_a_lump_matches_its_closed_form(write_case):
    found, _, result = solved(write_case(BLOCK + PART))
    hot, resistance = result.parts["block"].temperature.value, 1 / (20 * 6e-4)
    per_kelvin = result.fit.value * 0.7 / (BOLTZMANN_EV * hot**2)
    assert found.power["block"] == pytest.approx(per_kelvin * resistance, rel=1e-3)
    assert found.h["outside"] == pytest.approx(-per_kelvin * resistance, rel=1e-3)


def test_the_map_adds_up_to_the_sensitivity_to_conductivity(write_case):
    found, _, _ = solved(write_case(RADIANT))
    layout = found.grid.layout
    volumes = np.einsum("i,j,k->ijk", *map(np.diff, layout.planes))[layout.owner != OUTSIDE]
    in_shell = layout.owner[layout.owner != OUTSIDE] == found.grid.solid_names.index("shell")
    assert 0.26 * (found.gain * volumes)[in_shell].sum() == pytest.approx(-sum(found.material["psf"]))


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
@pytest.mark.parametrize(
    ("text", "solid", "boundary"),
    [
        (SLAB.format(h=600).replace('"mount" }', '"mount", power = 0.01 }') + LINEAR, "chip", "below"),
        (COOLED.format(load=0.5, set_point=10, sink="h = 1500"), "tec_hot", "sink"),
    ],
    ids=["laser", "cooler"],
)
def test_heat_that_follows_the_field_is_counted(write_case, text, solid, boundary):
    found, difference, _ = solved(write_case(text + PART.replace('"block"', f'"{solid}"')))
    assert found.h[boundary] == pytest.approx(difference(f"boundaries.{boundary}.h"), rel=0.01)
