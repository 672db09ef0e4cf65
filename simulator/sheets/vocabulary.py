"""The words by which a header names a field, in English and the main languages of western Europe."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Words(NamedTuple):
    meaning: str
    """What the field is, for people."""
    strong: str = ""
    weak: str = ""
    against: str = ""
    exact: str = ""
    """Whole headers, without their spaces, that leave no doubt."""
    last_resort: str = ""
    """With one of these and none that is strong or weak, a header is taken only if no other is."""


_PLANNED = (
    "eta expect* estimat* planned plan scheduled forecast promised due verwacht* gepland* erwartet* "
    "geplant* voraussicht* soll prevu* previs* stimat* estimad*"
)
DELIVERED = (
    "delivered pod bezorgd afgeleverd geleverd zugestellt geliefert livre livree entregad* entregue "
    "consegnat*"
)
CANCELLED = "cancel* geannuleerd storn* annul* anulad*"
_DEPARTED = "depart* dispatched left vertrek* vertrokken abfahrt* abgefahren salida partenza saida"
_ARRIVED = (
    "arriv* ata received unloaded aankomst* aangekomen binnen* ontvangen ankunft* angekommen eingang* "
    "*eingang recu reception llegada recibido recepcion chegada recebido ricevuto"
)
ORDERED = (
    "order* created creation placed placement booked booking* purchase* accept* bestel* auftrag* commande "
    "pedido ordine"
)
WINDOW = (
    "window slot timeslot tw tijdvak *venster *fenster creneau plage franja ventana fascia finestra janela"
)
_FROM = (
    "earliest from start* open opens opening begin* after vanaf van vroegst* von ab fruhest* anfang debut "
    "desde inicio apertura dalle inizio"
)
_TO = (
    "latest to until till end close closes closing before by deadline tot uiterlijk eind* bis ende spatest* "
    "fin hasta cierre limite alle fine entro chiusura fim ate"
)
PARCELS = "parcel package consignment pakket* zending* paket* sendung* colis paquete pacco encomenda"
_CARRIERS = "truck lorry trailer linehaul shipment inbound vrachtwagen lkw camion caminhao"
_VANS = (
    "van vehicle driver route tour courier rider worker bus voertuig wagen chauffeur bezorger koerier rit "
    "fahrzeug* fahrer zusteller vehicule tournee livreur furgoneta vehiculo conductor repartidor furgone "
    "veicolo autista veiculo motorista entregador"
)
DAYS = "date day datum *datum dag tag *dag *tag jour fecha dia data giorno"
_DAY_OR_HOUR = re.compile(
    r"^(day|jour|fecha|dia|data|giorno|hour|heure|hora|ora|orario)$|(date|time|datum|dag|tag|tijd|uhrzeit|zeit)$"
)
# Said about a thing, and so not the thing itself.
_TRAITS = (
    "type* *type kind class categor* condition state status rating* quality score age model make capacity "
    "count speed cost fuel phone email *typ *art *zustand *klasse *staat soort conditie etat estado tipo "
    "stato condizion*"
)
FIGURES = f"{_TRAITS} distance km miles price"
_NO_TIME = "distance km miles zip postal* postcode weekday month delay duration taken count price"
_NO_SHIFT = f"{_NO_TIME} {_DEPARTED} {_CARRIERS} route trip service task"
ORIGINS = (
    "depot origin* org orig source src from start* pickup pick pu laad* collect* warehouse sender shipper "
    "hub dc herkomst ophaal* afhaal* afzender magazijn vertrek* abhol* absender* lager* depart enlevement "
    "expediteur entrepot origen recogida almacen remitente ritiro partenza mittente magazzino deposito "
    "origem coleta"
)
POSITIONS = (
    "curr current cur last live ping accept* vehicle truck van driver courier rider agent person receipt "
    "huidig* voertuig* aktuell* fahrzeug* lkw actuel* vehicule camion vehiculo attual* veicolo atual"
)
PICKUPS = (
    "pickup* ispickup pick collect collection collections return returns retour retoure ophalen ophaling "
    "ophaal* afhalen abhol* enlevement collecte ramassage recogida ritiro coleta recolha"
)
DEPOTS = "depot warehouse base dc magazijn lager entrepot almacen deposito magazzino armazem"
_WEIGHTS = "weight kg kgs lb lbs mass gewicht* *gewicht poids peso"
_VOLUMES = "volume* litres liters m3 cbm inhoud"
_BULK = f"{_VOLUMES} units qty quanti* demand* pieces aantal menge"
_NOT_THE_DOOR = f"{ORIGINS} {POSITIONS} restaurant seller billing invoice email mail ip id phone type"

# A star stands for any letters, as in compound words. Earlier fields win ties.
VOCABULARY: dict[str, Words] = {
    "id": Words(
        "the parcel's id",
        f"{PARCELS} order* tracking* barcode waybill awb reference ref booking* task auftrag* bestel* "
        "commande pedido ordine",
        "id no nr number code nummer numero job stop",
        against=f"customer client user person house post zip postal date size {_WEIGHTS} {_BULK} {_TRAITS} "
        f"{_CARRIERS} {_VANS}",
        exact="id parcel parcelid order orderid reference tracking trackingnumber",
    ),
    "lat": Words(
        "the latitude",
        "lat latitud* breedte* breite* *breite*",
        against="lon lng long longitude",
        exact="lat latitude",
    ),
    "lon": Words(
        "the longitude",
        "lon lng long longitud* lengte* lange* laenge* *lange *langengrad",
        against="lat latitude",
        exact="lon lng long longitude",
    ),
    "x": Words("x", "x xcoord* easting", exact="x"),
    "y": Words("y", "y ycoord* northing", exact="y"),
    "coordinates": Words(
        "the latitude and longitude",
        "coord* koordinat* gps geo* latlon* latlng lonlat lnglat location locatie position point lat lon lng",
    ),
    "eta_sd": Words(
        "the ETA's spread", "sd spread deviation stdev sigma uncertainty", exact="etasd etaspread"
    ),
    "eta": Words(
        "the ETA at the depot",
        _PLANNED,
        against=f"{_NO_TIME} {_DEPARTED} {DELIVERED} delivery customer service actual {WINDOW}",
        exact="eta expected expectedarrival estimatedarrival",
    ),
    "arrival": Words(
        "the time of arrival at the depot",
        _ARRIVED,
        "scan* in inbound actual ready available release*",
        against=f"{_NO_TIME} {_PLANNED} {DELIVERED} {_DEPARTED} earliest latest customer stop out gps",
        exact="arrival arrived arrivedat arrivaltime actualarrival",
        last_resort=ORDERED,
    ),
    "departed": Words(
        "the time when the van left",
        _DEPARTED,
        "out loaded sent pickup dispatch",
        against=f"{_NO_TIME} {_PLANNED} {_CARRIERS} ready",
        exact="departed",
    ),
    "delivered": Words(
        "the time of delivery",
        DELIVERED,
        "delivery completed completion signed drop* livraison entrega consegna zustell* aflever* bezorg*",
        against=f"{_NO_TIME} {_PLANNED} {WINDOW} {_FROM} {_TO}",
        exact="delivered",
    ),
    "cancelled_at": Words("the time of cancellation", CANCELLED, against=f"{_NO_TIME} {_TO} fee code"),
    "window": Words("the window", WINDOW, "delivery hours"),
    "earliest": Words("the window's start", _FROM, against=_NO_SHIFT, exact="earliest windowstart"),
    "latest": Words("the window's end", _TO, against=f"{_NO_SHIFT} eta", exact="latest windowend"),
    "date": Words(
        "the day of delivery",
        DAYS,
        "delivery route liefer* lever* bezorg* livraison entrega consegna",
        against="invoice birth expir* export* printed",
    ),
    "shipment": Words(
        "the inbound truck",
        _CARRIERS,
        "load manifest feeder wave",
        against=_TRAITS,
        exact="shipment truck shipmentid",
    ),
    "source": Words(
        "the supplier",
        "source supplier carrier lane vendor shipper leverancier vervoerder lieferant spedit* fournisseur "
        "transporteur proveedor transportista fornitore fornecedor",
        "hub origin sender",
        against=_TRAITS,
    ),
    "van": Words(
        "the van that took it", _VANS, "person agent", against=f"{_CARRIERS} {_TRAITS} note* comment*"
    ),
    "parking": Words("the time for parking", "park* stationnement aparcamiento parcheggio"),
    "service": Words(
        "the time at the door",
        "servic* servizio dwell handling stoptijd stoppzeit standzeit",
        "duration stop drop site door unloading duur dauer duree duracion",
        against="level type code park* id no nr number sequence order count fee charge cost rating "
        "trip route travel",
        exact="service servicetime serviceminutes",
    ),
    "size": Words("the size", f"size {_WEIGHTS}", f"{_BULK} colli", exact="size"),
    "value": Words("the parcel's worth", weak="value priority waarde wert valeur valor", exact="value"),
    "needs": Words("what it needs of a van", "needs need requires require* skill* vereist* anforderung*"),
    "status": Words(
        "what became of the parcel",
        "*status state outcome result resultaat ergebnis statut etat resultat estado resultado stato esito "
        "situacao",
        f"{DELIVERED} {CANCELLED} succe* failed returned",
        against=f"pay* invoice geo* sms email stock {_CARRIERS} {_VANS}",
    ),
    "kind": Words("the mark of the depot's row", f"{DEPOTS} *type *typ kind role soort art tipo categor*"),
    "pickup": Words(
        "the mark of a pickup",
        against=f"*status state outcome result* point place location locker shop store method "
        f"shipping {_VANS}",
        last_resort=f"{PICKUPS} *type *typ kind soort art tipo task job action activity direction",
    ),
    "recipient": Words(
        "the recipient",
        "recipient* customer client* consignee klant* ontvanger kunde* empfanger destinata*",
        against=f"{_NOT_THE_DOOR} no nr number code rating",
        exact="name naam nom nombre nome",
    ),
    "address": Words(
        "the address",
        "*address* *adres* street straat* *strasse anschrift rue direccion calle indirizzo endereco morada",
        against=_NOT_THE_DOOR,
    ),
    "house": Words("the house number", "house housenumber huisn* hausn* civico", against=_NOT_THE_DOOR),
    "postcode": Words(
        "the postcode", "postcode postal* zip* plz postleitzahl cp cap cep", against=_NOT_THE_DOOR
    ),
    "town": Words(
        "the town",
        "town city *plaats stad ort stadt ville ciudad poblacion localidad citta comune cidade",
        against=_NOT_THE_DOOR,
    ),
    "match": Words("how closely the address was found"),
    "phone": Words(
        "the recipient's phone",
        "*phone* tel telef* mobil* gsm handy* rufnummer portable movil cellulare celular",
        against=f"{ORIGINS} {POSITIONS} {_VANS} restaurant seller supplier billing invoice",
    ),
    "notes": Words(
        "the notes for the driver",
        "note notes remark* comment* instruct* opmerking* notitie* bemerkung* hinweis* remarque* nota notas "
        "observa*",
        against="count",
    ),
}

_MEASURES = (f"{_WEIGHTS} g t tonnes", f"{_VOLUMES} litre liter l")
# Grades of likeness.
WEAK, STRONG, EXACT, OWN_NAME = 1.0, 2.0, 10.0, 12.0
# Phrases that mean something else than their words: "not before" is the opposite end from "before".
_PHRASES = {
    r"(not?|niet|nicht|pas) (before|earlier|voor|vor|avant)": "earliest",
    r"(not?|niet|nicht|pas) (after|later|na|nach|apres)": "latest",
    r"arriv\w* (at )?(destination|customer|dropoff|door)": "delivered",
    r"delivered customer": "delivered",
    r"delivered (to |at )?(carrier|depot|hub|warehouse)": "received",
    r"ship(ping| to) name": "recipient",
    r"arrival window": "window",
    r"(order picked|picked up)": "pickup",
    r"time from \w+ to \w+": "time taken",
    r"actual eta": "actual arrival",
}


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", header[:200])
    words = " ".join(re.findall(r"[^\W_]+", without_accents(spaced).casefold()))
    for phrase, meaning in _PHRASES.items():
        words = re.sub(rf"\b{phrase}\b", meaning, words)
    return tuple(words.split())


def mentions(header: str, words: str) -> bool:
    return any(map(_pattern(words).fullmatch, words_of(header)))


def other_words(header: str, words: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(header) if not _pattern(words).fullmatch(word))


def subject_of(header: str, field: str | None = None) -> tuple[str, ...]:
    """What a header speaks of, without the words for a date, a time or the field: the same for `Order_Date`
    and `Time ordered`."""
    words = other_words(header, VOCABULARY[field].strong) if field else words_of(header)
    stems = (_DAY_OR_HOUR.sub("", word)[:5] for word in words)
    return tuple(stem for stem in stems if len(stem) > 2 or stem == "tw")


def words_for_measure(name: str) -> list[str]:
    """So that `kg=800` finds the column `Weight`."""
    return [words for words in _MEASURES if mentions(name, words)]


def likeness(header: str, field: str) -> float:
    """0 if the header does not suggest the field."""
    words, squeezed = VOCABULARY[field], re.sub(r"\((min|minutes)\)|[\W_]", "", header.casefold())
    is_own_name = header.casefold() == field
    if squeezed in words.exact.split():
        return OWN_NAME if is_own_name else EXACT
    if mentions(header, words.against):
        return 0
    score = STRONG * mentions(header, words.strong) + WEAK * mentions(header, words.weak)
    # The fewer other words there are, the surer the match.
    sureness = 1 / (1 + len(words_of(header)))
    return score + sureness + is_own_name if score or mentions(header, words.last_resort) else 0


@lru_cache(maxsize=4096)
def fields_named_by(header: str) -> list[str]:
    """The likeliest first."""
    scores = {field: likeness(header, field) for field in VOCABULARY}
    return sorted((field for field in scores if scores[field]), key=lambda field: -scores[field])


@lru_cache(maxsize=256)
def _pattern(words: str) -> re.Pattern[str]:
    return re.compile("|".join(re.escape(word).replace(r"\*", ".*") for word in words.split()))
