package picture

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"io/fs"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/image/tiff"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/pds3"
)

func productOf(object, statements string, data []byte) fstest.MapFS {
	text := fmt.Sprintf(`PDS_VERSION_ID=PDS3;^%s="D";OBJECT=%[1]s;%s;END_OBJECT;END;`, object, statements)
	return fstest.MapFS{"X.LBL": {Data: []byte(strings.ReplaceAll(text, ";", "\r\n"))}, "D": {Data: data}}
}

// imageOf stores a function of band, line and sample in 16 bits.
func imageOf(bands, lines, samples int, more string, value func(band, line, sample int) int) fstest.MapFS {
	var data []byte
	for i := range bands * lines * samples {
		data = binary.BigEndian.AppendUint16(data, uint16(value(i/samples/lines, i/samples%lines, i%samples)))
	}
	return productOf("IMAGE", fmt.Sprintf("BANDS=%d;LINES=%d;LINE_SAMPLES=%d;SAMPLE_TYPE=MSB_INTEGER;SAMPLE_BITS=16;%s",
		bands, lines, samples, more), data)
}

func pictureOf(fsys fs.FS) (*Picture, error) {
	files := raster.Files{FS: fsys, Labels: pds3.NewLoader(fsys)}
	label, err := files.Labels.Label("X.LBL")
	if err != nil {
		return nil, err
	}
	return OfLabel(context.Background(), files, label)
}

type view struct {
	image.Image
	title string
}

func viewOf(t *testing.T, fsys fs.FS) view {
	t.Helper()
	made, err := pictureOf(fsys)
	return decode(t, made, err)
}

func decode(t *testing.T, made *Picture, err error) view {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	shown, format, err := image.Decode(bytes.NewReader(made.Data))
	if err != nil || "image/"+format != made.MediaType {
		t.Fatalf("a %s is called %s: %v", format, made.MediaType, err)
	}
	return view{shown, made.Title}
}

// at returns the colour at shares of the width and the height.
func (v view) at(x, y float64) color.RGBA {
	size := v.Bounds().Size()
	return color.RGBAModel.Convert(v.At(int(x*float64(size.X)), int(y*float64(size.Y)))).(color.RGBA)
}

func near(got uint8, want int) bool { return math.Abs(float64(int(got)-want)) <= 10 }

func ramp(_, _, sample int) int { return 1000 + sample }

func TestSizes(t *testing.T) {
	for from, want := range map[image.Point]image.Point{
		{1024, 256}: {512, 128}, {30, 3000}: {5, 512}, {300, 200}: {300, 200}, {16, 4}: {256, 64}, {5000, 1}: {512, 1},
	} {
		if got := viewOf(t, imageOf(1, from.Y, from.X, "", ramp)).Bounds().Size(); got != want {
			t.Errorf("%v gives %v, want %v", from, got, want)
		}
	}
}

func TestStretch(t *testing.T) {
	for more, gap := range map[string]int{"MISSING_CONSTANT=30000": 30000, "": 0, "NOTE=lowest": -32768} {
		v := viewOf(t, imageOf(1, 200, 1000, more, func(_, line, sample int) int {
			if line < 50 || sample%7 < 2 {
				return gap
			}
			return 1000 + sample
		}))
		if !near(v.at(0.5, 0.1).R, 0) || !near(v.at(0.25, 0.7).R, 64) || !near(v.at(0.75, 0.7).R, 191) {
			t.Errorf("gaps of %d: %v %v %v", gap, v.at(0.5, 0.1), v.at(0.25, 0.7), v.at(0.75, 0.7))
		}
	}
	if v := viewOf(t, imageOf(1, 20, 200, "SCALING_FACTOR=-2", ramp)); !near(v.at(0.25, 0.5).R, 191) {
		t.Errorf("a negative factor gives %v", v.at(0.25, 0.5))
	}
	if v := viewOf(t, imageOf(1, 9, 200, "CORE_HIGH_REPR_SATURATION=1000", ramp)); v.at(0, 0.5).R < 200 {
		t.Errorf("saturation gives %v", v.at(0, 0.5))
	}
	if v := viewOf(t, imageOf(1, 9, 9, "", func(_, _, _ int) int { return 7 })); !near(v.at(0.5, 0.5).R, 128) {
		t.Errorf("a flat image gives %v", v.at(0.5, 0.5))
	}
	_, err := pictureOf(imageOf(1, 9, 9, "MISSING=7", func(_, _, _ int) int { return 7 }))
	if diag.From(err, "", "").Code != "picture-blank" {
		t.Errorf("an empty image gives %v", err)
	}
}

