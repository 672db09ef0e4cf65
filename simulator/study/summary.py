"""The paper's tables from a study's records, and the files that keep them."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from simulator.report import inert
from simulator.review.pairing import half_interval
from simulator.study.tasks import HINDSIGHT, Record

FACTORS = ("beta", "delta", "c")
Row = dict[str, Any]


def summarize(records: Sequence[Record]) -> dict[str, list[Row]]:
    """Tables by title. Every row compares the same days: those that all variants finished.

    `versus_first` is the mean paired difference from the first variant, in parcels a day, and
    `ci95` the half-width of its t interval. Days with costs get the same two figures for their cost.
    """
    frame = _frame([record for record in records if record.error is None])
    variants = list(dict.fromkeys(record.variant for record in records if record.policy != HINDSIGHT))
    if frame.empty:
        return {}
    bounds = frame[frame.policy == HINDSIGHT].set_index("day_key")
    runs = frame[frame.policy != HINDSIGHT]
    runs = runs[runs.groupby("day_key").variant.transform("nunique") == len(variants)].copy()
    best = runs.groupby("day_key").served.transform("max")
    first = runs[runs.variant == variants[0]].set_index("day_key").served
    runs["versus_first"] = runs.served - runs.day_key.map(first)
    runs = runs.astype(dict.fromkeys(("driving", "late", "overtime", "cost"), float))
    for name in ("late", "overtime"):
        # A study in which nothing was late has no need of the column.
        runs[name] = runs[name].fillna(0) if runs[name].any() else math.nan
    runs["cost_versus_first"] = runs.cost - runs.day_key.map(
        runs[runs.variant == variants[0]].set_index("day_key").cost
    )
    runs["cheapest"] = runs.day_key.map(bounds.cost).astype(float)
    runs["is_best"] = runs.served == best
    references = {
        "best": best,
        "hindsight": runs.day_key.map(bounds.served),
        "bound": runs.day_key.map(bounds.upper_bound),
    }
    for name, reference in references.items():
        runs[f"gap_to_{name}"] = (100 * (1 - runs.served / reference.astype(float))).where(reference != 0, 0)
    tables = {"all days": _rows(runs, variants)}
    for factor in FACTORS:
        if factor in runs and runs[factor].nunique() > 1:
            groups = runs.groupby(factor)
            tables[f"by {factor}"] = [
                {factor: level} | row for level, part in groups for row in _rows(part, variants)
            ]
    return tables


def write_results(records: Sequence[Record], tables: dict[str, list[Row]], folder: Path) -> None:
    results = {"format_version": 1, "tables": tables, "runs": [record.model_dump() for record in records]}
    (folder / "results.json").write_text(json.dumps(results, indent=1), encoding="utf-8")
    frame = _frame(records).drop(columns=["format_version", "key"], errors="ignore")
    frame.map(inert).to_csv(folder / "runs.csv", index=False)


def _frame(records: Sequence[Record]) -> Any:
    return pd.DataFrame([record.model_dump(exclude={"factors"}) | record.factors for record in records])


def _rows(runs: Any, variants: list[str]) -> list[Row]:
    return [_row(variant, runs[runs.variant == variant]) for variant in variants if len(runs)]


def _row(variant: str, runs: Any) -> Row:
    days = len(runs)
    figures = {
        name: runs[name].mean() for name in ("served", "gap_to_best", "gap_to_hindsight", "gap_to_bound")
    }
    figures["ms_per_decision"] = 1000 * runs.seconds.sum() / max(runs.epochs.sum(), 1)
    figures["versus_first"] = runs.versus_first.mean()
    figures["ci95"] = half_interval(runs.versus_first)
    figures |= {
        name: runs[name].mean() for name in ("driving", "late", "overtime", "cost", "cost_versus_first")
    }
    figures["cost_ci95"] = half_interval(runs.cost_versus_first.dropna())
    priced = runs.dropna(subset=["cost", "cheapest"])
    cheapest = priced.cheapest.sum()
    figures["cost_over_hindsight"] = 100 * (priced.cost.sum() / cheapest - 1) if cheapest else math.nan
    rounded = {
        name: None if math.isnan(figure) else round(float(figure), 2) for name, figure in figures.items()
    }
    return (
        {"variant": variant, "days": days, "times_best": int(runs.is_best.sum())}
        | rounded
        | {"cut_short": int(runs.cut_short.sum())}
    )
