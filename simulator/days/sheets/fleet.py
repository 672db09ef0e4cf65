"""A day's vans, from those that the sheet says went out and from the settings."""

from typing import Any

from simulator.days.sheets.dating import Group
from simulator.days.sheets.findings import Findings, listed, quoted, set_with
from simulator.days.sheets.names import gist_of
from simulator.days.sheets.records import Records
from simulator.days.sheets.settings import SheetSettings
from solver.base.limits import MAX_VEHICLES

Fields = dict[str, Any]


def vehicles_of(
    parcels: list[Fields], group: Group, records: Records, settings: SheetSettings, findings: Findings
) -> list[Fields] | None:
    went_out = sorted({each["van"] for each in parcels if "van" in each and "departed" in each})
    names = (
        went_out
        if went_out and settings.vehicles in (None, len(went_out))
        else [str(number + 1) for number in range(settings.vehicles or 1)]
    )
    if len(names) > MAX_VEHICLES:
        findings.fail(
            f"the column {quoted(records.headers['van'])} names more than the limit of {MAX_VEHICLES} "
            f"vans on one day; say how many to replay with {set_with('vehicles', 'NUMBER')}"
        )
    skills: dict[str, list[str]] = {name: [] for name in names}
    for need in sorted({need for each in parcels for need in each.get("needs", ())}):
        for name in _vans_for(need, names, parcels, settings, findings):
            skills[name].append(need)
    shared: Fields = {"capacity": settings.load}
    if records.rest and settings.rest:
        earliest, latest = map(group.shift.minutes, records.rest)
        shared["break"] = {"earliest": earliest, "latest": latest, "duration": settings.rest[1]}
    is_plain = names == ["1"] and settings.load is None and not records.rest and not skills["1"]
    return (
        None if is_plain else [{"id": name, "skills": skills[name]} | shared for name in names[:MAX_VEHICLES]]
    )


def _vans_for(
    need: str, names: list[str], parcels: list[Fields], settings: SheetSettings, findings: Findings
) -> list[str]:
    cure = set_with("skill", "NEED=VAN,VAN")
    wanted = set(map(gist_of, settings.vans_by_need.get(need, [need])))
    if named := [name for name in names if gist_of(name) in wanted]:
        return named
    if need in settings.vans_by_need:
        findings.note(f"None of the vans {listed(names)} was named for the need {quoted(need)} {cure}.")
        return []
    carried = {each.get("van") for each in parcels if need in each.get("needs", ())}
    vans = [name for name in names if name in carried]
    who = "The vans that carried such parcels were" if vans else "Every van was"
    findings.note(f"{who} taken to meet the need {quoted(need)} {cure}.")
    return vans or names
