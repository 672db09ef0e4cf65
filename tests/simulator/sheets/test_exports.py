"""Exports as other systems write them. The headers follow well-known ones, and the rows are invented."""

import pytest

from simulator import SheetError
from simulator.sheets.tally import tally
from tests.simulator.sheets.reading import DEPOT, arrivals, noted, one, read

LATS, LONS = [52.1013, 52.1127, 52.0541, 52.0759], [5.1021, 5.0433, 5.1547, 5.1862]


def sheet(header, row, rows=4):
    """`row` is a template of a row's place, an origin that varies, its number and its hour."""
    cells = (
        {"lat": LATS[n % 4], "lon": LONS[n % 4], "near": f"52.00{n}1,5.00{n}7", "n": n + 1, "h": 9 + n % 4}
        | {"day": 16 + n % 2, "next": 10 + n % 4}
        for n in range(rows)
    )
    return "\n".join([header, *(row.format(**each) for each in cells)])


EXPORTS = {
    "a store's couriers": (
        "Order_ID,Agent_Age,Agent_Rating,Store_Latitude,Store_Longitude,Drop_Latitude,Drop_Longitude,Order_Date,"
        "Order_Time,Pickup_Time,Vehicle,Area,Delivery_Time,Category",
        "ab{n},3{n},4.{n},{near},{lat},{lon},2022-03-{day},{h}:30:00,{h}:45:00,scooter,Urban,12{n},Toys",
        "id=Order_ID lat=Drop_Latitude lon=Drop_Longitude date=Order_Date arrival=Order_Time "
        "departed=Pickup_Time",
    ),
    "meals": (
        "ID,Delivery_person_ID,Delivery_person_Age,Restaurant_latitude,Restaurant_longitude,"
        "Delivery_location_latitude,Delivery_location_longitude,Order_Date,Time_Orderd,Time_Order_picked,"
        "Vehicle_condition,Type_of_order,Type_of_vehicle,multiple_deliveries,Time_taken (min)",
        "0x{n},RES{n},3{n},{near},{lat},{lon},{day}-02-2022,{h}:15,{h}:25,{n},Meal,motorcycle,1,2{n}",
        "id=ID van=Delivery_person_ID lat=Delivery_location_latitude lon=Delivery_location_longitude "
        "date=Order_Date arrival=Time_Orderd departed=Time_Order_picked",
    ),
    "a station's scans": (
        "order_id,region_id,courier_id,lng,lat,aoi_id,aoi_type,accept_time,accept_gps_time,accept_gps_lat,"
        "accept_gps_lng,delivery_time,delivery_gps_time,delivery_gps_lat,delivery_gps_lng,ds",
        "20{n},7,41,{lon},{lat},5{n},1,06-{day} {h}:05:00,06-{day} {h}:05:00,{near},06-{day} {next}:40:00,"
        "06-{day} {next}:40:00,{lat}1,{lon}1,6{day}",
        "id=order_id van=courier_id lon=lng lat=lat arrival=accept_time delivered=delivery_time",
    ),
    "motorbikes": (
        "Order_No,User_Id,Vehicle_Type,Placement_Day_of_Month,Placement_Weekday,Placement_Time,Pickup_Day_of_Month,"
        "Pickup_Time,Arrival_at_Destination_Day_of_Month,Arrival_at_Destination_Time,Distance_(KM),Pickup_Lat,"
        "Pickup_Long,Destination_Lat,Destination_Long,Rider_Id,Time_from_Pickup_to_Arrival",
        "No_{n},U_{n},Bike,{day},5,{h}:05:46 AM,{day},{h}:27:30 AM,{day},{h}:49:55 "
        "AM,4,{near},{lat},{lon},R_{n},74{n}",
        "id=Order_No date=Placement_Day_of_Month arrival=Placement_Time departed=Pickup_Time "
        "delivered=Arrival_at_Destination_Time lat=Destination_Lat lon=Destination_Long van=Rider_Id",
    ),
    "a dispatch app's tasks": (
        "taskId,workerName,destinationAddress,destinationLonLat,completionLonLat,creationTime,startTime,"
        "completeAfterTime,completeBeforeTime,arrivalTime,completionTime,status,didSucceed",
        't{n},Kim,{n} Mill Lane,"{lon},{lat}","{lon}1,{lat}1",07:0{n},{h}:10,09:00,15:00,'
        "{h}:30,{h}:33,completed,false",
        "id=taskId van=workerName address=destinationAddress coordinates=destinationLonLat "
        "arrival=creationTime earliest=completeAfterTime latest=completeBeforeTime delivered=completionTime "
        "status=didSucceed",
    ),
    "a marketplace": (
        "order_id,order_status,order_purchase_timestamp,order_delivered_carrier_date,order_delivered_customer_date,"
        "order_estimated_delivery_date,seller_lat,seller_lng,customer_lat,customer_lng,freight_value",
        "e4{n},delivered,2018-03-0{n} 10:56:33,2018-03-{day} {h}:05:00,2018-03-{day} 15:25:13,2018-03-28 "
        "00:00:00,{near},{lat},{lon},8.7{n}",
        "id=order_id status=order_status arrival=order_delivered_carrier_date "
        "delivered=order_delivered_customer_date lat=customer_lat lon=customer_lng",
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_by_its_own_headers(name):
    header, row, expected = EXPORTS[name]
    found = read(sheet(header, row), **DEPOT)
    assert found.columns == dict(pair.split("=") for pair in expected.split())
    places = {(each.location.lat, each.location.lon) for day in found.days for each in day.day.parcels}
    assert places == set(zip(LATS, LONS, strict=True))
    assert len(found.days) == (2 if "{day}" in row else 1)


@pytest.mark.parametrize(
    "header",
    ["a,b,c,d", "Depot lat,Depot lon,Lat,Lon", "lat,lon,Klant lat,Klant lon", "lat_1,lon_1,lat_2,lon_2"],
)
def test_a_place_that_is_the_same_on_every_row_is_the_depot_unless_one_is_given(header):
    text = sheet(f"id,{header},arrival", "p{n},52.0005,5.0005,{lat},{lon},{h}:00")
    day = one(text, shift="08:00-16:00").day
    assert (day.depot.lat, day.depot.lon, [each.location.lat for each in day.parcels]) == (
        52.0005,
        5.0005,
        LATS,
    )
    assert one(text, **DEPOT).day.depot.lat == 52


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("id,Straße,PLZ", "p{n},Ring {n},1234", "need geocoding first"),
        ("id,Address,origin_lat,origin_lon", "p{n},Ring {n},{near}", "need geocoding first"),
        ("id,Truck lat,Truck lon", "p{n},{near}", "an origin or a vehicle's position"),
        ("id,lat,lon,Ankunft", "p{n},{lat},{lon},{h} Uhr und 30", "is not a time"),
    ],
)
def test_what_cannot_be_read_is_refused(header, row, message):
    with pytest.raises(SheetError, match=message):
        read(sheet(header, row), **DEPOT)