func TestASmallMoonIsNotLostInTheNoiseOfTheSky(t *testing.T) {
	v := viewOf(t, imageOf(1, 400, 400, "", func(_, line, sample int) int {
		if line/16 == 12 && sample/16 == 12 {
			return 2000
		}
		return 20 + (line*31+sample*sample*17)%5
	}))
	if sky, moon := v.at(0.1, 0.1).R, v.at(0.5, 0.5).R; !near(sky, 0) || !near(moon, 255) {
		t.Errorf("the sky is %d and the moon %d", sky, moon)
	}
}

func TestDisplayDirections(t *testing.T) {
	for _, c := range []struct {
		sample, line string
		x, y         float64 // of the end of the first line
	}{
		{"RIGHT", "DOWN", 0.9, 0.1}, {"RIGHT", "UP", 0.9, 0.9}, {"LEFT", "DOWN", 0.1, 0.1}, {"LEFT", "UP", 0.1, 0.9},
		{"DOWN", "RIGHT", 0.1, 0.9}, {"UP", "LEFT", 0.9, 0.1}, {"UP", "RIGHT", 0.1, 0.1}, {"UP", "UP", 0.9, 0.1},
	} {
		more := "SAMPLE_DISPLAY_DIRECTION=" + c.sample + ";LINE_DISPLAY_DIRECTION=" + c.line
		v := viewOf(t, imageOf(1, 4, 8, more, func(_, line, sample int) int { return (3 - line) * sample }))
		if v.at(c.x, c.y).R != 255 {
			t.Errorf("%v: the brightest corner is elsewhere", c)
		}
	}
}

func TestBands(t *testing.T) {
	firstIsBright := func(band, _, sample int) int { return sample + 1000*(1-min(band, 1)) }
	for more, want := range map[string]string{
		"":                                 "Bands 1, 2 and 3 as red, green and blue",
		"BAND_SEQUENCE=(BLUE,GREEN,RED)":   "Bands 3, 2 and 1 as red, green and blue",
		`BAND_SEQUENCE="(BLUE,RED,GREEN)"`: "Bands 2, 3 and 1 as red, green and blue",
		"BAND_BIN_CENTER=(0.44,0.53,0.65)": "Bands 3, 2 and 1 as red, green and blue",
		"BAND_BIN_CENTER=(6.8,7.9,8.6)":    "Band 1 of 3",
		"BAND_NAME=(X,Y,Z)":                "Band 1 of 3",
		"VALID_MAXIMUM=999":                "Band 2 of 3",
	} {
		v := viewOf(t, imageOf(3, 8, 8, more, firstIsBright))
		got := v.at(0.5, 0.5)
		if v.title != want || strings.HasPrefix(want, "Bands 1") != (got.R > 200 && got.B < 50) ||
			strings.Contains(want, "and 1 as") != (got.B > 200 && got.R < 50) {
			t.Errorf("%s: %q in %v, want %q", more, v.title, got, want)
		}
	}
	oneHasData := func(band, _, sample int) int {
		if band == 77 {
			return 1 + sample
		}
		return 0
	}
	for _, more := range []string{"MISSING=0", ""} {
		if v := viewOf(t, imageOf(100, 8, 8, more, oneHasData)); v.title != "Band 78 of 100" {
			t.Errorf("%s: %s", more, v.title)
		}
	}
}

func TestTerrainIsLitFromTheUpperLeft(t *testing.T) {
	hill := func(_, line, sample int) int {
		return 9000 - int(20*math.Hypot(float64(line-100), float64(sample-100)))
	}
	for _, more := range []string{"NAME=HEIGHT", "NAME=HEIGHT;LINE_DISPLAY_DIRECTION=UP"} {
		v := viewOf(t, imageOf(1, 200, 200, more, hill))
		if lit, dark := v.at(0.3, 0.3).R, v.at(0.7, 0.7).R; v.title != "Shaded relief" || lit < dark+40 {
			t.Errorf("%s: %s with slopes of %d and %d", more, v.title, lit, dark)
		}
	}
	if v := viewOf(t, imageOf(1, 200, 200, "NAME=HEIGHT_ERROR", hill)); v.title != "Preview" {
		t.Errorf("errors are shown as %s", v.title)
	}
}

