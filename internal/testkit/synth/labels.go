package synth

import (
	"fmt"
	"math"
	"path"
	"strconv"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
)

const (
	created = "2022-01-17T09:30:00.000"
	side    = 16 // of every image, in pixels
)

// A product is known by its number.
type product int

func (p product) id() string { return fmt.Sprintf("BMC_%07d", p) }

// name is the path below DATA or BROWSE, without extension.
func (p product) name() string { return fmt.Sprintf("%04d/%s", p/perFolder, p.id()) }

func (p product) seconds() int { return 30 * int(p) }

func (p product) times() (start, stop string) {
	second := time.Date(2020, time.January, 1, 0, 0, p.seconds(), 0, time.UTC).Format("2006-01-02T15:04:05")
	return second + ".000", second + ".500"
}

var cornerNames = []string{"UPPER_LEFT", "UPPER_RIGHT", "LOWER_RIGHT", "LOWER_LEFT"}

// corners returns latitude and longitude, corner by corner. Products spread
// evenly between 80 S and 80 N, so about one in 300 lies across 180 degrees.
func (p product) corners() (texts []string) {
	lon, lat := int64(p)*137_507, int64(p)*66_271%160_000-80_000 // in thousandths
	for _, offset := range [][2]int64{{-400, 550}, {600, 450}, {400, -550}, {-600, -450}} {
		for _, angle := range []int64{lat + offset[1], (lon + offset[0] + 360_000) % 360_000} {
			texts = append(texts, strconv.FormatFloat(float64(angle)/1000, 'f', 3, 64))
		}
	}
	return texts
}

func (p product) label() []byte {
	start, stop := p.times()
	corners, angles := "", p.corners()
	for i, name := range cornerNames {
		corners += fmt.Sprintf("%-28s = %s <DEG>\n%-28s = %s <DEG>\n",
			name+"_LATITUDE", angles[2*i], name+"_LONGITUDE", angles[2*i+1])
	}
	filter := [...]string{"RED", "GREEN", "BLUE"}[p%3]
	return odl.Textf(dataLabel, p.id(), DataSetID, created, start, stop, p.seconds(), 1+p/perFolder, filter,
		math.Mod(float64(p)/5500, 359), 20+float64(p%600)/10, corners)
}

func (b browseProduct) label() []byte {
	return odl.Textf(browseLabel, path.Base(b.name), DataSetID, created, odl.List(b.sources...), b.usage)
}

const dataLabel = `PDS_VERSION_ID               = PDS3
LABEL_REVISION_NOTE          = "2022-01-17, first release"

/* File */
RECORD_TYPE                  = FIXED_LENGTH
RECORD_BYTES                 = 16
FILE_RECORDS                 = 16
^IMAGE                       = "%[1]s.IMG"

/* Identification */
DATA_SET_ID                  = "%[2]s"
DATA_SET_NAME                = "EXAMPLE MARS ORBITER BENCHMARK CAMERA
                                CALIBRATED IMAGES V1.0"
PRODUCT_ID                   = "%[1]s"
PRODUCT_TYPE                 = RDR
PRODUCT_CREATION_TIME        = %[3]s
RELEASE_ID                   = 0001
REVISION_ID                  = 0000
PROCESSING_LEVEL_ID          = 3
PRODUCER_ID                  = EIPI
PRODUCER_INSTITUTION_NAME    = "EXAMPLE INSTITUTE OF PLANETARY IMAGING"
MISSION_ID                   = EMO
MISSION_NAME                 = "EXAMPLE MARS ORBITER"
MISSION_PHASE_NAME           = "PRIMARY MISSION"
INSTRUMENT_HOST_ID           = EMO
INSTRUMENT_HOST_NAME         = "EXAMPLE MARS ORBITER"
INSTRUMENT_ID                = BMC
INSTRUMENT_NAME              = "BENCHMARK CAMERA"
INSTRUMENT_TYPE              = "FRAMING CAMERA"
INSTRUMENT_MODE_ID           = NADIR
TARGET_NAME                  = MARS
TARGET_TYPE                  = PLANET

/* Observation */
START_TIME                   = %[4]s
STOP_TIME                    = %[5]s
SPACECRAFT_CLOCK_START_COUNT = "1/%010[6]d.00000"
SPACECRAFT_CLOCK_STOP_COUNT  = "1/%010[6]d.32768"
ORBIT_NUMBER                 = %[7]d
FILTER_NAME                  = %[8]s
EXPOSURE_DURATION            = 0.500 <S>
DETECTOR_TEMPERATURE         = 251.4 <K>
DATA_QUALITY_ID              = 0
DATA_QUALITY_DESC            = "0 is a whole image, 1 an image with missing
                                lines, 2 one with saturated pixels."
SOFTWARE_NAME                = "BMCCAL"
SOFTWARE_VERSION_ID          = "2.4.1"
GAIN_MODE_ID                 = LOW
INST_CMPRS_NAME              = "NONE"

/* Geometry */
SOLAR_LONGITUDE              = %.2[9]f <DEG>
INCIDENCE_ANGLE              = %.2[10]f <DEG>
EMISSION_ANGLE               = 0.00 <DEG>
PHASE_ANGLE                  = %.2[10]f <DEG>
SPACECRAFT_ALTITUDE          = 412.5 <KM>
HORIZONTAL_PIXEL_SCALE       = 3700.0 <M/PIXEL>
VERTICAL_PIXEL_SCALE         = 3700.0 <M/PIXEL>
COORDINATE_SYSTEM_NAME       = PLANETOCENTRIC
POSITIVE_LONGITUDE_DIRECTION = EAST
%[11]s
OBJECT                       = IMAGE
  LINES                      = 16
  LINE_SAMPLES               = 16
  SAMPLE_TYPE                = UNSIGNED_INTEGER
  SAMPLE_BITS                = 8
END_OBJECT                   = IMAGE
END
`