def test_a_choice_of_column_outranks_every_guess():
    text = sheet(
        "id,pickup_lat,pickup_lon,lat,lon,arrival,Status", "p{n},{near},{lat},{lon},{h}:00,Cancelled"
    )
    day = one(text, **DEPOT, column=["lat=pickup_lat", "status=", "arrival="]).day
    assert [(each.location.lon, each.arrival) for each in day.parcels[:2]] == [(5.0007, 480), (5.0017, 480)]


def test_with_no_arrivals_a_parcel_comes_at_its_eta_or_is_there_at_the_start():
    each = one(
        "id,lat,lon,eta,Slot A,Slot B\nDC-1,52.1,5,10:00,11:00,12:00\nDC-2,52.2,5,,09:00,13:00\n", **DEPOT
    )
    assert (arrivals(each), each.origins["arrival"]) == ([600, 480], "default")
    assert [(parcel.window.earliest, parcel.window.latest) for parcel in each.day.parcels] == [
        (660, 720),
        (540, 780),
    ]
    assert noted(each, "does not say when parcels reached the depot")


@pytest.mark.parametrize(
    ("header", "depot", "parcel"),
    [
        ("is_depot", "TRUE", "FALSE"),
        ("Stop type", "Station", "Dropoff"),
        ("Soort", "Magazijn", "Klant"),
        ("q", "Depot", ""),
    ],
)
def test_a_column_can_mark_the_depots_row(header, depot, parcel):
    text = (
        sheet(f"id,lat,lon,from,to,{header}", "p{n},{lat},{lon},,," + parcel)
        + f"\n0,52,5,08:00,15:00,{depot}"
    )
    day = one(text).day
    assert (day.depot.lat, day.deadline, len(day.parcels)) == (52, 900, 4)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Delivered at second attempt", "DELIVERY_ATTEMPTED", "Canceled", "Not delivered"]),
        ("Ergebnis", ["Zugestellt", "Nicht angetroffen", "Storniert", "Nicht zugestellt"]),
        ("Estado", ["Entregado", "Ausente", "Anulado", "Devuelto"]),
        ("Afloop", ["Bezorgd", "Niet thuis", "Geannuleerd", "Geweigerd"]),
        ("Statut", ["Livré", "Échec", "Annulée", "Non livré"]),
    ],
)
def test_statuses_mark_failures_and_leave_cancellations_out(header, cells):
    rows = (f"p{n},52.{n},5,08:00,1,09:00,{cell}" for n, cell in enumerate(cells))
    each = one("\n".join([f"id,lat,lon,arrival,van,departed,{header}", *rows]), **DEPOT)
    assert [(parcel.id, parcel.failed) for parcel in each.day.parcels] == [
        ("p0", False),
        ("p1", True),
        ("p3", True),
    ]
    assert noted(each, "1 cancelled order")


