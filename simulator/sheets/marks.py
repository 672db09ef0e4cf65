"""Cells that say what a row is: the depot, or a parcel that was cancelled or failed at the door."""

from enum import Enum

from simulator.sheets.amounts import is_blank
from simulator.sheets.times import is_time
from simulator.sheets.vocabulary import CANCELLED, DELIVERED, DEPOTS, PICKUPS, mentions, other_words, words_of


class Outcome(Enum):
    DELIVERED = "delivered"
    UNDELIVERED = "undelivered"
    """With no word on whether it ever left the depot."""
    FAILED = "failed"
    CANCELLED = "cancelled"


_YES = {"1", "1.0", "true", "yes", "y", "x", "ja", "j", "waar", "wahr"}
_YES |= {"oui", "vrai", "si", "sí", "sì", "sim"}
_NO = {"0", "0.0", "false", "no", "n", "nee", "nein", "onwaar", "falsch", "non", "faux", "não", "nao"}
_NOT = "not no nobody non niet niemand nicht nao pas"
_AT_HOME = "home answer access thuis angetroffen hause"
_DONE = (
    "complete* done ok succe* voltooid afgerond erledigt termine* effectue* completad* completat* concluid*"
)
_DROPS = (
    "d deliver delivery drop dropoff *levering *leveren bezorg* *lieferung zustell* livraison entrega "
    "consegna"
)
# The first that a cell mentions holds, so "delivered at the second attempt" is delivered.
_OUTCOMES = (
    (Outcome.DELIVERED, DELIVERED),
    (Outcome.CANCELLED, f"{CANCELLED} void* deleted withdrawn vervallen abgesagt"),
    (
        Outcome.FAILED,
        "fail* unsuccessful *attempt* return* rts rto refus* reject* undeliverable absent* closed "
        "damaged lost exception mislukt geweigerd *retour* onbestelbaar fehl* erfolglos unzustellbar "
        "*verweigert zuruck* rucksend* echec echou* fallid* devuelt* devol* rechazad* ausente "
        "incidencia fallit* reso rifiutat* assente respint* falh* recusad*",
    ),
    (Outcome.UNDELIVERED, "undelivered skipped missed incomplete onbezorgd mancata"),
    (Outcome.DELIVERED, _DONE),
)


def outcome_of(header: str, cell: str) -> Outcome | None:
    """None if the cell says nothing of it. A yes, a no or a time speaks of what the header says."""
    if cell.casefold() in _NO:
        return Outcome.UNDELIVERED if _said_by(header) is Outcome.DELIVERED else None
    return _said_by(header if is_yes(cell) or is_time(cell) else cell)


def _said_by(text: str) -> Outcome | None:
    # To a help desk, a case that is just "closed" is done.
    if words_of(text) == ("closed",):
        return None
    if mentions(text, _NOT) and mentions(text, _AT_HOME):
        return Outcome.FAILED
    if mentions(" ".join(words_of(text)[:1]), _NOT) and mentions(text, f"{DELIVERED} {_DONE}"):
        return Outcome.UNDELIVERED
    return next((outcome for outcome, words in _OUTCOMES if mentions(text, words)), None)


def is_yes(cell: str) -> bool:
    return cell.casefold() in _YES


def marks_depot(header: str, cell: str) -> bool:
    if is_yes(cell):
        return mentions(header, f"{DEPOTS} isdepot")
    return mentions(cell, f"{DEPOTS} hub station") and not other_words(
        cell, f"{DEPOTS} hub station start end"
    )


def marks_pickup(header: str, cell: str) -> bool | None:
    """None if the cell says neither. A yes or a no speaks of the header, and a place's name is no mark."""
    if is_blank(cell):
        return False
    if cell.casefold() in _YES | _NO:
        return is_yes(cell) if _says_just(header, PICKUPS) else None
    return True if _says_just(cell, f"{PICKUPS} p") else False if _says_just(cell, _DROPS) else None


def _says_just(text: str, words: str) -> bool:
    return mentions(text, words) and not other_words(
        text, f"{words} is up off flag customer parcel order job"
    )
