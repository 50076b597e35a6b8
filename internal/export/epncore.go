package export

import (
	"slices"

	"github.com/pds3stac/pds3stac/internal/export/votable"
)

// The names, UCDs and units are those of EPN-TAP 2.0 for a body-fixed frame.
var (
	mandatoryFields = slices.Concat(
		code("granule_uid", "meta.id", "Unique identifier: the collection and the item"),
		code("granule_gid", "meta.id", "The STAC collection, which is a PDS3 data set"),
		code("obs_id", "meta.id;obs", "The STAC item, which is a PDS3 product"),
		code("dataproduct_type", "meta.code.class", "How the data are organised"),
		code("measurement_type", "meta.ucd", "UCDs of what was measured"),
		count("processing_level", "meta.calibLevel", "", "From 1, telemetry, to 6, ancillary"),
		phrase("target_name", "meta.id;src", "IAU names of the targets"),
		code("target_class", "src.class", "Class of the first target"),
		julianDate("time_min", "time.start;obs", "Start of the observation, as a Julian Day in UTC"),
		julianDate("time_max", "time.end;obs", "End of the observation, as a Julian Day in UTC"),
		limits("time_sampling_step_", "time.resolution", "s", "Time between samples"),
		limits("time_exp_", "time.duration;obs.exposure", "s", "Exposure"),
		limits("spectral_range_", "em.freq", "Hz", "Frequency"),
		limits("spectral_sampling_step_", "em.freq;spect.binSize", "Hz", "Frequency between channels"),
		limits("spectral_resolution_", "spect.resolution", "", "Resolving power"),
		limits("c1", "pos.bodyrc.lon", "deg", "East longitude, from the western edge to the eastern"),
		limits("c2", "pos.bodyrc.lat", "deg", "Planetocentric latitude"),
		limits("c3", "pos.bodyrc.alt", "km", "Height above the reference surface"),
		region("s_region", "pos.outline;obs.field",
			"Counter-clockwise contour: east longitudes and planetocentric latitudes, in degrees"),
		limits("c1_resol_", "pos.angResolution", "deg", "Resolution in longitude"),
		limits("c2_resol_", "pos.angResolution", "deg", "Resolution in latitude"),
		limits("c3_resol_", "pos.resolution", "km", "Resolution in height"),
		code("spatial_frame_type", "meta.code.class;pos.frame", "What c1, c2 and c3 are"),
		limits("incidence_", "pos.incidenceAng", "deg", "Incidence angle"),
		limits("emergence_", "pos.emergenceAng", "deg", "Emergence angle"),
		limits("phase_", "pos.phaseAng", "deg", "Phase angle"),
		phrase("instrument_host_name", "meta.id;instr.obsty", "Spacecraft or observatory"),
		phrase("instrument_name", "meta.id;instr", "Instruments"),
		code("service_title", "meta.title", "Schema of the service"),
		date("creation_date", "time.creation", "When the product was first made"),
		date("modification_date", "time.processing", "When its latest version was made"),
		date("release_date", "time.release", "When it became public"),
	)
	optionalFields = slices.Concat(
		code("access_url", "meta.ref.url;meta.file", "The data file"),
		code("access_format", "meta.code.mime", "Media type of the data file"),
		count("access_estsize", "phys.size;meta.file", "kbyte", "Size of the data file"),
		code("access_md5", "meta.checksum;meta.file", "MD5 of the data file"),
		phrase("file_name", "meta.id;meta.file", "Name of the data file"),
		code("thumbnail_url", "meta.ref.url;meta.preview", "A browse image"),
		code("external_link", "meta.ref.url", "The STAC item, which lists all the product's files"),
		phrase("bib_reference", "meta.bib", "DOI of the product or of its data set"),
		phrase("publisher", "meta.curation", "Who hosts the data"),
		phrase("producer_institute", "meta.note", "Who produced the data"),
		phrase("processing_level_desc", "meta.note", "The processing level in words"),
		phrase("alt_target_name", "meta.id;src", "Other names for the targets"),
		phrase("instrument_type", "meta.id;instr", "Kind of instrument"),
		phrase("filter", "meta.id;instr.filter", "Filter"),
		code("spatial_coordinate_description", "meta.code.class;pos.frame", "Code of the coordinate system"),
		code("time_scale", "time.scale", "Time scale of time_min and time_max"),
		limits("solar_longitude_", "pos.ecliptic.lon;pos.heliocentric", "deg", "Solar longitude"),
		limits("local_time_", "time.phase;time.period.rotation", "h", "Local time"),
		phrase("map_projection", "pos.projection", "Projection of a map, as WKT2"),
		measure("map_height", "phys.size", "pix", "Lines of a map"),
		measure("map_width", "phys.size", "pix", "Samples of a map"),
		limits("pixelscale_", "instr.scale", "km/pix", "Size of a pixel on the surface"),
		phrase("target_region", "meta.id;src;obs.field", "Kind of region observed, such as ring"),
	)
	epnFields = slices.Concat(mandatoryFields, optionalFields)
)

