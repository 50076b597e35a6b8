package picture

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/pds3"
)

// chooseBands returns one band, or those for red, green and blue, and a title that says so.
func chooseBands(r *raster.Raster) (bands []int, title string, err error) {
	if r.Bands == 1 {
		return []int{0}, "Preview", nil
	}
	if r.Rendered {
		return []int{0, 1, 2}, "Preview", nil
	}
	if bands = colourBands(r); bands != nil {
		full, err := haveData(r, bands)
		if err != nil || full {
			return bands, fmt.Sprintf("Bands %d, %d and %d as red, green and blue", bands[0]+1, bands[1]+1,
				bands[2]+1), err
		}
	}
	band, err := clearestBand(r)
	return []int{band}, fmt.Sprintf("Band %d of %d", band+1, r.Bands), err
}

// perBand returns the first of some keywords that has a value for each band.
func perBand(r *raster.Raster, keywords ...string) []pds3.Value {
	scope := bandScope(r)
	for _, keyword := range keywords {
		if values := raster.Keyword(scope, keyword).List(); len(values) == r.Bands {
			return values
		}
	}
	return nil
}

// bandScope adds the groups in which labels describe bands.
func bandScope(r *raster.Raster) []*pds3.Object {
	if len(r.Scope) == 0 {
		return nil
	}
	return slices.Concat([]*pds3.Object{r.Object().Child("BAND_BIN")}, r.Scope, r.Scope[len(r.Scope)-1].Objects)
}

// colourBands returns the bands for red, green and blue, or nil if there are none.
// Three bands of which the label says nothing are taken to be those.
func colourBands(r *raster.Raster) []int {
	names := perBand(r, "BAND_SEQUENCE", "BAND_NAME", "FILTER_NAME")
	if text := raster.Keyword(r.Scope, "BAND_SEQUENCE").Text(); names == nil && text != "" {
		for name := range strings.SplitSeq(strings.Trim(text, "()"), ",") { // The list stands in quotes.
			names = append(names, pds3.Scalar(name))
		}
	}
	var named []int
	for _, colour := range []string{"RED", "GREEN", "BLUE"} {
		isColour := func(v pds3.Value) bool {
			words := wordsOf(v.Text())
			return slices.Contains(words, colour) || slices.Equal(words, []string{colour[:1]})
		}
		if band := slices.IndexFunc(names, isColour); band >= 0 && band < r.Bands && !slices.Contains(named, band) {
			named = append(named, band)
		}
	}
	nanometres := wavelengths(r)
	switch {
	case len(named) == 3:
		return named
	case r.Bands != 3:
		return nil
	case nanometres != nil && slices.Min(nanometres) >= 350 && slices.Max(nanometres) <= 1000:
		bands := []int{0, 1, 2}
		slices.SortStableFunc(bands, func(a, b int) int { return cmp.Compare(nanometres[b], nanometres[a]) })
		return bands
	case nanometres == nil && names == nil && !isSpectral(r):
		return []int{0, 1, 2}
	}
	return nil
}

// isSpectral reports whether a raster is a cube, or holds physical units as a spectrometer's does.
func isSpectral(r *raster.Raster) bool {
	return !raster.Keyword(r.Scope, "CORE_ITEMS").Null() || r.Bits >= 32 && !raster.Keyword(r.Scope, "UNIT").Null()
}

// wavelengths returns the middle of each band in nanometres, or nil.
func wavelengths(r *raster.Raster) (nanometres []float64) {
	for _, v := range perBand(r, "BAND_BIN_CENTER", "CENTER_FILTER_WAVELENGTH") {
		length, ok := v.Float()
		if !ok {
			return nil
		}
		unit := cmp.Or(strings.ToUpper(v.Unit), raster.Symbol(bandScope(r), "BAND_BIN_UNIT"))
		if strings.HasPrefix(unit, "MICRO") || unit == "UM" || unit == "" && length < 100 {
			length *= 1000
		}
		nanometres = append(nanometres, length)
	}
	return nanometres
}

// wordsOf splits a name into its words and numbers, in upper case.
func wordsOf(name string) []string {
	return strings.FieldsFunc(strings.ToUpper(name), func(r rune) bool {
		return (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
}

func hasWord(name string, words []string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool { return slices.Contains(words, word) })
}

// A survey sums up a few lines of one band.
type survey struct {
	all, valid   float64
	first        float64 // taken off each value, to keep the sums exact
	sum, squares float64
	steps        float64 // the squares of the differences between neighbours
}

func surveyBands(r *raster.Raster, bands []int, lines int) ([]survey, error) {
	surveys := make([]survey, len(bands))
	err := r.Scan(bands, raster.Spread(r.Lines, lines), func(band, _ int, values []float64) {
		s := &surveys[band]
		s.all += float64(len(values))
		for i, v := range values {
			if !isFinite(v) {
				continue
			}
			if s.valid == 0 {
				s.first = v
			}
			s.valid++
			s.sum += v - s.first
			s.squares += (v - s.first) * (v - s.first)
			if i > 0 && isFinite(values[i-1]) {
				s.steps += (v - values[i-1]) * (v - values[i-1])
			}
		}
	})
	return surveys, err
}

// clarity is 0 for a band with no data. It grows with the share of valid values, and
// with how far the scene stands out from the noise between neighbours.
func (s survey) clarity() float64 {
	if s.valid == 0 {
		return 0
	}
	const least = 1e-6
	variation := max(s.squares-s.sum*s.sum/s.valid, 0)
	contrast := math.Log1p(variation / (s.steps + variation/1000 + math.SmallestNonzeroFloat64))
	return (least + contrast) * s.valid / s.all
}

func haveData(r *raster.Raster, bands []int) (bool, error) {
	surveys, err := surveyBands(r, bands, 8)
	empty := 0
	for _, s := range surveys {
		if s.valid == 0 {
			empty++
		}
	}
	// If all look empty, the data lie between the lines that were read.
	return empty == 0 || empty == len(bands), err
}

// clearestBand looks at a few bands, and at more of them and of their lines for as
// long as it finds only flat or empty ones. Bands with names are different
// quantities, of which the first is the main one.
func clearestBand(r *raster.Raster) (int, error) {
	const flat = 1e-5
	isNamed := perBand(r, "BAND_NAME") != nil && wavelengths(r) == nil
	best, bestClarity := 0, 0.0
	for _, look := range []struct{ bands, lines int }{{12, 6}, {1024, 2}, {12, 128}} {
		bands := raster.Spread(r.Bands, look.bands)
		if isNamed {
			bands = raster.Spread(len(bands), len(bands))
		}
		surveys, err := surveyBands(r, bands, look.lines)
		if err != nil {
			return 0, err
		}
		for i, s := range surveys {
			// A later band must be clearly better.
			if clarity := s.clarity(); clarity > 1.2*bestClarity && !(isNamed && bestClarity > flat) {
				best, bestClarity = bands[i], clarity
			}
		}
		if bestClarity > flat {
			break
		}
	}
	return best, nil
}
