"""Where a laser or a cooler has left the range in which its model holds."""

from collections.abc import Iterator

from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability import MeasuredLiv
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.studies.coupling.devices import Devices, Operation

_HOTTEST_PLAUSIBLE_K = 523.15
_COOLER_RANGE_K = 85


def device_warnings(devices: Devices, operation: Operation) -> Iterator[str]:
    for lane in devices.lanes:
        for reason in _outside_models(lane, operation.lasers[lane.name]):
            yield f"Laser '{lane.entry}': {reason}."
    for thermostat in devices.thermostats:
        if operation.coolers[thermostat.name].saturated:
            yield (
                f"Cooler '{thermostat.name}' saturates: it cannot hold {thermostat.set_point - ZERO_CELSIUS:g} °C, "
                f"and runs at its limit of {thermostat.current_limit:g} A. "
                "Near max_current, a lower limit may cool better."
            )
        if abs(operation.coolers[thermostat.name].hot_side - thermostat.rated_hot_side) > _COOLER_RANGE_K:
            yield f"Cooler '{thermostat.name}': its hot side is over {_COOLER_RANGE_K} K from where its ratings hold."


def _outside_models(lane: Lane, point: OperatingPoint) -> Iterator[str]:
    if lane.current_range:
        low, high = lane.current_range
        if not low * (1 - 1e-9) <= point.current <= high * (1 + 1e-9):
            yield f"its current leaves the {low * 1e3:g} to {high * 1e3:g} mA over which its models hold"
    if lane.wearout:
        low, high = lane.wearout.temperature_range
        if not low <= lane.wearout.temperature_for(point.junction, point.current) <= high:
            what = "substrate" if lane.wearout.aged_laser else "junction"
            tested = f"{low - ZERO_CELSIUS:g} to {high - ZERO_CELSIUS:g} °C"
            yield f"its {what} leaves the {tested} over which its wear-out model was tested"
    if lane.wearout and not lane.wearout.current_range[0] <= point.current <= lane.wearout.current_range[1]:
        low, high = (end * 1e3 for end in lane.wearout.current_range)
        yield f"its current leaves the {low:g} to {high:g} mA over which its wear-out model was tested"
    if isinstance(lane.laser.emitter, MeasuredLiv):
        yield from lane.laser.emitter.outside(point.current, point.substrate)
    if point.light == 0:
        yield "it is below threshold and gives no light"
    if point.junction > _HOTTEST_PLAUSIBLE_K:
        yield "its junction passes 250 °C, where no life model holds"