const browseLabel = `PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = UNDEFINED
^BROWSE_IMAGE                = "%[1]s.PNG"
DATA_SET_ID                  = "%[2]s"
PRODUCT_ID                   = "%[1]s"
PRODUCT_CREATION_TIME        = %[3]s
RELEASE_ID                   = 0001
REVISION_ID                  = 0000
SOURCE_PRODUCT_ID            = %[4]s
BROWSE_USAGE_ID              = "%[5]s"
OBJECT                       = BROWSE_IMAGE
  ENCODING_TYPE              = PNG
  LINES                      = 16
  LINE_SAMPLES               = 16
END_OBJECT                   = BROWSE_IMAGE
END
`

func catalogs() map[string][]byte {
	return map[string][]byte{
		"VOLDESC.CAT": odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = STREAM
OBJECT                       = VOLUME
  VOLUME_ID                  = %s
  VOLUME_NAME                = "BENCHMARK CAMERA IMAGES"
  PUBLICATION_DATE           = 2022-03-01
  DATA_SET_ID                = "%s"
  OBJECT                     = DATA_PRODUCER
    INSTITUTION_NAME         = "EXAMPLE INSTITUTE OF PLANETARY IMAGING"
  END_OBJECT                 = DATA_PRODUCER
  OBJECT                     = CATALOG
    ^DATA_SET_CATALOG        = "DATASET.CAT"
    ^MISSION_CATALOG         = "MISSION.CAT"
    ^INSTRUMENT_HOST_CATALOG = "INSTHOST.CAT"
    ^INSTRUMENT_CATALOG      = "INST.CAT"
  END_OBJECT                 = CATALOG
END_OBJECT                   = VOLUME
END
`, VolumeID, DataSetID),
		"CATALOG/DATASET.CAT": odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = STREAM
OBJECT                       = DATA_SET
  DATA_SET_ID                = "%s"
  OBJECT                     = DATA_SET_INFORMATION
    DATA_SET_NAME            = "EXAMPLE MARS ORBITER BENCHMARK CAMERA IMAGES"
    DATA_SET_RELEASE_DATE    = 2022-03-01
    PRODUCER_FULL_NAME       = "EXAMPLE INSTITUTE OF PLANETARY IMAGING"
    DATA_SET_DESC            = "Generated images of a mission that never flew."
  END_OBJECT                 = DATA_SET_INFORMATION
  OBJECT                     = DATA_SET_TARGET
    TARGET_NAME              = MARS
  END_OBJECT                 = DATA_SET_TARGET
  OBJECT                     = DATA_SET_HOST
    INSTRUMENT_HOST_ID       = EMO
    INSTRUMENT_ID            = BMC
  END_OBJECT                 = DATA_SET_HOST
END_OBJECT                   = DATA_SET
END
`, DataSetID),
		"CATALOG/MISSION.CAT": odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = STREAM
OBJECT                       = MISSION
  MISSION_NAME               = "EXAMPLE MARS ORBITER"
  OBJECT                     = MISSION_INFORMATION
    MISSION_DESC             = "A fictitious mission."
  END_OBJECT                 = MISSION_INFORMATION
END_OBJECT                   = MISSION
END
`),
		"CATALOG/INSTHOST.CAT": odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = STREAM
OBJECT                       = INSTRUMENT_HOST
  INSTRUMENT_HOST_ID         = EMO
  OBJECT                     = INSTRUMENT_HOST_INFORMATION
    INSTRUMENT_HOST_NAME     = "EXAMPLE MARS ORBITER"
    INSTRUMENT_HOST_TYPE     = SPACECRAFT
  END_OBJECT                 = INSTRUMENT_HOST_INFORMATION
END_OBJECT                   = INSTRUMENT_HOST
END
`),
		"CATALOG/INST.CAT": odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = STREAM
OBJECT                       = INSTRUMENT
  INSTRUMENT_HOST_ID         = EMO
  INSTRUMENT_ID              = BMC
  OBJECT                     = INSTRUMENT_INFORMATION
    INSTRUMENT_NAME          = "BENCHMARK CAMERA"
    INSTRUMENT_TYPE          = "FRAMING CAMERA"
  END_OBJECT                 = INSTRUMENT_INFORMATION
END_OBJECT                   = INSTRUMENT
END
`),
	}
}
