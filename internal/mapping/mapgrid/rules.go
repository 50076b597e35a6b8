package mapgrid

import (
	"cmp"
	"fmt"
	"slices"
)

const fromMiddle = "middle"

// Rules say what the labels of a data set leave out or get wrong about their maps.
type Rules struct {
	// SampleSign is -1 or 1: the left edge is at x = sample_sign * (SAMPLE_PROJECTION_OFFSET + sample_shift) pixels.
	SampleSign int `yaml:"sample_sign"`
	// LineSign is 1 or -1: the top edge is at y = line_sign * (LINE_PROJECTION_OFFSET + line_shift) pixels.
	LineSign int `yaml:"line_sign"`
	// SampleShift is added to the sample offset, in pixels.
	SampleShift *float64 `yaml:"sample_shift"`
	// LineShift is added to the line offset, in pixels.
	LineShift *float64 `yaml:"line_shift"`
	// From is first_pixel, or middle if the offsets count from the middle of the image.
	From string `yaml:"from"`
	// Longitude is east or west, and overrules the map's POSITIVE_LONGITUDE_DIRECTION.
	Longitude string `yaml:"longitude"`
	// Latitude is planetocentric or planetographic, and overrules the map's own keywords.
	Latitude string `yaml:"latitude"`
}

// Over returns r with its unset fields taken from base.
func (r Rules) Over(base Rules) Rules {
	return Rules{
		SampleSign:  cmp.Or(r.SampleSign, base.SampleSign),
		LineSign:    cmp.Or(r.LineSign, base.LineSign),
		SampleShift: cmp.Or(r.SampleShift, base.SampleShift),
		LineShift:   cmp.Or(r.LineShift, base.LineShift),
		From:        cmp.Or(r.From, base.From),
		Longitude:   cmp.Or(r.Longitude, base.Longitude),
		Latitude:    cmp.Or(r.Latitude, base.Latitude),
	}
}

// Validate says what is wrong with rules that a user wrote.
func (r Rules) Validate() error {
	for _, sign := range []int{r.SampleSign, r.LineSign} {
		if sign < -1 || sign > 1 {
			return fmt.Errorf("a sign is 1 or -1, not %d", sign)
		}
	}
	if !slices.Contains([]string{"", "first_pixel", fromMiddle}, r.From) {
		return fmt.Errorf("from is first_pixel or middle, not %q", r.From)
	}
	if !slices.Contains([]string{"", "east", "west"}, r.Longitude) {
		return fmt.Errorf("longitude is east or west, not %q", r.Longitude)
	}
	if !slices.Contains([]string{"", "planetocentric", "planetographic"}, r.Latitude) {
		return fmt.Errorf("latitude is planetocentric or planetographic, not %q", r.Latitude)
	}
	return nil
}
