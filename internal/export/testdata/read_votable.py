"""Holds the VOTable in a folder against EPN-TAP 2.0, its CSV twin and its descriptor."""
import csv
import fnmatch
import os
import sys
import xml.etree.ElementTree as ET

from astropy.io.votable import parse, ucd

os.chdir(sys.argv[1])
table = parse("a&b[1].xml", verify="exception").get_first_table()
names = [field.name for field in table.fields]

pairs = """time_ time_sampling_step_ time_exp_ spectral_range_ spectral_sampling_step_ spectral_resolution_
    c1 c2 c3 c1_resol_ c2_resol_ c3_resol_ incidence_ emergence_ phase_""".split()
required = """granule_uid granule_gid obs_id dataproduct_type target_class spatial_frame_type service_title
    creation_date modification_date release_date""".split()
others = "measurement_type processing_level target_name s_region instrument_host_name instrument_name".split()
mandatory = {stem + end for stem in pairs for end in ("min", "max")} | set(required + others)
assert len(mandatory) == 46 and set(names[:46]) == mandatory
for field in table.fields:
    assert ucd.check_ucd(field.ucd), field.ucd

assert table.get_field_by_id_or_name("s_region").xtype == "adql:REGION"
frame = ET.parse("a&b[1].xml").find(".//{*}TIMESYS")
assert (frame.get("timeorigin"), frame.get("timescale")) == ("JD-origin", "UTC")
assert [field.name for field in table.fields if field.ref == frame.get("ID")] == ["time_min", "time_max"]

twins = list(csv.DictReader(open("t.csv", encoding="utf-8")))
assert len(twins) == len(table.array) > 0
for row, twin in zip(table.array, twins):
    assert all(row[name] for name in required)
    for field in table.fields:
        got, want = row[field.name], twin[field.name]
        if field.name == "s_region":
            assert got == (want and "Polygon UNKNOWNFrame " + want), (got, want)
        elif field.datatype in ("double", "int"):
            assert str(got) == "--" if want == "" else got == float(want), (field.name, got, want)
        elif field.name != "service_title":
            assert got == want.removeprefix("'").replace("\x01", "\ufffd"), (field.name, got, want)

resource = ET.parse("a&b[1].rd").getroot()
assert resource.get("schema") == table.array["service_title"][0] == "mine"
assert resource.find("meta[@name='title']").text == r"<A & \\B>"
assert resource.find("table/mixin").get("optional_columns").split() == names[46:]
assert fnmatch.filter(os.listdir(), resource.find("data/sources").get("pattern")) == ["a&b[1].xml"]
assert resource.find("data/voTableGrammar") is not None and ET.parse("t.rd").find("data/csvGrammar") is not None