// code is a column of ASCII text.
func code(name, ucd, description string) []votable.Field {
	return []votable.Field{{Name: name, UCD: ucd, Description: description}}
}

// phrase is a column of text from labels or the configuration, in any script.
func phrase(name, ucd, description string) []votable.Field {
	return []votable.Field{{Name: name, Type: votable.Unicode, UCD: ucd, Description: description}}
}

func date(name, ucd, description string) []votable.Field {
	return []votable.Field{{Name: name, XType: "timestamp", UCD: ucd, Description: description}}
}

// timeFrame is that of the Julian Days. Labels give the time at the spacecraft or telescope.
var timeFrame = votable.TimeSystem{ID: "time_frame", Origin: "JD-origin", Scale: "UTC", Position: "TOPOCENTER"}

func julianDate(name, ucd, description string) []votable.Field {
	fields := measure(name, ucd, "d", description)
	fields[0].Ref = timeFrame.ID
	return fields
}

// regionPrefix makes STC-S of a contour. EPN-TAP also allows an array of numbers,
// but votlint takes an empty one for an error.
const regionPrefix = "Polygon UNKNOWNFrame "

func region(name, ucd, description string) []votable.Field {
	return []votable.Field{{Name: name, XType: "adql:REGION", UCD: ucd, Description: description}}
}

func count(name, ucd, unit, description string) []votable.Field {
	return []votable.Field{{Name: name, Type: votable.Int, UCD: ucd, Unit: unit, Description: description}}
}

func measure(name, ucd, unit, description string) []votable.Field {
	return []votable.Field{{Name: name, Type: votable.Double, UCD: ucd, Unit: unit, Description: description}}
}

func limits(stem, ucd, unit, description string) []votable.Field {
	return slices.Concat(
		measure(stem+"min", ucd+";stat.min", unit, description+": minimum"),
		measure(stem+"max", ucd+";stat.max", unit, description+": maximum"))
}

func namesOf(fields []votable.Field) []string {
	names := make([]string, len(fields))
	for i, column := range fields {
		names[i] = column.Name
	}
	return names
}

// EPN-TAP's terms for what items say.
var (
	// levelsByName has the vocabularies of the built-in profiles, in lower case.
	levelsByName = map[string]string{
		"telemetry": "1", "raw": "2", "partially calibrated": "2", "calibrated": "3",
		"reformatted data record": "5", "derived data record": "5", "derived": "5",
		"ancillary data record": "6", "ancillary": "6",
	}
	levelsByCODMAC = map[string]string{
		"1": "1", "2": "2", "3": "3", "4": "5", "5": "5", "6": "6", "7": "6", "8": "6", "N": "6",
	}

	// productTypes has the values of product:type and of pds3:object_type, in lower case.
	productTypes = map[string]string{
		"image": "im", "map": "ma", "spectrum": "sp", "dynamic spectrum": "ds", "spectral cube": "sc", "qube": "sc",
		"cube": "cu", "array": "cu", "profile": "pr", "photometric function": "pf", "volume": "vo", "movie": "mo",
		"time series": "ts", "series": "ts", "catalog": "ca", "table": "ca", "spreadsheet": "ca", "catalog item": "ci",
		"kernel": "ci", "spice_kernel": "ci", "spatial vector": "sv", "event": "ev",
	}
	// productTypesByExtension serves products that are known only from an index.
	productTypesByExtension = map[string]string{
		".img": "im", ".imq": "im", ".jp2": "im", ".jpg": "im", ".png": "im", ".tif": "im",
		".qub": "sc", ".tab": "ca", ".csv": "ca",
		".bc": "ci", ".bds": "ci", ".bes": "ci", ".bpc": "ci", ".bsp": "ci",
		".tf": "ci", ".ti": "ci", ".tls": "ci", ".tm": "ci", ".tpc": "ci", ".tsc": "ci",
	}
)
