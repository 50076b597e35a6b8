package picture

import (
	"math"
	"slices"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
)

const (
	// clipped is the share of the pixels that turn black, and the share that turn white.
	clipped = 0.005
	// stretchSamples is about how many pixels are looked at to find those.
	stretchSamples = 4096
)

// A stretch shows the value low as black, and high as white.
type stretch struct{ low, high float64 }

// isInverted reports whether larger stored values mean smaller quantities.
func isInverted(r *raster.Raster) bool {
	for _, keyword := range []string{"SCALING_FACTOR", "CORE_MULTIPLIER"} {
		stated, _ := r.Object().Get(keyword)
		if factor, ok := stated.Float(); ok {
			return factor < 0
		}
	}
	return false
}

// stretchOf returns one stretch for all the planes, so that colours keep their hue.
// It reports false if no value is valid.
func stretchOf(planes []plane, inverted bool) (stretch, bool) {
	var samples []float64
	for _, p := range planes {
		samples = p.appendSamples(samples, len(p.values)*len(planes)/stretchSamples)
	}
	if len(samples) < stretchSamples/4 { // Most of the picture is empty, or it is small.
		samples = samples[:0]
		for _, p := range planes {
			samples = p.appendSamples(samples, 1)
		}
	}
	if len(samples) == 0 {
		return stretch{}, false
	}
	slices.Sort(samples)
	cut := int(clipped * float64(len(samples)))
	s := stretch{samples[cut], samples[len(samples)-1-cut]}
	if s.isOnlyNoise(planes[0]) {
		s = s.widened(planes)
	}
	if s.low == s.high { // A flat image is grey.
		margin := max(math.Abs(s.low), 1)
		s = stretch{s.low - margin, s.high + margin}
	}
	if inverted {
		s.low, s.high = s.high, s.low
	}
	return s, true
}

// appendSamples takes one valid value in about every so many. The step shares no
// factor with the width, or it would come back to the same columns.
func (p plane) appendSamples(samples []float64, step int) []float64 {
	step = max(step, 1)
	for gcd(step, p.width) > 1 {
		step++
	}
	for i := 0; i < len(p.values); i += step {
		if isFinite(p.values[i]) {
			samples = append(samples, p.values[i])
		}
	}
	return samples
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// isOnlyNoise reports whether the stretch spans little more than what neighbours
// differ by, as it does for a small moon in a dark sky.
func (s stretch) isOnlyNoise(p plane) bool {
	span := s.high - s.low
	steps, count := 0.0, 0.0
	for i := 1; i < len(p.values); i += 61 {
		if step := math.Abs(p.values[i] - p.values[i-1]); isFinite(step) {
			steps += min(step, span)
			count++
		}
	}
	return steps >= count*span/12
}

// widened takes in what is far brighter than the noise, but for a few hot pixels. A flat
// stretch takes in all the values.
func (s stretch) widened(planes []plane) stretch {
	const hotPixels = 16
	var brighter []float64
	wide := s
	for _, p := range planes {
		for _, v := range p.values {
			if v > s.high && isFinite(v) {
				brighter = append(brighter, v)
			} else if v < wide.low && s.low == s.high {
				wide.low = v
			}
		}
	}
	slices.Sort(brighter)
	switch peak := len(brighter) - 1 - hotPixels; {
	case peak >= 0 && brighter[peak]-s.high > 2*(s.high-s.low):
		wide.high = brighter[peak]
	case len(brighter) > 0 && s.low == s.high:
		wide.high = brighter[len(brighter)-1]
	}
	return wide
}

// apply writes the level of each value, step bytes apart. What is missing is black.
func (s stretch) apply(levels []uint8, step int, values []float64) {
	scale := 255 / (s.high - s.low)
	for i, v := range values {
		level := (v-s.low)*scale + 0.5
		switch {
		case level >= 255:
			levels[i*step] = 255
		case level > 0:
			levels[i*step] = uint8(level)
		}
	}
}
