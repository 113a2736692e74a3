"""Cases that are built from a STEP assembly."""

import pytest
from design_files.step_writer import Part, box, cut, cylinder, write_step
from small_design import COOLING, OUTLINE, WHOLE, board_text, bodies

import optolife
from optolife.errors import InputError

pytestmark = pytest.mark.usefixtures("design_folder")


@pytest.fixture
def design(write_case):
    return lambda text=WHOLE: optolife.load_case(write_case(text)).designs[0]


def joints(design):
    return {frozenset(own[:2]): own for own in design.from_files.touching}


def test_the_joints_of_an_untidy_assembly(design):
    found = design()
    areas = {" ".join(sorted(pair)): own.area * 1e6 for pair, own in joints(found).items()}
    expected = {"fin shell": 10, "board shell": 12, "pad shell": 9, "U1 pad": 9, "U1 board": 16, "R1 board": 0.5}
    assert areas == pytest.approx(expected, rel=1e-4)
    assert joints(found)[frozenset(("fin", "shell"))].gap == pytest.approx(4e-6)
    resistances = {
        " ".join(sorted(pair)): own.contact and own.contact.resistance for pair, own in joints(found).items()
    }
    in_usual_units = {pair: own and round(own * 1e4, 6) for pair, own in resistances.items()}
    of_parts = {"U1 board": None, "R1 board": None}
    assert in_usual_units == {"fin shell": 3.5, "board shell": 10, "pad shell": 0.8, "U1 pad": 0.8, **of_parts}
    (overlap,) = found.from_files.overlaps
    assert overlap == ("pad", "U1", pytest.approx(1.8e-9), pytest.approx(0.2e-3), True)
    assert {"inside_air", "shell"} < (names := {solid.name for solid in found.problem.solids})
    assert not any(name.startswith(("screw", "PCB")) for name in names)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"*" = "aluminium"', 'shell = "aluminium"', "no material: fin"),
        ('"*" = "aluminium"', '"*" = "aluminum alloy"', "aluminium"),
        ('replaces = "PCB"', 'replaces = "pcb1"', "no assembly has one body 'pcb1'"),
        ('replaces = "PCB"', 'replaces = "fin"', "outline differs"),
        ('replaces = "PCB"', "plating = 0.02", "no place yet"),
        ('replaces = "PCB"', 'replaces = "PCB"\nboards.board.top = "z-"', 'It does with top = "z\\+"'),
        ('replaces = "PCB"', 'replaces = "PCB"\nboards.board.thickness = 1.6', "1.6 mm thick"),
        ('soft = ["pad"]', "bodies.PCB.power = 1", "replaced by a board"),
    ],
)
def test_what_is_refused(design, old, new, message):
    with pytest.raises(InputError, match=message):
        design(WHOLE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('soft = ["pad"]', "air = true", "'U1' into 'pad' by 0.2 mm"),
        ('soft = ["pad"]', 'soft = ["pad", "gasket*"]', "match no body: 'gasket*' in soft"),
        ('soft = ["pad"]', 'soft = ["pad"]\nassemblies.module.known = ["shell", "PCB", "pad", "latch"]', "Gone: latch"),
        ('soft = ["pad"]', 'soft = ["pad"]\nassemblies.module.known = ["shell", "PCB", "pad"]', "New: fin, screw"),
    ],
)
def test_what_is_warned_of(design, old, new, message):
    assert message in " ".join(design(WHOLE.replace(old, new)).warnings)


@pytest.mark.slow
def test_a_new_revision_keeps_the_users_values_and_names_a_loose_heated_body(design, design_folder):
    text = WHOLE + "assemblies.module.bodies.fin.power = 0.1\n"
    assert "no path out" not in " ".join(design(text).warnings)
    loose = Part("fin", box((2, 4, 3.5), (2, 2, 1)))
    write_step(design_folder / "module.step", [loose, *(own for own in bodies()[:3])], unit="inch")
    revised = design(text)
    (fin,) = (solid for solid in revised.problem.solids if solid.name == "fin")
    assert (fin.power, fin.volume) == pytest.approx((0.1, 4e-9))
    assert "only air and radiation cool them: fin." in " ".join(revised.warnings)


@pytest.mark.slow
def test_a_symmetric_board_must_be_told_which_way_round_it_lies(design, design_folder):
    plain = [*OUTLINE[:3], OUTLINE[-1]]
    (design_folder / "board.kicad_pcb").write_text(board_text(plain), encoding="utf-8")
    write_step(design_folder / "module.step", bodies(plain))
    with pytest.raises(InputError, match="in 4 ways"):
        design()
    assert frozenset(("U1", "pad")) in joints(design(WHOLE + 'boards.board.top = "z+"\nboards.board.right = "x+"\n'))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_tilting_the_whole_assembly_changes_no_temperature(write_case):
    upright, tilted = (
        optolife.run(write_case(WHOLE + more), accuracy="draft")["baseline", "room"].thermal.solids["U1"].mean
        for more in ("", "assemblies.module.rotate = { axis = [1, 2, 3], angle = 25 }\n")
    )
    assert tilted.value == pytest.approx(upright.value, abs=upright.error)


@pytest.mark.slow
def test_a_pin_with_microns_of_play_in_its_bore_conducts_as_one_that_fits(write_case, design_folder):
    sleeve = cut(cylinder((0, 0, 0), (0, 0, 1), 3, 4), cylinder((0, 0, 0), (0, 0, 1), 1, 4))
    write_step(
        design_folder / "pin.step", [Part("sleeve", sleeve), Part("pin", cylinder((0, 0, 0), (0, 0, 1), 0.996, 4))]
    )
    text = f"""format = 1
materials.poor.conductivity = 2
assemblies.a = {{ file = "pin.step", materials."*" = "poor", bodies.pin.power = 0.1 }}
{COOLING}boundaries.outside.faces = ["x-", "x+", "y-", "y+"]
"""
    mean = optolife.run(write_case(text), accuracy="draft")["baseline", "room"].thermal.solids["pin"].mean
    per_length = 0.1 / 4e-3 / (2 * 3.14159265)
    assert mean.value - 300 == pytest.approx(per_length * (1 / (50 * 3e-3) + (1.0986123 + 0.25) / 2), rel=0.005)
