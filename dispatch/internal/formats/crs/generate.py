"""Writes registry.json.gz from PROJ's database: python3 generate.py /usr/share/proj/proj.db

The figures are from the EPSG Geodetic Parameter Dataset (IOGP) and Esri's list of codes.
"""
import gzip
import json
import math
import re
import sqlite3
import sys

db = sqlite3.connect(sys.argv[1])
db.row_factory = sqlite3.Row

METHODS = {9807: "tm", 9801: "lcc", 9802: "lcc", 1024: "web"}
PARAMETERS = {8801: "lat0", 8821: "lat0", 8802: "lon0", 8822: "lon0", 8823: "lat1", 8824: "lat2",
              8805: "scale", 8806: "x0", 8826: "x0", 8807: "y0", 8827: "y0"}
SEXAGESIMAL, COORDINATE_FRAME = 9110, 9607


def linked(table, row, prefix):
    key = row[prefix + "_auth_name"], row[prefix + "_code"]
    return db.execute(f"select * from {table} where auth_name = ? and code = ?", key).fetchone()


def measure(value, row, prefix):
    """A value in metres, degrees or as a ratio."""
    unit = linked("unit_of_measure", row, prefix)
    if not value:
        return 0
    if unit["code"] == SEXAGESIMAL:
        degrees, rest = f"{abs(value):.10f}".split(".")
        return round(math.copysign(int(degrees) + int(rest[:2]) / 60 + int(rest[2:]) / 1e6 / 3600, value), 10)
    value *= unit["conv_factor"]
    return round(math.degrees(value) if unit["type"] == "angle" else value, 10)


def key(name):
    return re.sub(r"[^a-z0-9]", "", re.sub(r"^d_", "", name.lower()))


def shifts(datum):
    """The Helmert transformations to WGS 84 or ETRS89, the most accurate first."""
    rows = db.execute("""
        select h.*, west_lon, south_lat, east_lon, north_lat from helmert_transformation_table h
        join geodetic_crs g on g.auth_name = source_crs_auth_name and g.code = source_crs_code
        join geodetic_datum d on d.auth_name = datum_auth_name and d.code = datum_code
        join usage u on object_table_name = 'helmert_transformation' and object_auth_name = h.auth_name and object_code = h.code
        join extent e on e.auth_name = extent_auth_name and e.code = extent_code
        where d.name = ? and target_crs_code in (4326, 4258) and method_code in (9603, 9606, 9607) and not h.deprecated
        order by coalesce(accuracy, 999), h.code desc""", [re.sub(r" \(.*\)$", "", datum["name"]) if datum["prime_meridian_code"] != 8901 else datum["name"]])
    for h in rows:
        sign = -1 if h["method_code"] == COORDINATE_FRAME else 1
        yield {"area": [h[side] for side in ("west_lon", "south_lat", "east_lon", "north_lat")],
               "helmert": [measure(h[t], h, "translation_uom") for t in ("tx", "ty", "tz")]
               + [round(sign * 3600 * measure(h[r], h, "rotation_uom"), 6) for r in ("rx", "ry", "rz")]
               + [round(1e6 * measure(h["scale_difference"], h, "scale_difference_uom"), 4)]}


datums, places = [], {}


def datum_of(geodetic):
    """The place in datums of a geodetic system's datum, and its prime meridian."""
    d = linked("geodetic_datum", geodetic, "datum")
    if (d["auth_name"], d["code"]) not in places:
        places[d["auth_name"], d["code"]] = len(datums)
        e = linked("ellipsoid", d, "ellipsoid")
        major, minor = e["semi_major_axis"], e["semi_minor_axis"]
        flattening = 1 - minor / major if minor else 1 / e["inv_flattening"] if e["inv_flattening"] else 0
        aliases = db.execute("select alt_name from alias_name where table_name = 'geodetic_datum' and auth_name = ? and code = ?",
                             (d["auth_name"], d["code"]))
        found = list(shifts(d))
        if abs(major - 6378137) < 1 and any(not any(s["helmert"]) for s in found):
            found = []  # within a metre or two of WGS 84, as NAD83 is
        datums.append({"name": d["name"], "keys": sorted({key(d["name"]), *(key(a[0]) for a in aliases)}),
                       "major": measure(major, e, "uom"), "flattening": flattening, "shifts": found})
    meridian = linked("prime_meridian", d, "prime_meridian")
    return places[d["auth_name"], d["code"]], measure(meridian["longitude"], meridian, "uom")


def axes(crs):
    return db.execute("select * from axis where coordinate_system_auth_name = ? and coordinate_system_code = ? order by coordinate_system_order",
                      (crs["coordinate_system_auth_name"], crs["coordinate_system_code"])).fetchall()


systems = {}
WANTED = "(auth_name = 'EPSG' or auth_name = 'ESRI' and code not between 104900 and 104999) and text_definition is null order by auth_name desc"
for crs in db.execute(f"select * from geodetic_crs where type like 'geographic%' and {WANTED}"):
    datum, meridian = datum_of(crs)
    if not meridian:
        systems[crs["code"]] = {"method": "geographic", "datum": datum}
for crs in db.execute(f"select * from projected_crs where {WANTED}"):
    datum, meridian = datum_of(linked("geodetic_crs", crs, "geodetic_crs"))
    conversion = linked("conversion_table", crs, "conversion")
    system = systems[crs["code"]] = {"unit": linked("unit_of_measure", axes(crs)[0], "uom")["conv_factor"], "datum": datum}
    if conversion["method_code"] in METHODS and {a["orientation"] for a in axes(crs)[:2]} == {"east", "north"}:
        system.update(method=METHODS[conversion["method_code"]], scale=1)
        for p in (f"param{i}" for i in range(1, 8)):
            if conversion[p + "_code"] in PARAMETERS:
                system[PARAMETERS[conversion[p + "_code"]]] = measure(conversion[p + "_value"], conversion, p + "_uom")
        system["lon0"] += meridian
        if conversion["method_code"] == 9801:
            system["lat1"] = system["lat2"] = system["lat0"]
# PROJ keeps some of Esri's systems only as WKT.
for crs in db.execute("select * from projected_crs where auth_name = 'ESRI' and text_definition like 'PROJCS%'"):
    systems.setdefault(crs["code"], {"wkt": crs["text_definition"]})

text = json.dumps({"datums": datums, "systems": systems}, separators=(",", ":"))
with open("registry.json.gz", "wb") as out:
    out.write(gzip.compress(text.encode(), mtime=0))