def test_a_vans_spellings_are_one_van():
    rows = (
        f"p,52.1,5,08:00,{van},09:00,cold"
        for van in ("Van 1", "van-01", "VAN1", "Van 1", "Van 11", "Van 1-1")
    )
    day = one("\n".join(["id,lat,lon,arrival,van,departed,needs", *rows]), **DEPOT, skill=["cold=van1"]).day
    assert [(van.id, van.skills) for van in day.fleet] == [
        ("Van 1", ["cold"]),
        ("Van 1-1", []),
        ("Van 11", []),
    ]


def test_a_suppliers_parcels_that_came_together_are_one_truck():
    times = ("09:30,09:00,Acme", "09:34,09:00,Acme", "11:00,09:00,Acme", "09:30,09:00,Bolt", ",13:00,Acme")
    day = one(
        "id,lat,lon,arrival,eta,Supplier\n" + "".join(f"p,52.1,5,{each}\n" for each in times), **DEPOT
    ).day
    assert [each.shipment for each in day.parcels] == ["Acme", "Acme", "Acme (2)", "Bolt", "Acme (3)"]


def test_a_times_date_may_stand_in_a_column_of_its_own():
    text = "id,lat,lon,Ankunftsdatum,Ankunftszeit,Lieferdatum\na,52.1,5,15.03.2026,21:00,16.03.2026\n"
    each = one(text + "b,52.1,5,16.03.2026,09:00,16.03.2026\n", **DEPOT)
    assert (each.date, arrivals(each)) == ("2026-03-16", [-180, 540])


@pytest.mark.parametrize(("days", "count"), [("14 14 15 15 14 15", 1), ("14 14 14 15 15 15", 2)])
def test_an_orders_date_is_its_day_unless_one_truck_brings_several(days, count):
    rows = (f"p{n},52.1,5,{9 + n // 3}:00,2026-03-{day}" for n, day in enumerate(days.split()))
    assert len(read("\n".join(["id,lat,lon,arrival,Besteldatum", *rows]), **DEPOT).days) == count


def test_days_may_be_named_or_lack_a_year():
    text = "id,lat,lon,arrival,{}\na,52.1,5,09:00,{}\nb,52.1,5,09:00,{}\n"
    assert [each.date for each in read(text.format("Day", "Mon", "Tue"), **DEPOT).days] == ["Mon", "Tue"]
    assert [each.date[5:] for each in read(text.format("Date", "17/6", "18 juin"), **DEPOT).days] == [
        "06-17",
        "06-18",
    ]


@pytest.mark.parametrize(
    ("header", "cell", "field"),
    [
        ("Weight", "-{n}", "size"),
        ("Gewicht", '"1,23{n}"', "size"),
        ("Driver", "D{n}", "van"),
        ("Slot", "1{h}:00-09:00", "window"),
    ],
)
def test_a_guess_that_would_refuse_the_file_is_given_up_with_a_note(header, cell, field):
    text = sheet(
        f"id,lat,lon,arrival,departed,{header}",
        "p{n},{lat},{lon},08:00,09:00," + cell,
        9 if "," in cell else 60,
    )
    found = read(text, **DEPOT)
    assert field not in found.columns
    assert set(arrivals(found.days[0])) == {480}
    assert noted(found.days[0], header)


