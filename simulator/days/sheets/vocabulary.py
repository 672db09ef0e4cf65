"""The words by which a header names a field, in English, Dutch, German, French, Spanish and Italian."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Words(NamedTuple):
    exact: str
    """Whole headers, without their spaces, that mean the field whatever the column holds."""
    strong: str
    weak: str = ""
    against: str = ""


_PLANNED = (
    "eta expect* estimat* planned plan scheduled forecast promised due verwacht* gepland* erwartet* "
    "geplant* voraussicht* soll prevu* previst* stimat*"
)
_DELIVERED = (
    "delivered pod bezorgd afgeleverd geleverd zugestellt geliefert livre livree entregado consegnato"
)
_DEPARTED = "depart* dispatched left vertrek* vertrokken abfahrt* abgefahren salida partenza"
_WINDOW = "window slot timeslot tijdvak venster *venster fenster *fenster creneau plage franja ventana fascia"
_FROM = "earliest from start open opens begin after vanaf van vroegst* von ab fruhest* debut desde dalle"
_TO = "latest to until end close closes before by deadline tot uiterlijk eind* bis spatest* fin hasta alle"
_NOT_THE_PARCEL = "depot origin pickup warehouse sender hub"
_CARRIERS = "truck lorry trailer linehaul shipment inbound vrachtwagen lkw camion"
_VANS = (
    "van vehicle driver route tour courier bus voertuig wagen chauffeur rit fahrzeug* fahrer vehicule "
    "tournee furgoneta vehiculo furgone"
)

# A star stands for any letters, as in compound words. Earlier fields win ties.
VOCABULARY: dict[str, Words] = {
    "id": Words(
        "id parcel parcelid order orderid reference tracking trackingnumber",
        (
            "parcel package order* tracking* barcode consignment waybill awb reference ref pakket* "
            "zending* paket* sendung* auftrag* bestel* colis commande paquete pedido pacco ordine"
        ),
        "id no nr number code nummer numero job stop",
        f"customer client phone house post zip postal status type count date {_CARRIERS} {_VANS}",
    ),
    "lat": Words(
        "lat latitude",
        "lat latitud* breedte* breite* *breite",
        against=f"lon lng long longitude {_NOT_THE_PARCEL}",
    ),
    "lon": Words(
        "lon lng long longitude",
        "lon lng long longitud* lengte* lange* laenge* *lange",
        against=f"lat latitude {_NOT_THE_PARCEL}",
    ),
    "x": Words("x", "x easting", against=_NOT_THE_PARCEL),
    "y": Words("y", "y northing", against=_NOT_THE_PARCEL),
    "coordinates": Words(
        "",
        "coord* koordinat* gps geo* latlon* latlng location locatie position point lat lon lng",
        against=_NOT_THE_PARCEL,
    ),
    "eta_sd": Words("etasd etaspread", "sd spread deviation stdev sigma uncertainty"),
    "eta": Words(
        "eta expected expectedarrival estimatedarrival",
        _PLANNED,
        against=f"{_DEPARTED} delivery customer {_WINDOW}",
    ),
    "arrival": Words(
        "arrival arrived arrivedat arrivaltime actualarrival",
        (
            "arriv* ata received unloaded aankomst* aangekomen binnen* ontvangen ankunft* angekommen "
            "eingang* *eingang recu reception llegada recibido"
        ),
        "scan* in inbound actual ready available release*",
        f"{_PLANNED} {_DELIVERED} {_DEPARTED} customer stop out",
    ),
    "departed": Words("departed", _DEPARTED, "out loaded sent", f"{_PLANNED} {_CARRIERS}"),
    "delivered": Words(
        "delivered",
        _DELIVERED,
        "delivery completed signed drop* livraison entrega zustell* aflever* bezorg*",
        f"{_PLANNED} {_WINDOW} {_FROM} {_TO}",
    ),
    "window": Words("", _WINDOW, "delivery hours"),
    "earliest": Words("earliest windowstart", _FROM, against=f"{_DEPARTED} {_CARRIERS} route trip service"),
    "latest": Words("latest windowend", _TO, against=f"{_DEPARTED} {_CARRIERS} route trip service eta"),
    "date": Words(
        "",
        "date day datum *datum dag tag jour fecha dia data giorno",
        against="order* created booked invoice birth bestel* auftrag* commande pedido export* printed",
    ),
    "shipment": Words("shipment truck shipmentid", _CARRIERS, "load manifest feeder wave"),
    "source": Words(
        "",
        (
            "source supplier carrier lane vendor shipper leverancier vervoerder lieferant spedit* "
            "fournisseur transporteur proveedor fornitore"
        ),
        "hub origin sender",
    ),
    "van": Words("", _VANS, against=_CARRIERS),
    "parking": Words("", "park* stationnement aparcamiento parcheggio"),
    "service": Words(
        "service servicetime serviceminutes",
        "servic* dwell handling stoptijd stoppzeit standzeit",
        "duration stop drop site door unloading duur dauer duree duracion",
        "level type code park*",
    ),
    "size": Words(
        "size",
        "size weight kg kgs lb lbs mass gewicht* *gewicht poids peso",
        "volume* litres liters m3 cbm inhoud units qty quantity pieces colli aantal menge",
    ),
    "value": Words("value", "", "value priority waarde wert valeur valor", "declared insured order goods"),
    "needs": Words("", "needs need requires require* skill* vereist* anforderung*"),
}

# The words for each of a vehicle's usual measures, so that `kg=800` finds the column `Weight`.
MEASURES = (
    "weight kg kgs g t tonnes lb lbs mass gewicht* *gewicht poids peso",
    "volume* litres liters litre liter l m3 cbm inhoud",
)
EXACT, OWN_NAME = 10.0, 12.0
# "Not before" is the opposite end of a window from "before".
_NEGATIONS = {"before|earlier|voor|vor|avant": "earliest", "after|later|na|nach|apres": "latest"}


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    plain = "".join(
        letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter)
    )
    words = " ".join(re.findall(r"[^\W_]+", plain.casefold()))
    for negated, word in _NEGATIONS.items():
        words = re.sub(rf"\b(not?|niet|nicht|pas) ({negated})\b", word, words)
    return tuple(words.split())


def mentions(header: str, words: str) -> bool:
    return any(map(_pattern(words).fullmatch, words_of(header)))


def likeness(header: str, field: str) -> float:
    """0 if the header does not suggest the field."""
    words, squeezed = VOCABULARY[field], re.sub(r"\((min|minutes)\)|[\W_]", "", header.casefold())
    if squeezed in words.exact.split():
        return OWN_NAME if header.casefold() == field else EXACT
    if mentions(header, words.against):
        return 0
    score = 2 * mentions(header, words.strong) + mentions(header, words.weak)
    # The fewer other words there are, the surer the match.
    return score and score + 1 / (1 + len(words_of(header))) + (header.casefold() == field)


@lru_cache(maxsize=4096)
def fields_named_by(header: str) -> list[str]:
    """The likeliest first."""
    scores = {field: likeness(header, field) for field in VOCABULARY}
    return sorted((field for field in scores if scores[field]), key=lambda field: -scores[field])


@lru_cache(maxsize=256)
def _pattern(words: str) -> re.Pattern[str]:
    return re.compile("|".join(re.escape(word).replace(r"\*", ".*") for word in words.split()))
