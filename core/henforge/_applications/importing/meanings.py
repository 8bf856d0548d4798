"""What a column or a labelled value can hold, and the English words for it."""

from __future__ import annotations

import attrs

from henforge._applications.importing.units import Quantity


@attrs.frozen
class Meaning:
    """What a column can hold. Its title has one of `words`, perhaps among some `fillers`.

    Both are regular expressions over squashed titles, parted by spaces. Text has no quantity.
    """

    label: str
    words: str
    quantity: Quantity | None = None
    fillers: str = ""
    also: tuple[Quantity, ...] = ()
    """What else its unit may show it to measure, such as heat per mole."""


_TEMPERATURE = "temperatures? temperatur temp t stream utility process spec"
_ENTHALPY = "specific mass molar flow"
_ON_ANY_BASIS = (Quantity.SPECIFIC_ENTHALPY, Quantity.MOLAR_ENTHALPY)
GRAVITY = "sg|sp(?:ec(?:ific)?)?gr(?:avity)?|rel(?:ative)?density"
_COST = "hx hex heatexchanger exchanger unit cost costs capital annual law of"

MEANINGS = {
    "name": Meaning(
        "name",
        "names? streams? utility utilities description tag id label service number nr no # item "
        "fluid designation",
        fillers="process hot cold",
    ),
    "kind": Meaning(
        "kind",
        "type kind category class designation hotcold hotorcold coldhot hc horc",
        fillers="stream utility",
    ),
    "period": Meaning(
        "period",
        "periods? season scenario case mode campaign oc op(?:erating)?(?:point|condition|state)",
        fillers="operating operation name id no",
    ),
    "include": Meaning(
        "row is used",
        "included? incl active use used enabled? onoff inuse inservice selected consider status",
        fillers="is stream row in (?:the)?(?:analysis|study|model|pinch) yn yesno",
    ),
    "exclude": Meaning(
        "row is left out",
        "excluded? inactive disabled? skip ignored? omit outofservice",
        fillers="is stream row yn yesno",
    ),
    "utility": Meaning("row is a utility", "isutility utilityyn utilityflag"),
    "tags": Meaning("tags", "tags"),
    "supply": Meaning(
        "supply temperature",
        "supply sup inlet input in initial start source from before entry ts ti t1 tsupp",
        Quantity.TEMPERATURE,
        _TEMPERATURE,
    ),
    "target": Meaning(
        "target temperature",
        "target targ tar tgt outlet output out final end exit return after to tt tf t2",
        Quantity.TEMPERATURE,
        _TEMPERATURE,
    ),
    "temperature": Meaning(
        "temperature",
        "temperature temp t tsat",
        Quantity.TEMPERATURE,
        "stream utility saturation sat level",
    ),
    "cp": Meaning(
        "heat capacity flow",
        "[mfw]?cp mdotcp mxcp mc heatcapacity capacityflow capacityrate f c w",
        Quantity.CAPACITY_FLOW,
        "flow rate stream heat total",
    ),
    "duty": Meaning(
        "duty",
        "duty load q dh deltah enthalpy heatflow heat power",
        Quantity.POWER,
        "change flow rate stream total thermal delta dot cumulative cum",
    ),
    "mass_flow": Meaning(
        "mass flow",
        "massflows? massrate flow throughput mdot m f w",
        Quantity.MASS_FLOW,
        "rate stream total",
    ),
    "molar_flow": Meaning(
        "molar flow", "mol(?:ar|e)?(?:flows?|rate) ndot", Quantity.MOLAR_FLOW, "rate stream total"
    ),
    "volume_flow": Meaning(
        "volume flow", "vol(?:ume|umetric)?(?:flows?|rate) vdot", Quantity.VOLUME_FLOW, "rate"
    ),
    "specific_heat": Meaning(
        "specific heat",
        "specificheat specheat spheat molarheat cp heatcapacity c",
        Quantity.SPECIFIC_HEAT,
        "capacity mass molar volumetric average avg mean",
        (Quantity.MOLAR_HEAT, Quantity.VOLUMETRIC_HEAT),
    ),
    "latent_heat": Meaning(
        "heat per mass",
        "latent specificenthalpy enthalpy dh deltah hvap hfg vapori[sz]ation condensation λ",
        Quantity.SPECIFIC_ENTHALPY,
        "heat of change vap mass molar",
        (Quantity.MOLAR_ENTHALPY,),
    ),
    "supply_enthalpy": Meaning(
        "enthalpy at the supply",
        "(?:in|inlet|input|supply)(?:specific|mass|molar)?(?:enthalpy|heatflow) "
        "(?:enthalpy|heatflow|h)(?:in|inlet|supply)",
        Quantity.POWER,
        _ENTHALPY,
        _ON_ANY_BASIS,
    ),
    "target_enthalpy": Meaning(
        "enthalpy at the target",
        "(?:out|outlet|output|target)(?:specific|mass|molar)?(?:enthalpy|heatflow) "
        "(?:enthalpy|heatflow|h)(?:out|outlet|target)",
        Quantity.POWER,
        _ENTHALPY,
        _ON_ANY_BASIS,
    ),
    "density": Meaning(
        "density", f"density rho ρ {GRAVITY}", Quantity.DENSITY, "mass liquid average mean"
    ),
    "molar_mass": Meaning(
        "molar mass", "molarmass mol(?:ecular|ar)?(?:weight|wt) averagemw", Quantity.MOLAR_MASS
    ),
    "fouling": Meaning(
        "fouling resistance",
        "fouling dirt rf rd",
        Quantity.FOULING,
        "factor resistance allowance coefficient",
        (Quantity.COEFFICIENT,),
    ),
    "h": Meaning(
        "film coefficient",
        "h htc film heattransfer alpha α",
        Quantity.COEFFICIENT,
        "coefficients? coeff? value stream utility",
    ),
    "dt_contribution": Meaning(
        "approach contribution",
        "(?:d|delta)?t(?:min)?cont(?:rib(?:ution)?)? contribution (?:d|delta)tmin2",
        Quantity.DIFFERENCE,
        "approach temperature temp dt dtmin",
    ),
    "price": Meaning(
        "price",
        "price costs? tariff",
        Quantity.PRICE,
        "stream utility unit energy annual operating",
    ),
    "limit": Meaning(
        "limit", "limit max(?:imum)?(?:load|duty) availability available", Quantity.POWER, "utility"
    ),
    "emission_factor": Meaning(
        "emission factor", "emissions? co2e? carbon", Quantity.EMISSION, "factor intensity"
    ),
    "duration": Meaning(
        "duration",
        "duration hours weight share dop length days months fraction",
        Quantity.TIME,
        "period operating annual of per year time",
    ),
    "soft": Meaning("soft target", "soft", fillers="stream target"),
    "forbidden": Meaning("forbidden matches", "forbidden", fillers="match(?:es)? with"),
    "required": Meaning("required matches", "(?:required|compulsory|mandatory)match(?:es)?"),
    "fixed": Meaning(
        "fixed cost of a unit",
        "fixed (?:hx|hex|exchanger)unitcost installation",
        Quantity.MONEY,
        f"{_COST} charge",
    ),
    "area_coefficient": Meaning(
        "area cost coefficient",
        "area(?:cost)?coeff?(?:icient)? areacost variablecost costperarea",
        Quantity.AREA_PRICE,
        _COST,
    ),
    "area_exponent": Meaning("area exponent", "exponent exp", Quantity.NUMBER, f"{_COST} area a"),
    "annualisation": Meaning(
        "annualisation factor",
        "annuali[sz]ation annuali[sz]ing annuity capitalrecovery crf",
        Quantity.NUMBER,
        "factor",
    ),
    "interest_rate": Meaning("interest rate", "interest discount", Quantity.NUMBER, "rate of"),
    "lifetime": Meaning(
        "lifetime", "lifetime life", Quantity.TIME, "plant project service serv equipment"
    ),
}
"""In order of preference: a title with two meanings takes the first that fits its unit."""

