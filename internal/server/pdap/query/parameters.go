package query

import (
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// The names of the parameters.
const (
	ResourceClass = "RESOURCE_CLASS"
	ReturnType    = "RETURN_TYPE"
	PageSize      = "PAGE_SIZE"
	PageNumber    = "PAGE_NUMBER"
	Limit         = "LIMIT"
	Form          = "FORM"

	DataSetID      = "DATA_SET_ID"
	ProductID      = "PRODUCT_ID"
	FileName       = "FILENAME"
	URN            = "URN"
	InstrumentType = "INSTRUMENT_TYPE"
	InstrumentName = "INSTRUMENT_NAME"
	InstrumentID   = "INSTRUMENT_ID"
	HostName       = "INSTRUMENT_HOST_NAME"
	MissionName    = "MISSION_NAME"
	TargetType     = "TARGET_TYPE"
	TargetName     = "TARGET_NAME"

	PeriodFrom = "PERIOD_FROM"
	PeriodTo   = "PERIOD_TO"
	StartTime  = "START_TIME"
	StopTime   = "STOP_TIME"
	Wavelength = "WAVELENGTH"
	Altitude   = "SPACECRAFT_ALTITUDE"
	Latitude   = "LATITUDE"
	Longitude  = "LONGITUDE"
	Query      = "QUERY"

	LastTrackVersion = "LAST_TRACK_VERSION"
	ShowProprietary  = "SHOW_PROPRIETARY"
)

// A Class is a value of RESOURCE_CLASS: what one row stands for.
type Class string

// The classes.
const (
	Metadata        Class = "METADATA"
	DataSet         Class = "DATA_SET"
	Product         Class = "PRODUCT"
	MapProjected    Class = "MAP_PROJECTED"
	ProductMetadata Class = "PRODUCT_METADATA"
)

// A Format is a value of RETURN_TYPE.
type Format string

// The formats.
const (
	VOTable Format = "VOTABLE"
	XML     Format = "XML"
	CSV     Format = "CSV"
	HTML    Format = "HTML"
)

// A Parameter is an input that the service understands.
type Parameter struct {
	Name, Unit, Description string
	Label                   string   // on the form
	Example                 string   // a good value
	Remedy                  string   // how to write a value, for one who got it wrong
	Options                 []string // the default first

	Topic filter.Topic // for a list of words

	read func(r *Request, values []string) error // nil for the words, and where [Parse] reads it by name
}

var (
	classParameter = Parameter{Name: ResourceClass, Label: "Find", Remedy: "Choose from the list.",
		Description: "What one row of the answer stands for.",
		Options: []string{
			string(Metadata), string(DataSet), string(Product), string(MapProjected), string(ProductMetadata),
		}}
	formatParameter = Parameter{Name: ReturnType, Label: "Answer as", Remedy: "Choose from the list.",
		Description: "The format of the answer.",
		Options:     []string{string(VOTable), string(XML), string(CSV), string(HTML)}}
)

// Measures are asked for and given in the units that items hold them in.
var (
	WavelengthUnit = field.Lookup(field.MinimumWavelength).Unit.Code
	AltitudeUnit   = field.Lookup(field.SpacecraftAltitude).Unit.Code
)

const (
	timeRemedy   = "Write the year first, as 2021-07-01 or 2021-07-01T12:30:00."
	timesRemedy  = timeRemedy + " A range is EARLIER/LATER."
	countRemedy  = "Write one whole number, or leave it empty."
	switchRemedy = "Write true or false."
)

func words(name, label string, topic filter.Topic, description string) Parameter {
	return Parameter{Name: name, Label: label, Topic: topic, Description: description,
		Remedy: "Write names with commas between them; * stands for any text."}
}

// Parameters lists every input. New ones go last.
var Parameters = []Parameter{
	classParameter,
	formatParameter,
	words(DataSetID, "Data set", filter.DataSetID, "A PDS3 data set id, or the id of its STAC collection."),
	words(ProductID, "Product", filter.ProductID, "A PDS3 product id, or the id of its STAC item."),
	words(URN, "Full id", filter.FullID, "Exactly one product, as COLLECTION/ITEM in STAC ids."),
	words(InstrumentType, "Instrument type", filter.InstrumentType, "The kind of instrument, such as SPECTROMETER."),
	words(InstrumentName, "Instrument", filter.InstrumentName, "The name or the id of the instrument."),
	words(InstrumentID, "Instrument id", filter.InstrumentID, "The id of the instrument."),
	words(HostName, "Spacecraft", filter.Host, "The name or the id of the spacecraft or observatory."),
	words(MissionName, "Mission", filter.Mission, "The name of the mission."),
	words(TargetType, "Target type", filter.TargetType, "The kind of target, such as PLANET."),
	words(TargetName, "Target", filter.Target, "The target, as the label or the IAU spells it."),
	{Name: StartTime, Label: "Began", Example: "2021-07-01/2021-07-31", Remedy: timesRemedy,
		read:        measure{filter.Start, timeRange, spellTime, "began %s UTC"}.read,
		Description: "When the observation began: a UTC time, or a range FROM/TO."},
	{Name: StopTime, Label: "Ended", Example: "2021-07-01/2021-07-31", Remedy: timesRemedy,
		read:        measure{filter.Stop, timeRange, spellTime, "ended %s UTC"}.read,
		Description: "When the observation ended: a UTC time, or a range FROM/TO."},
	{Name: Wavelength, Label: "Wavelength, µm", Unit: WavelengthUnit, Example: "0.4/0.7",
		Remedy:      "Write a range as LOW/HIGH with no unit, such as 0.4/0.7.",
		read:        measure{filter.Wavelength, numberRange, spellNumber, "has a wavelength %s µm"}.read,
		Description: "A range that the observed wavelengths overlap."},
	{Name: Altitude, Label: "Altitude, km", Unit: AltitudeUnit, Example: "250/400",
		Remedy:      "Write a range as LOW/HIGH with no unit, such as 250/400.",
		read:        measure{filter.Altitude, numberRange, spellNumber, "spacecraft altitude is %s km"}.read,
		Description: "A range of heights of the spacecraft above the target."},
	{Name: Latitude, Label: "Latitude, south/north", Unit: "deg", Example: "-10/20", read: readLatitudes,
		Remedy:      "Write a range as SOUTH/NORTH, such as 10/20, from -90 to 90.",
		Description: "A range SOUTH/NORTH of planetocentric latitudes that the footprint touches."},
	{Name: Longitude, Label: "Longitude, west/east", Unit: "deg", Example: "350/10", read: readLongitudes,
		Remedy:      "Write a range as WEST/EAST, such as 350/10, in degrees east from -180 to 360.",
		Description: "A range WEST/EAST of east longitudes, 0 to 360 or -180 to 180, that the footprint touches."},
	{Name: Query, Label: "Condition on properties", Example: "orbit_number <= 200", read: readExpression,
		Remedy:      "Write as in orbit_number == 2 and start_time < '2021-07-01': words and dates go in quotes.",
		Description: "A condition on item properties, such as orbit_number <= 2 and target_name != 'PHOBOS'."},
	{Name: PageSize, Label: "Rows on a web page", Remedy: countRemedy,
		read:        readCount(func(r *Request) *int { return &r.PageSize }),
		Description: "The most rows on a page."},
	{Name: PageNumber, Label: "Page", Remedy: countRemedy,
		read:        readCount(func(r *Request) *int { return &r.PageNumber }),
		Description: "The page wanted, from 1."},
	{Name: Limit, Label: "Refuse more matches than", Remedy: countRemedy,
		read:        readCount(func(r *Request) *int { return &r.Limit }),
		Description: "Answer with an error if more records than this match."},
	{Name: PeriodFrom, Label: "Period from", Example: "2021-07-01", Remedy: timeRemedy, read: readPeriodEnd,
		Description: "The UTC start of a period that the observation overlaps."},
	{Name: PeriodTo, Label: "Period to", Example: "2021-07-31", Remedy: timeRemedy, read: readPeriodEnd,
		Description: "The UTC end of that period. A date includes its whole day."},
	words(FileName, "File name", filter.FileName, "The name of one of the product's files, without its folder."),
	{Name: Form, Description: "Sent by the search form: a fault comes as a web page, and a file is never paged."},
	{Name: LastTrackVersion, Label: "Versions", Options: []string{"true", "false"}, Remedy: switchRemedy,
		read:        readSwitch(func(r *Request, isOn bool) { r.allVersions = !isOn }),
		Description: "Whether only the latest version of each product is found."},
	{Name: ShowProprietary, Label: "Column HAS_ACCESS", Options: []string{"false", "true"}, Remedy: switchRemedy,
		read:        readSwitch(func(r *Request, isOn bool) { r.ShowProprietary = isOn }),
		Description: "Whether the field HAS_ACCESS is added, which says if you may download what a row describes."},
}