func TestABrowseImageKeepsItsColoursAndItsThinLines(t *testing.T) {
	page := image.NewNRGBA(image.Rect(0, 0, 2048, 1024))
	draw.Draw(page, image.Rect(0, 0, 1024, 256), image.NewUniform(color.RGBA{200, 100, 50, 255}), image.Point{},
		draw.Src)
	draw.Draw(page, image.Rect(0, 512, 2048, 513), image.Black, image.Point{}, draw.Src)
	var data bytes.Buffer
	tiff.Encode(&data, page, nil)
	made, err := OfFile(t.Context(), raster.Files{FS: fstest.MapFS{"B.TIF": {Data: data.Bytes()}}}, "B.TIF")
	v := decode(t, made, err)
	patch, paper, line := v.at(0.2, 0.1), v.at(0.8, 0.8), v.at(0.5, 0.5)
	if !near(patch.R, 200) || !near(patch.B, 50) || !near(paper.G, 255) || !near(line.G, 191) {
		t.Errorf("the patch is %v, the paper %v and the line %v", patch, paper, line)
	}
}

// A meter counts what is read of the file D, and can make that fail.
type meter struct {
	fstest.MapFS
	bytes, reads int
	err          error
}

type meteredFile struct {
	fs.File
	*meter
}

func (m *meter) Open(name string) (fs.File, error) {
	file, err := m.MapFS.Open(name)
	if name == "D" {
		file = meteredFile{file, m}
	}
	return file, err
}

func (f meteredFile) Stat() (fs.FileInfo, error) { return f.File.Stat() }

func (f meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	if f.err != nil {
		return 0, f.err
	}
	f.bytes += len(p)
	f.reads++
	return bytes.NewReader(f.MapFS["D"].Data).ReadAt(p, offset)
}

func TestOnlyTheNeededLinesAreRead(t *testing.T) {
	data := bytes.Repeat([]byte("abc"), 20_000*2000/3+1)
	m := &meter{MapFS: productOf("IMAGE", "LINES=20000;LINE_SAMPLES=2000;SAMPLE_BITS=8", data)}
	viewOf(t, m)
	if m.bytes > 1100*2000 || m.reads > 530 {
		t.Errorf("%d bytes were taken in %d reads", m.bytes, m.reads)
	}
}

func TestAFailureToReadIsToldFromAFaultOfTheProduct(t *testing.T) {
	for _, fsys := range []fstest.MapFS{imageOf(1, 9, 9, "", ramp), tableOf("", "TIME,FLUX", "1,2", "2,3", "3,1")} {
		_, err := pictureOf(&meter{MapFS: fsys, err: errors.New("the line is down")})
		if f := diag.From(err, "", ""); f.Code != raster.Unreadable || !strings.Contains(f.Message,
			"the line is down") {
			t.Errorf("got %v", err)
		}
	}
}

func FuzzPicture(f *testing.F) {
	for _, seed := range []fstest.MapFS{
		imageOf(3, 2, 2, "BAND_SEQUENCE=(BLUE,GREEN,RED);LINE_DISPLAY_DIRECTION=UP", ramp),
		imageOf(1, 3, 3, "NAME=HEIGHT;MISSING=1000", ramp),
		tableOf("", "TIME,FLUX", "1,2", "2,3e9", "3,1"),
		tableOf("", "UTC,FLUX", "2001-01-01,2", "2001-01-02,3", "2001-01-03,1"),
	} {
		f.Add(seed["X.LBL"].Data, seed["D"].Data)
	}
	f.Fuzz(func(t *testing.T, label, data []byte) {
		made, err := pictureOf(fstest.MapFS{"X.LBL": {Data: label}, "D": {Data: data}})
		_, isFinding := errors.AsType[diag.Finding](err)
		if isFinding || errors.Is(err, ErrNone) || errors.Is(err, pds3.ErrNotLabel) {
			return
		}
		if size := decode(t, made, err).Bounds().Size(); max(size.X, size.Y) > side {
			t.Errorf("the picture is %v", size)
		}
	})
}