FLOWS = ("mass_flow", "molar_flow", "volume_flow")
LOADS = ("cp", "duty", *FLOWS, "target_enthalpy")
PER_AMOUNT = ("specific_heat", "latent_heat", "density", "molar_mass")
HEAT = (*LOADS, *PER_AMOUNT, "supply_enthalpy")
"""Every column that a stream's load may be worked out from."""

COST_LAW = ("fixed", "area_coefficient", "area_exponent")
COST_KEYS = (*COST_LAW, "annualisation", "interest_rate", "lifetime")

UNUSABLE = "unusable"
"""A labelled value that bears on the answer, and does not say what it applies to."""

SETTINGS = {
    "dt_min": Meaning(
        "dt_min",
        "(?:d|delta)tmin(?:imum)? min(?:imum)?(?:temp(?:erature)?)?(?:approach|difference) "
        "min(?:imum)?(?:d|delta)t emat",
        Quantity.DIFFERENCE,
        "temperature temp global",
    ),
    "overall_u": Meaning(
        "overall_u",
        "u overall(?:heattransfer|htc)",
        Quantity.COEFFICIENT,
        "overall coefficient coeff value",
    ),
    "hours": Meaning(
        "operating hours",
        "op(?:erating|eration)?(?:hours|time) hours(?:peryear|ofoperation) annualhours",
        Quantity.TIME,
        "annual per year",
    ),
    "days": Meaning(
        "operating days",
        "(?:op(?:erating|eration)?|working|production|(?:on)?stream)days "
        "days(?:peryear|ofoperation)",
        Quantity.NUMBER,
        "annual per year",
    ),
    "hours_a_day": Meaning(
        "operating hours a day",
        "hours(?:per|a)?day dailyhours",
        Quantity.NUMBER,
        "operating working",
    ),
    UNUSABLE: Meaning(
        "a factor on the loads or the areas",
        "(?:scale|scaling|load|design|safety)(?:factor|margin) multiplier overdesign turndown "
        "heatloss(?:es)? fouling",
        fillers="factor resistance flow duty",
    ),
} | {key: MEANINGS[key] for key in COST_KEYS}
"""Single values that stand beside their label, outside any table."""
