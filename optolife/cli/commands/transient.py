"""The `transient` command."""

from optolife.cli import session


def transient(
    case: session.CaseArgument,
    accuracy: session.AccuracyOption = "normal",
    memory: session.MemoryOption = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: session.StrictOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """Follow temperatures in time: warm-up, power steps and thermal impedance."""
    import optolife
    from optolife.outputs.transient.terminal import print_transient

    output = session.Output(case, out, as_json, kelvin, pictures)
    results = session.present(
        lambda progress: optolife.transient(case, accuracy, progress),
        print_transient,
        output,
        memory,
    )
    missed = [f"{result.label}: {miss}" for result in results.results for miss in result.missed]
    session.conclude(results.unsolved, missed, strict)