def test_x_and_y_in_metres_are_driven_at_the_vans_speed():
    text = (
        "id,x,y,arrival,earliest,latest\ndepot,133900,456800,,0,300\na,130420,460817,5\nb,139981,457742,5\n"
    )
    assert one(text, speed_kmh=39).day.travel.speed == pytest.approx(500)
    assert one(text, xy="minutes").day.travel is None


def test_a_day_says_where_its_settings_came_from_and_what_a_driver_needs():
    text = "id,lat,lon,arrival,service,Klant,Straat,Huisnummer,Postcode,Plaats,Opmerking,Sender address\n"
    each = one(
        text + f"a,52.1,5,09:00,2,Bakkerij,Dijk,7,1234 AB,Zeist,{'bel ' * 99},Kade 1\n", **DEPOT, service=5
    )
    assert [each.origins[name] for name in ("depot", "service", "arrival", "vehicles", "speed_kmh")] == [
        *("given", "sheet", "sheet", "default", "default")
    ]
    doorstep = each.doorsteps["a"]
    assert (doorstep.recipient, doorstep.address, doorstep.notes[:3]) == (
        "Bakkerij",
        "Dijk 7, 1234 AB Zeist",
        "bel",
    )
    assert "Dijk" not in each.day.model_dump_json()


@pytest.mark.parametrize("header", ["Phone", "Customer phone", "Telefonnummer", "Tel.", "Mobile no"])
def test_the_recipients_phone_is_kept_as_it_is_written(header):
    text = f"id,lat,lon,Driver phone,Phone allowed,{header}\na,52.1,5,0170 111222,yes,0221 555 010\n"
    assert one(text, **DEPOT).doorsteps["a"].phone == "0221 555 010"


def test_headers_in_unknown_words_are_told_by_what_they_hold():
    header = "nr,a_lat,a_lon,b_lat,b_lon,okno_od,okno_do"
    each = one(sheet(header, "{n},{near},{lat},{lon},{h}:00,{next}:30"), **DEPOT)
    assert [parcel.location.lat for parcel in each.day.parcels] == LATS
    assert (arrivals(each)[0], each.day.parcels[0].window.earliest, each.day.parcels[0].window.latest) == (
        480,
        540,
        630,
    )


CANCELLATIONS = "id,lat,lon,eta,Status,Storniert um\na,52.1,5,,,\nb,52.1,5,,storniert,\n"


def test_a_cancelled_order_or_truck_stays_in_the_day_if_the_sheet_says_when():
    found = read(CANCELLATIONS + "c,52.1,5,,storniert,09:15\nd,52.1,5,10:00,,10:30\n", **DEPOT)
    assert [(each.id, each.arrival, each.cancelled_at) for each in found.days[0].day.parcels] == [
        ("a", 480, None),
        ("c", 480, 555),
        ("d", None, 630),
    ]
    assert (found.cancelled, found.questions) == (["b"], [])
    assert "1 here" in tally(found, found.days[0], 600)
    assert "1 cancelled (by 'Storniert um'" in tally(found, found.days[0], 600)


@pytest.mark.parametrize(("eta", "minutes"), [("2026-03-03 09:00", -360), ("09:00", 480)])
def test_a_dated_cancellation_counts_from_the_days_date_or_else_from_the_start(eta, minutes):
    day = one(CANCELLATIONS + f"c,52.1,5,{eta},,2026-03-02 18:00\n", **DEPOT).day
    assert day.parcels[1].cancelled_at == minutes


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("job_no,parcel_weight", "j{n},{h}", {"id": "job_no", "size": "parcel_weight"}),
        ("job_no,order_total", "j{n},{h}.25", {"id": "job_no"}),
        ("Id,Name,Ship to name,Note count", "9{n},#{n},Kim,0", {"id": "Id", "recipient": "Ship to name"}),
    ],
)
def test_figures_are_not_taken_for_names(header, row, expected):
    found = read(sheet(f"lat,lon,{header}", "{lat},{lon}," + row), **DEPOT)
    assert found.columns == {"lat": "lat", "lon": "lon"} | expected


def test_a_day_of_delivery_may_have_a_time_and_a_time_may_lack_its_zeros():
    text = sheet("id,lat,lon,Delivery date,Until", "p{n},{lat},{lon},2026-03-{day}T{h}:00:00,{h}:5:0")
    found = read(text, **DEPOT)
    assert [[its.window.latest for its in each.day.parcels] for each in found.days] == [
        [545, 665],
        [605, 725],
    ]
