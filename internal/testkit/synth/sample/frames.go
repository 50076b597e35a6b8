package sample

import (
	"bytes"
	"fmt"
	"math"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
)

// A frame is one exposure of the camera.
type frame struct {
	orbit             int
	lon, lat, heading float64 // of its centre; degrees
	filter            string
	sheet             string // the map that it goes into
	form              int
	subject           string
}

// The forms of a frame.
const (
	plain    = iota
	stereo   // it has an elevation preview
	attached // its label is in its image file
)

var frames = []frame{
	{112, 65.5, 14.5, 8, "RED", "HIGHLANDS", stereo, "Cratered highlands, western end of the survey strip"},
	{119, 72, 16.5, 8, "RED", "HIGHLANDS", stereo, "Cratered highlands, second frame of the survey strip"},
	{126, 78.5, 15, 8, "GREEN", "HIGHLANDS", stereo, "Cratered highlands, third frame of the survey strip"},
	{133, 85, 17, 8, "RED", "HIGHLANDS", stereo, "Cratered highlands, eastern end of the survey strip"},
	{204, 179, -12, -12, "RED", "PLAINS", stereo, "Southern plains, across the 180th meridian"},
	{211, 186, -14.5, -12, "BLUE", "PLAINS", plain, "Southern plains, east of the 180th meridian"},
	{287, 40, 88.8, 20, "BLUE", "NORTHPOLE", stereo, "Summer frost over the north pole"},
	{294, 300, 84.5, 0, "RED", "NORTHPOLE", plain, "Edge of the north polar frost"},
	{341, 291, 31, 5, "NEAR INFRARED", "", attached, "Northern uplands, a target of opportunity"},
}

const (
	frameWidth, frameHeight = 96, 72
	frameScale              = 5.0 // km a pixel
)

func (f frame) id() string { return fmt.Sprintf("SFC_%04d_%s", f.orbit, f.filter[:1]) }

func (f frame) exposure() time.Duration { return time.Duration(20+f.orbit%5*6) * time.Millisecond }

func (f frame) start() time.Time {
	const period = 7*time.Hour + 31*time.Minute + 12250*time.Millisecond
	return time.Date(2021, time.May, 20, 4, 0, 0, 0, time.UTC).Add(time.Duration(f.orbit) * period)
}

// view looks straight down on the plane that touches the ground at the centre.
func (f frame) view(x, y float64) vector {
	right, up := (x-0.5)*frameWidth*frameScale/radius, (0.5-y)*frameHeight*frameScale/radius
	sin, cos := math.Sincos(f.heading * degree)
	east, north := at(f.lon+90, 0), at(f.lon, f.lat+90)
	return at(f.lon, f.lat).plus(east, right*cos+up*sin).plus(north, up*cos-right*sin).unit()
}

// sun returns the season and the angle of incidence, for an orbit at three in the afternoon.
func (f frame) sun() (solarLongitude, incidence float64) {
	days := f.start().Sub(time.Date(2000, time.January, 1, 12, 0, 0, 0, time.UTC)).Hours() / 24
	anomaly := (19.387 + 0.52402073*days) * degree
	solarLongitude = math.Mod(270.387+0.524038496*days+10.691*math.Sin(anomaly)+0.623*math.Sin(2*anomaly), 360)
	declination := math.Asin(math.Sin(25.19*degree)*math.Sin(solarLongitude*degree)) / degree
	return solarLongitude, 2 * math.Asin(at(f.lon, f.lat).distance(at(f.lon-45, declination))/2) / degree
}

func (f frame) statements() string {
	season, incidence := f.sun()
	text := fmt.Sprintf(`DESCRIPTION                  = "%s."
PRODUCT_TYPE                 = RDR
ORBIT_NUMBER                 = %d
FILTER_NAME                  = "%s"
EXPOSURE_DURATION            = %.3f <S>
HORIZONTAL_PIXEL_SCALE       = %.1f <M/PIXEL>
VERTICAL_PIXEL_SCALE         = %.1[5]f <M/PIXEL>
SOLAR_LONGITUDE              = %.2[6]f <DEG>
LOCAL_TIME                   = 15.00
INCIDENCE_ANGLE              = %.2[7]f <DEG>
EMISSION_ANGLE               = 0.00 <DEG>
PHASE_ANGLE                  = %.2[7]f <DEG>

COORDINATE_SYSTEM_NAME       = PLANETOCENTRIC
POSITIVE_LONGITUDE_DIRECTION = EAST
`, f.subject, f.orbit, f.filter, f.exposure().Seconds(), 1000*frameScale, season, incidence)
	for _, point := range []struct {
		name string
		x, y float64
	}{{"CENTER", 0.5, 0.5}, {"UPPER_LEFT", 0, 0}, {"UPPER_RIGHT", 1, 0}, {"LOWER_RIGHT", 1, 1}, {"LOWER_LEFT", 0, 1}} {
		lon, lat := f.view(point.x, point.y).place()
		text += fmt.Sprintf("%-28s = %.3f <DEG>\n%-28s = %.3f <DEG>\n",
			point.name+"_LATITUDE", lat, point.name+"_LONGITUDE", lon)
	}
	return text
}

func (v *volume) addFrame(f frame) {
	name := fmt.Sprintf("IMAGES/%02dXX/%s", f.orbit/100, f.id())
	picture := render(f.view, 4*frameWidth, 4*frameHeight, natural)
	data := samples(picture, frameWidth, frameHeight)

	label, labelRecords := "DATA/"+name+".LBL", 0
	pointer := fmt.Sprintf(`^IMAGE                       = "%s.IMG"`, f.id())
	if f.form == attached {
		label, labelRecords = "DATA/"+name+".IMG", 28
		pointer = fmt.Sprintf("LABEL_RECORDS                = %d\n^IMAGE                       = %d",
			labelRecords, labelRecords+1)
	}
	identity := v.addProduct(label, f.id(), imagesID, "3", f.start(), f.start().Add(f.exposure()))
	text := odl.Textf(`PDS_VERSION_ID               = PDS3
RECORD_TYPE                  = FIXED_LENGTH
RECORD_BYTES                 = %d
FILE_RECORDS                 = %d
%s

%s
%s
%sEND
`, frameWidth, labelRecords+frameHeight, pointer, identity, f.statements(), imageObject(frameWidth, frameHeight))
	if f.form == attached {
		text = append(append(text, bytes.Repeat([]byte{' '}, labelRecords*frameWidth-len(text))...), data...)
	} else {
		v.add("DATA/"+name+".IMG", data)
	}
	v.add(label, text)

	v.addBrowse("BROWSE/"+name+"_QL", imagesID, "PRIMARY", "Quick look in simulated colour", picture, f.id())
	if f.form == stereo {
		v.addBrowse("BROWSE/"+name+"_ELEV", imagesID, "SECONDARY", "Elevation from -4 km (blue) to 3 km (white)",
			contoured(render(f.view, 2*frameWidth, 2*frameHeight, heights)), f.id())
	}
}
