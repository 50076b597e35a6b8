package picture

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
)

// tableOf makes a table whose cells are divided by commas.
func tableOf(more, names string, rows ...string) fstest.MapFS {
	if !strings.Contains(more, "ROWS") {
		more += fmt.Sprintf(";ROWS=%d", len(rows))
	}
	for name := range strings.SplitSeq(names, ",") {
		kind := "ASCII_REAL"
		if name == "TICKS" {
			kind = "ASCII_INTEGER"
		}
		more += ";OBJECT=FIELD;NAME=" + name + ";DATA_TYPE=" + kind + ";END_OBJECT"
	}
	return productOf("SPREADSHEET", "FIELD_DELIMITER=COMMA;"+more, []byte(strings.Join(rows, "\r\n")+"\r\n"))
}

func TestAxes(t *testing.T) {
	for _, c := range []struct{ more, names, rows, want string }{
		{"", "WAVELENGTH,ERROR,REFLECTANCE", "1,1,5 2,2,6 3,1,4", "REFLECTANCE against WAVELENGTH"},
		{"", "WHEN,FLAT,BX", "2001-001T01:00,1,5 2001-001T02:00,1,6 2001-001T03:00,1,4", "BX against WHEN"},
		{"", "TIME,TICKS,BR", "1,1,5 2,2,6 3,3,4", "BR against TIME"},
		{"", "FLUX,TIME", "5,3 6,2 4,1", "FLUX against TIME"},
		{"SAMPLING_PARAMETER_NAME=TIME;SAMPLING_PARAMETER_INTERVAL=4", "FLUX", "5 6 4", "FLUX against TIME"},
		{"", "TIME,MAGNITUDE", "3,1 1,2 4,3 2,4", "none"},
		{"", "X,Y", "1,1 2,2 3,3", "none"},
		{"", "TIME,FLUX", "1,1 2,2", "none"},
		{"", "TIME,FLUX", "1,-9999 2,-9999 3,-9999", "none"},
		{"ROWS=100", "TIME,FLUX", "1,5 2,6 3,4", "picture-file-short"},
	} {
		made, err := pictureOf(tableOf(c.more, c.names, strings.Fields(c.rows)...))
		got := "none"
		if err == nil && made.IsPlot {
			got = made.Title
		} else if !errors.Is(err, ErrNone) {
			got = diag.From(err, "", "").Code
		}
		if got != c.want {
			t.Errorf("%s of %s: got %s, want %s", c.names, c.rows, got, c.want)
		}
	}
}

func TestThePlotFollowsTheValues(t *testing.T) {
	v := viewOf(t, tableOf("", "TIME,FLUX", "0,0", "5,10", "10,0"))
	top := func(x float64) float64 {
		y := 0.09
		for ; y < 0.86 && v.at(x, y).R > 100; y += 0.001 {
		}
		return y
	}
	if left, peak, right := top(0.12), top(0.517), top(0.92); left < 0.75 || peak > 0.14 || right < 0.75 ||
		right > 0.85 {
		t.Errorf("the line lies at %.2f, %.2f and %.2f from the top", left, peak, right)
	}
}

func TestTicksAndCaptions(t *testing.T) {
	const newYear = 978307200 // 2001
	for _, c := range []struct {
		low, high float64
		isTime    bool
		want      string
	}{
		{0.4, 2.5, false, "Q (u): 0.5 1.0 1.5 2.0 2.5"},
		{-2e-9, 2e-9, false, "Q (u): -2e-09 -1e-09 0 1e-09 2e-09"},
		{3396000.1, 3396000.5, false, "Q (u) from 3396000: 0.1 0.2 0.3 0.4 0.5"},
		{newYear, newYear + 4*hour, true, "Q (u) from 2001-01-01: 00:00 01:00 02:00 03:00 04:00"},
		{0, 0, false, "Q (u): -1.0 -0.5 0 0.5 1.0"},
	} {
		s := newScale(c.low, c.high, c.isTime, 6)
		got := caption(quantity{name: "Q", unit: "u"}, s) + ":"
		for _, tick := range s.ticks {
			got += " " + tick.text
		}
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestALongSeriesKeepsItsPeaks(t *testing.T) {
	var s series
	for i := range 300_000 {
		p := point{float64(i), math.Sin(float64(i))}
		if i%100_000 == 777 {
			p.y = 50
		}
		s.add(p)
	}
	points := s.finish()
	kept := len(points)
	peaks := slices.DeleteFunc(points, func(p point) bool { return p.y != 50 })
	if kept > maxPoints+2 || len(peaks) != 3 {
		t.Errorf("%d points are kept, with the peaks %v", kept, peaks)
	}
}

func TestALargeTableIsSampled(t *testing.T) {
	rows := make([]string, 100_000)
	for i := range rows {
		rows[i] = fmt.Sprintf("%6d,%400d", i, i%1000)
	}
	m := &meter{MapFS: tableOf("", "TIME,FLUX", rows...)}
	if viewOf(t, m); m.bytes > len(m.MapFS["D"].Data)/10 {
		t.Errorf("%d bytes were read", m.bytes)
	}
}
