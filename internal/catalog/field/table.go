package field

// Which product an item is, as the source spells it.
var (
	ProductID        = define(Field{Name: "pds3:product_id", Type: Text})
	DataSetID        = define(Field{Name: "pds3:data_set_id", Type: Text})
	VolumeID         = define(Field{Name: "pds3:volume_id", Type: Text})
	ProductVersionID = define(Field{Name: "pds3:product_version_id", Type: Text})
	ReleaseID        = define(Field{Name: "pds3:release_id", Type: Text})
	RevisionID       = define(Field{Name: "pds3:revision_id", Type: Text})
	SourceProductID  = define(Field{Name: "pds3:source_product_id", Type: TextList})
	ObservationID    = define(Field{Name: "pds3:observation_id", Type: Text})
	Version          = define(Field{Name: "version", Type: Text})
	Title            = define(Field{Name: "title", Type: Text})
	Description      = define(Field{Name: "description", Type: Text})
)

// When it was observed and made, and what stood in for a missing time.
var (
	Datetime      = define(Field{Name: "datetime", Type: Time})
	StartDatetime = define(Field{Name: "start_datetime", Type: Time})
	EndDatetime   = define(Field{Name: "end_datetime", Type: Time})
	TimeSource    = define(Field{Name: "pds3:time_source", Type: Text})
	Created       = define(Field{Name: "created", Type: Time})
	Updated       = define(Field{Name: "updated", Type: Time})
	CreatedSource = define(Field{Name: "pds3:created_source", Type: Text})
)

// Who observed.
var (
	Mission            = define(Field{Name: "mission", Type: Text})
	Platform           = define(Field{Name: "platform", Type: Text})
	Instruments        = define(Field{Name: "instruments", Type: TextList, Title: "Instrument"})
	MissionName        = define(Field{Name: "pds3:mission_name", Type: Text})
	MissionPhaseName   = define(Field{Name: "pds3:mission_phase_name", Type: Text})
	InstrumentHostID   = define(Field{Name: "pds3:instrument_host_id", Type: Text})
	InstrumentHostName = define(Field{Name: "pds3:instrument_host_name", Type: Text})
	InstrumentID       = define(Field{Name: "pds3:instrument_id", Type: Text})
	InstrumentName     = define(Field{Name: "pds3:instrument_name", Type: Text})
	InstrumentType     = define(Field{Name: "pds3:instrument_type", Type: Text})
	FilterName         = define(Field{Name: "pds3:filter_name", Type: Text})
)

// What was observed, and where.
var (
	Targets         = define(Field{Name: "ssys:targets", Type: TextList, Title: "Target"})
	TargetClass     = define(Field{Name: "ssys:target_class", Type: Text, Title: "Target class"})
	TargetName      = define(Field{Name: "pds3:target_name", Type: Text})
	TargetType      = define(Field{Name: "pds3:target_type", Type: Text})
	TargetDesc      = define(Field{Name: "pds3:target_desc", Type: Text, Title: "Target description"})
	TargetRegion    = define(Field{Name: "pds3:target_region", Type: Text})
	OtherBodies     = define(Field{Name: "pds3:other_bodies", Type: TextList, Title: "Other bodies"})
	ProjCode        = define(Field{Name: "proj:code", Type: Text, Title: "Reference system"})
	ProjWKT2        = define(Field{Name: "proj:wkt2", Type: Text})
	FootprintSource = define(Field{Name: "pds3:footprint_source", Type: Text})
)

// What kind of product it is.
var (
	ProductType       = define(Field{Name: "pds3:product_type", Type: Text})
	ObjectType        = define(Field{Name: "pds3:object_type", Type: Text})
	ProcessingLevelID = define(Field{Name: "pds3:processing_level_id", Type: Text})
	ProcessingLevel   = define(Field{Name: "processing:level", Type: Text, Title: "Processing level"})
	ProductKind       = define(Field{Name: "product:type", Type: Text})
)

