package sample

import (
	"fmt"
	"math"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
)

// A sheet is one map: equirectangular, or else centred on the north pole.
type sheet struct {
	name, subject         string
	polar                 bool
	meridian, west, north float64 // degrees
	width, height         int
	overview              int // how many times the sheet's size the overview of its frames is; 0 for none
}

var sheets = []sheet{
	{name: "HIGHLANDS", subject: "the highlands survey strip", west: 60, north: 22, width: 150, height: 60,
		overview: 5},
	{name: "PLAINS", subject: "the southern plains", meridian: 180, west: 173, north: -7, width: 95, height: 60},
	{name: "NORTHPOLE", subject: "the north polar region", polar: true, width: 96, height: 96, overview: 3},
}

const (
	resolution = 5 // pixels a degree
	sheetScale = radius * degree / resolution
)

func (s sheet) view(x, y float64) vector {
	if !s.polar {
		return at(s.west+x*float64(s.width)/resolution, s.north-y*float64(s.height)/resolution)
	}
	right, down := (x-0.5)*float64(s.width)*sheetScale, (y-0.5)*float64(s.height)*sheetScale
	return at(math.Atan2(right, down)/degree, 90-2*math.Atan(math.Hypot(right, down)/(2*radius))/degree)
}

// projection counts its offsets from the centre of the first pixel, and gives extents at pixel edges.
func (s sheet) projection() string {
	kind, centre, north, west, east := "EQUIRECTANGULAR", 0.0, s.north, s.west, s.west+float64(s.width)/resolution
	line, sample := s.north*resolution-0.5, (s.meridian-s.west)*resolution-0.5
	if s.polar {
		kind, centre, north, west, east = "POLAR STEREOGRAPHIC", 90, 90, 0, 360
		line, sample = float64(s.height)/2-0.5, float64(s.width)/2-0.5
	}
	_, south := s.view(1, 1).place()
	return fmt.Sprintf(`OBJECT                       = IMAGE_MAP_PROJECTION
  ^DATA_SET_MAP_PROJECTION   = "DSMAP.CAT"
  MAP_PROJECTION_TYPE        = "%[1]s"
  A_AXIS_RADIUS              = %.2[2]f <KM>
  B_AXIS_RADIUS              = %.2[2]f <KM>
  C_AXIS_RADIUS              = %.2[2]f <KM>
  COORDINATE_SYSTEM_TYPE     = "BODY-FIXED ROTATING"
  COORDINATE_SYSTEM_NAME     = PLANETOCENTRIC
  POSITIVE_LONGITUDE_DIRECTION = EAST
  CENTER_LATITUDE            = %.1[3]f <DEG>
  CENTER_LONGITUDE           = %.1f <DEG>
  LINE_FIRST_PIXEL           = 1
  LINE_LAST_PIXEL            = %d
  SAMPLE_FIRST_PIXEL         = 1
  SAMPLE_LAST_PIXEL          = %d
  MAP_PROJECTION_ROTATION    = 0.0 <DEG>
  MAP_RESOLUTION             = %d.0 <PIXEL/DEGREE>
  MAP_SCALE                  = %.9f <KM/PIXEL>
  MAXIMUM_LATITUDE           = %.3f <DEG>
  MINIMUM_LATITUDE           = %.3f <DEG>
  WESTERNMOST_LONGITUDE      = %.3f <DEG>
  EASTERNMOST_LONGITUDE      = %.3f <DEG>
  LINE_PROJECTION_OFFSET     = %.1f <PIXEL>
  SAMPLE_PROJECTION_OFFSET   = %.1f <PIXEL>
END_OBJECT                   = IMAGE_MAP_PROJECTION
`, kind, radius, centre, s.meridian, s.height, s.width, resolution, sheetScale, north, south, west, east, line, sample)
}

func (v *volume) addSheet(s sheet) {
	var sources []string
	var start, stop time.Time
	for _, f := range frames {
		if f.sheet == s.name {
			if sources == nil {
				start = f.start()
			}
			sources, stop = append(sources, f.id()), f.start().Add(f.exposure())
		}
	}
	id := "SFC_MAP_" + s.name
	name := "MAPS/" + id
	picture := render(s.view, 3*s.width, 3*s.height, relief)
	v.add("DATA/"+name+".IMG", samples(picture, s.width, s.height))
	v.add("DATA/"+name+".LBL", odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = FIXED_LENGTH
RECORD_BYTES                 = %d
FILE_RECORDS                 = %d
^IMAGE                       = "%s.IMG"

%s
DESCRIPTION                  = "Shaded relief map of %s."
PRODUCT_TYPE                 = MAP
SOURCE_PRODUCT_ID            = %s

%s
%sEND
`, s.width, s.height, id, v.addProduct("DATA/"+name+".LBL", id, mapsID, "5", start, stop),
		s.subject, odl.List(sources...),
		imageObject(s.width, s.height), s.projection()))

	v.addBrowse("BROWSE/"+name+"_QL", mapsID, "PRIMARY", "Shaded relief, coloured by elevation", picture, id)
	if s.overview > 0 {
		v.addBrowse("BROWSE/OVERVIEWS/SFC_OVERVIEW_"+s.name, imagesID, "SECONDARY", "Overview of "+s.subject,
			render(s.view, s.overview*s.width, s.overview*s.height, natural), sources...)
	}
}
