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

	DataSetID      = "DATA_SET_ID"
	ProductID      = "PRODUCT_ID"
	URN            = "URN"
	InstrumentType = "INSTRUMENT_TYPE"
	InstrumentName = "INSTRUMENT_NAME"
	InstrumentID   = "INSTRUMENT_ID"
	HostName       = "INSTRUMENT_HOST_NAME"
	MissionName    = "MISSION_NAME"
	TargetType     = "TARGET_TYPE"
	TargetName     = "TARGET_NAME"

	StartTime  = "START_TIME"
	StopTime   = "STOP_TIME"
	Wavelength = "WAVELENGTH"
	Altitude   = "SPACECRAFT_ALTITUDE"
	Latitude   = "LATITUDE"
	Longitude  = "LONGITUDE"
	Query      = "QUERY"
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
	Options                 []string // the default first

	Topic filter.Topic // for a list of words

	read func(r *Request, values []string) error // nil for the words, and where [Parse] reads it by name
}

var (
	classParameter = Parameter{Name: ResourceClass, Description: "What one row of the answer stands for.",
		Options: []string{
			string(Metadata), string(DataSet), string(Product), string(MapProjected), string(ProductMetadata),
		}}
	formatParameter = Parameter{Name: ReturnType, Description: "The format of the answer.",
		Options: []string{string(VOTable), string(XML), string(CSV), string(HTML)}}
)

// Measures are asked for and given in the units that items hold them in.
var (
	WavelengthUnit = field.Lookup(field.MinimumWavelength).Unit.Code
	AltitudeUnit   = field.Lookup(field.SpacecraftAltitude).Unit.Code
)

// Parameters lists every input.
var Parameters = []Parameter{
	classParameter,
	formatParameter,
	{Name: DataSetID, Topic: filter.DataSetID, Description: "A PDS3 data set id, or the id of its STAC collection."},
	{Name: ProductID, Topic: filter.ProductID, Description: "A PDS3 product id, or the id of its STAC item."},
	{Name: URN, Topic: filter.FullID, Description: "Exactly one product, as COLLECTION/ITEM in STAC ids."},
	{Name: InstrumentType, Topic: filter.InstrumentType, Description: "The kind of instrument, such as SPECTROMETER."},
	{Name: InstrumentName, Topic: filter.InstrumentName, Description: "The name or the id of the instrument."},
	{Name: InstrumentID, Topic: filter.InstrumentID, Description: "The id of the instrument."},
	{Name: HostName, Topic: filter.Host, Description: "The name or the id of the spacecraft or observatory."},
	{Name: MissionName, Topic: filter.Mission, Description: "The name of the mission."},
	{Name: TargetType, Topic: filter.TargetType, Description: "The kind of target, such as PLANET."},
	{Name: TargetName, Topic: filter.Target, Description: "The target, as the label or the IAU spells it."},
	{Name: StartTime, read: readRanges(filter.Start, timeRange),
		Description: "When the observation began: a UTC time, or a range FROM/TO."},
	{Name: StopTime, read: readRanges(filter.Stop, timeRange),
		Description: "When the observation ended: a UTC time, or a range FROM/TO."},
	{Name: Wavelength, Unit: WavelengthUnit, read: readRanges(filter.Wavelength, numberRange),
		Description: "A range that the observed wavelengths overlap."},
	{Name: Altitude, Unit: AltitudeUnit, read: readRanges(filter.Altitude, numberRange),
		Description: "A range of heights of the spacecraft above the target."},
	{Name: Latitude, Unit: "deg",
		Description: "A range SOUTH/NORTH of planetocentric latitudes that the footprint touches."},
	{Name: Longitude, Unit: "deg",
		Description: "A range WEST/EAST of east longitudes, 0 to 360 or -180 to 180, that the footprint touches."},
	{Name: Query, read: readExpression,
		Description: "A condition on item properties, such as orbit_number <= 2 and target_name != 'PHOBOS'."},
	{Name: PageSize, read: readCount(func(r *Request) *int { return &r.PageSize }),
		Description: "The most rows on a page."},
	{Name: PageNumber, read: readCount(func(r *Request) *int { return &r.PageNumber }),
		Description: "The page wanted, from 1."},
	{Name: Limit, read: readCount(func(r *Request) *int { return &r.Limit }),
		Description: "Answer with an error if more records than this match."},
}