// Its measures. [Bounds] names the two fields that give one as a range.
var (
	GSD                    = define(Field{Name: "gsd", Type: Number, Unit: metre, Title: "Resolution"})
	MapScale               = define(Field{Name: "pds3:map_scale", Type: Number, Unit: metrePerPixel})
	OrbitNumber            = define(Field{Name: "pds3:orbit_number", Type: Integer})
	IncidenceAngle         = define(Field{Name: "pds3:incidence_angle", Type: Number, Unit: degree})
	EmissionAngle          = define(Field{Name: "pds3:emission_angle", Type: Number, Unit: degree})
	PhaseAngle             = define(Field{Name: "pds3:phase_angle", Type: Number, Unit: degree})
	SolarLongitude         = define(Field{Name: "pds3:solar_longitude", Type: Number, Unit: degree})
	LocalTime              = define(Field{Name: "pds3:local_time", Type: Number, Unit: hour})
	ExposureDuration       = define(Field{Name: "pds3:exposure_duration", Type: Number, Unit: second})
	SpacecraftAltitude     = define(Field{Name: "pds3:spacecraft_altitude", Type: Number, Unit: kilometre})
	CenterFilterWavelength = define(Field{Name: "pds3:center_filter_wavelength", Type: Number, Unit: micrometre})
	MinimumWavelength      = define(Field{Name: "pds3:minimum_wavelength", Type: Number, Unit: micrometre})
	MaximumWavelength      = define(Field{Name: "pds3:maximum_wavelength", Type: Number, Unit: micrometre})
)

// The circumstances of the observation.
var (
	ImageID                   = define(Field{Name: "pds3:image_id", Type: Text})
	InstrumentModeID          = define(Field{Name: "pds3:instrument_mode_id", Type: Text})
	DetectorID                = define(Field{Name: "pds3:detector_id", Type: Text})
	ProducerID                = define(Field{Name: "pds3:producer_id", Type: Text})
	ProducerInstitutionName   = define(Field{Name: "pds3:producer_institution_name", Type: Text})
	DataQualityID             = define(Field{Name: "pds3:data_quality_id", Type: Text})
	SpacecraftClockStartCount = define(Field{Name: "pds3:spacecraft_clock_start_count", Type: Text})
	SpacecraftClockStopCount  = define(Field{Name: "pds3:spacecraft_clock_stop_count", Type: Text})
	SolarLongitudeSource      = define(Field{Name: "pds3:solar_longitude_source", Type: Text})
	PlanetDayNumber           = define(Field{Name: "pds3:planet_day_number", Type: Integer, Title: "Sol"})
	MarsYear                  = define(Field{Name: "pds3:mars_year", Type: Integer})
	Lines                     = define(Field{Name: "pds3:lines", Type: Integer})
	LineSamples               = define(Field{Name: "pds3:line_samples", Type: Integer})
)

// Its directions, distances and points. Longitudes grow eastward from 0 to 360.
var (
	RightAscension          = define(Field{Name: "pds3:right_ascension", Type: Number, Unit: degree})
	Declination             = define(Field{Name: "pds3:declination", Type: Number, Unit: degree})
	CenterLatitude          = define(Field{Name: "pds3:center_latitude", Type: Number, Unit: degree})
	CenterLongitude         = define(Field{Name: "pds3:center_longitude", Type: Number, Unit: degree})
	SubSpacecraftLatitude   = define(Field{Name: "pds3:sub_spacecraft_latitude", Type: Number, Unit: degree})
	SubSpacecraftLongitude  = define(Field{Name: "pds3:sub_spacecraft_longitude", Type: Number, Unit: degree})
	SubSolarLatitude        = define(Field{Name: "pds3:sub_solar_latitude", Type: Number, Unit: degree})
	SubSolarLongitude       = define(Field{Name: "pds3:sub_solar_longitude", Type: Number, Unit: degree})
	SlantDistance           = define(Field{Name: "pds3:slant_distance", Type: Number, Unit: kilometre})
	TargetCenterDistance    = define(Field{Name: "pds3:target_center_distance", Type: Number, Unit: kilometre})
	SolarDistance           = define(Field{Name: "pds3:solar_distance", Type: Number, Unit: kilometre})
	SpacecraftSolarDistance = define(Field{Name: "pds3:spacecraft_solar_distance", Type: Number, Unit: kilometre})
)

