"""A row's heat load, from whatever it gives: a CP, a duty, or a flow and the heat that it holds."""

from __future__ import annotations

import math

import attrs

from henforge._applications.importing.entries import Numbers
from henforge._applications.importing.meanings import FLOWS, MEANINGS
from henforge._applications.importing.tables import View
from henforge._applications.importing.units import Quantity

AGREEMENT = 0.01
"""How far two statements of one duty may differ, since tables round their numbers."""

_FLOW_FOR = {
    Quantity.SPECIFIC_HEAT: "mass_flow",
    Quantity.SPECIFIC_ENTHALPY: "mass_flow",
    Quantity.MOLAR_HEAT: "molar_flow",
    Quantity.MOLAR_ENTHALPY: "molar_flow",
    Quantity.VOLUMETRIC_HEAT: "volume_flow",
}
_TO_MASS = {"molar_flow": "molar_mass", "volume_flow": "density"}


class LoadError(Exception):
    """What a row says of its load does not add up. `meaning` is the column to point at."""

    def __init__(self, meaning: str, cause: str) -> None:
        super().__init__(cause)
        self.meaning = meaning


@attrs.frozen
class Heat:
    """The numbers of one row that bear on its load, by their columns' meanings."""

    given: Numbers
    view: View

    def total(self, meaning: str) -> float | None:
        """A column's number for the whole flow: kW from kJ/kg, or kW/K from kJ/kmolK."""
        if meaning not in self.given:
            return None
        flow = self._flow_for(meaning)
        amount = 1.0 if flow is None else self.flow(flow)
        return None if amount is None else amount * self.given[meaning]

    def flow(self, wanted: str) -> float | None:
        """The flow by mass, moles or volume, converted if the row gives what that takes."""
        if wanted in self.given:
            return self.given[wanted]
        for flow in FLOWS:
            if flow in self.given and self._kilograms(flow) and self._kilograms(wanted):
                return self.given[flow] * self._kilograms(flow) / self._kilograms(wanted)
        return None

    def content(self, span: float) -> dict[str, float]:
        """The kWh that a "kg" and an "m3" of a utility give or take, where they are known."""
        content = {}
        for amount, flow in (("kg", "mass_flow"), ("m3", "volume_flow")):
            properties = {key: value for key, value in self.given.items() if key not in FLOWS}
            one = Heat(properties | {flow: 1.0}, self.view)
            heat = abs(one.total("latent_heat") or 0.0) or abs(one.change() or 0.0)
            if heat := heat or (one.total("specific_heat") or 0.0) * span:
                content[amount] = heat / 3600
        return content

    def change(self) -> float | None:
        """The enthalpy at the target less that at the supply, in kW."""
        start, end = self.total("supply_enthalpy"), self.total("target_enthalpy")
        return None if start is None or end is None else end - start

    def load(self, span: float, prefer: str | None) -> Numbers:
        """The duty, and the CP if there is one, once all that the row says agrees. May be empty."""
        for key in (*FLOWS, "cp", "specific_heat", "density", "molar_mass"):
            if self.given.get(key, 0.0) < 0:
                raise LoadError(key, f"the {MEANINGS[key].label} is negative. Drop the sign")
        totals = {key: self.total(key) for key in ("cp", "specific_heat", "duty", "latent_heat")}
        known = {k: abs(v) for k, v in totals.items() if v or (v == 0 and k != "latent_heat")}
        if (change := self.change()) is not None:
            known["target_enthalpy"] = abs(change)
        cps = {key: known.pop(key) for key in ("cp", "specific_heat") if key in known}
        if span and cps.get("specific_heat") and "latent_heat" in known:
            cause = "has a latent heat and a change of temperature. Give each its own row"
            raise LoadError("latent_heat", cause)
        if "duty" not in known and "latent_heat" not in known:
            self.refuse_unconverted("latent_heat")
        duties = {key: cp * span for key, cp in cps.items() if span} | known
        # Sheets fill the cell that does not apply with a zero.
        duties = {key: duty for key, duty in duties.items() if duty or key != "cp"} or duties
        if not duties:
            if any(cps.values()):
                cause = "supply equals target, so a CP gives no heat. Give its duty instead"
                raise LoadError("target", cause)
            self.refuse_unconverted("specific_heat")
            return {"duty": 0.0} if cps else {}
        if prefer is not None and duties.get(prefer):
            duties = {prefer: duties[prefer]}
        (first, duty), *others = duties.items()
        for other, claimed in others:
            if not math.isclose(duty, claimed, rel_tol=AGREEMENT):
                one, two = self.view[first].title, self.view[other].title
                raise LoadError(
                    other,
                    f"“{one}” makes the duty {duty:.6g} kW over {span:.6g} K, which contradicts "
                    f"the {claimed:.6g} kW from “{two}”. Correct one, or give a phase change its "
                    "own row. If one column is right wherever they differ, name it in "
                    f"--set table.prefer=COLUMN, as {first} or {other}",
                )
        return {"duty": duty} | ({"cp": cps[first]} if first in cps else {})

    def refuse_unconverted(self, meaning: str) -> None:
        """A heat per kg, say, is of no use beside a flow in m³/h and no density."""
        wanted = self._flow_for(meaning) if self.given.get(meaning) else None
        flow = next((flow for flow in FLOWS if flow in self.given), None)
        if wanted and flow and self.flow(wanted) is None:
            lacking = [
                MEANINGS[_TO_MASS[f]].label for f in (flow, wanted) if not self._kilograms(f)
            ]
            raise LoadError(
                meaning,
                f"“{self.view[flow].title}” and “{self.view[meaning].title}” give a load only with "
                f"the {' and the '.join(lacking)}. Give that in a column, with its unit",
            )

    def _flow_for(self, meaning: str) -> str | None:
        quantity = self.view[meaning].quantity
        return _FLOW_FOR.get(quantity) if quantity else None

    def _kilograms(self, flow: str) -> float:
        """The mass of a kmol or of an m³; 0 if it is not known."""
        return self.given.get(_TO_MASS[flow], 0.0) if flow in _TO_MASS else 1.0