// What extensions call some of the same.
var (
	ProcessingDatetime = define(Field{Name: "processing:datetime", Type: Time})
	AbsoluteOrbit      = define(Field{Name: "sat:absolute_orbit", Type: Integer})
	ViewIncidenceAngle = define(Field{Name: "view:incidence_angle", Type: Number, Unit: degree})
	SunElevation       = define(Field{Name: "view:sun_elevation", Type: Number, Unit: degree})
)

// Until when its files are closed and to whom they are open, and whether a later version has replaced it.
var (
	ProprietaryUntil  = define(Field{Name: "pds3:proprietary_until", Type: Time})
	ProprietaryGroups = define(Field{Name: "pds3:proprietary_groups", Type: TextList})
	Deprecated        = define(Field{Name: "deprecated", Type: Boolean})
)

// Where an item came from. A lost state is rebuilt from these.
var (
	SourceVolume = define(Field{Name: "pds3:source_volume", Type: Text})
	SourcePath   = define(Field{Name: "pds3:source_path", Type: Text})
	SourceKind   = define(Field{Name: "pds3:source_kind", Type: Text})
	PlainID      = define(Field{Name: "pds3:plain_id", Type: Text})
	ClashingID   = define(Field{Name: "pds3:clashing_id", Type: Text})
)

// The fields of an asset.
var (
	BrowseUsage    = define(Field{Name: "pds3:browse_usage", Type: Text})
	FileSize       = define(Field{Name: "file:size", Type: Integer})
	FileChecksum   = define(Field{Name: "file:checksum", Type: Text})
	Bands          = define(Field{Name: "bands", Type: Object})
	BandWavelength = define(Field{Name: "eo:center_wavelength", Type: Number, Unit: micrometre})
	BandWidth      = define(Field{Name: "eo:full_width_half_max", Type: Number, Unit: micrometre})
	RasterScale    = define(Field{Name: "raster:scale", Type: Number})
	RasterOffset   = define(Field{Name: "raster:offset", Type: Number})
	TableColumns   = define(Field{Name: "table:columns", Type: Object})
	TableRowCount  = define(Field{Name: "table:row_count", Type: Integer})
)

// The fields of a collection or a catalogue.
var (
	ReleaseDate       = define(Field{Name: "pds3:release_date", Type: Time})
	DescribedBy       = define(Field{Name: "pds3:described_by", Type: Text})
	GroupBy           = define(Field{Name: "pds3:group_by", Type: Text})
	ItemCount         = define(Field{Name: "pds3:item_count", Type: Integer})
	StandInCount      = define(Field{Name: "pds3:stand_in_dates", Type: Integer})
	StatedExtent      = define(Field{Name: "pds3:stated_extent", Type: Object})
	LicenseExpression = define(Field{Name: "pds3:license_expression", Type: Text, Title: "Licence"})
	Layout            = define(Field{Name: "pds3:layout", Type: Object})
	BasePictures      = define(Field{Name: "pds3:base_pictures", Type: Object})
	UnlistedFiles     = define(Field{Name: "pds3:unlisted_files", Type: Object})
	KeepsVersions     = define(Field{Name: "pds3:keeps_versions", Type: Boolean})
	Parts             = define(Field{Name: "pds3:parts", Type: TextList})
	Format            = define(Field{Name: "pds3:format", Type: Integer})
	Path              = define(Field{Name: "pds3:path", Type: Text})
)
