package picture

import (
	"math"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
)

// linesPerRow is how many lines are read for each row of a picture. Together with
// all the samples along them, two are enough to calm the noise.
const linesPerRow = 2

// A plane is one band at the size of the picture. Its values are as a raster's.
type plane struct {
	width, height int
	values        []float64
}

var planeMemories = sync.Pool{New: func() any { return new([side * side]float64) }}

func release(planes []plane) {
	for _, p := range planes {
		planeMemories.Put((*[side * side]float64)(p.values[:side*side]))
	}
}

func isFinite(v float64) bool { return v-v == 0 }

// fit returns the size of the picture of an image.
func fit(samples, lines int) (width, height int) {
	scale := min(1, side/float64(max(samples, lines)))
	return max(1, int(math.Round(float64(samples)*scale))), max(1, int(math.Round(float64(lines)*scale)))
}

// edges divides a length into parts, and returns where each starts and the last ends.
func edges(length, parts int) []int {
	at := make([]int, parts+1)
	for i := range at {
		at[i] = int(int64(i) * int64(length) / int64(parts))
	}
	return at
}

// linesToRead returns the lines that make the rows, and the row of each. They lie
// side by side, so that one read gets those of a row.
func linesToRead(r *raster.Raster, height int) (lines, rows []int) {
	at := edges(r.Lines, height)
	for row := range height {
		from, to := at[row], at[row+1]
		if to-from > linesPerRow && !r.Rendered { // A drawing would lose its thin lines.
			from += (to - from - linesPerRow) / 2
			to = from + linesPerRow
		}
		for line := from; line < to; line++ {
			lines, rows = append(lines, line), append(rows, row)
		}
	}
	return lines, rows
}

// reduce gives each pixel the mean of the valid values that fall on it.
func reduce(r *raster.Raster, bands []int) ([]plane, error) {
	blankZeros, err := zeroIsFill(r, bands)
	if err != nil {
		return nil, err
	}
	width, height := fit(r.Samples, r.Lines)
	planes, earlier := make([]plane, len(bands)), make([][]float64, len(bands))
	for i := range planes {
		planes[i] = plane{width, height, planeMemories.Get().(*[side * side]float64)[:width*height]}
	}
	lines, rows := linesToRead(r, height)
	columns := edges(r.Samples, width)
	err = r.Scan(bands, lines, func(band, line int, values []float64) {
		for i := 0; blankZeros && i < len(values); i++ {
			if values[i] == 0 {
				values[i] = math.NaN()
			}
		}
		row := rows[line]
		first, _ := slices.BinarySearch(rows, row)
		isLast := line+1 == len(rows) || rows[line+1] != row
		switch pixels := planes[band].values[row*width:][:width]; {
		case isLast && line == first:
			average(pixels, columns, values, values, 2)
		case isLast:
			average(pixels, columns, earlier[band], values, line-first+1)
		case line == first:
			earlier[band] = append(earlier[band][:0], values...)
		default: // Only a rendered image has more lines to a row, and it has no gaps.
			for i, v := range values {
				earlier[band][i] += v
			}
		}
	})
	if err != nil {
		release(planes)
		return nil, err
	}
	return planes, nil
}

// zeroIsFill reports whether zeros stand for gaps in a grey image, as in many that do
// not say so. They do if the scene varies, and hardly any of it comes near zero.
func zeroIsFill(r *raster.Raster, bands []int) (bool, error) {
	if r.Rendered || len(bands) > 1 {
		return false, nil
	}
	var others []float64
	zeros, sum := 0, 0.0
	err := r.Scan(bands, raster.Spread(r.Lines, 8), func(_, _ int, values []float64) {
		for i := 0; i < len(values); i += 1 + len(values)/1024*2 {
			if v := values[i]; v == 0 {
				zeros++
			} else if isFinite(v) {
				others, sum = append(others, v), sum+v
			}
		}
	})
	if zeros == 0 || len(others) == 0 || slices.Min(others) == slices.Max(others) {
		return false, err
	}
	all, mean := len(others), sum/float64(len(others))
	nearZero := slices.DeleteFunc(others, func(v float64) bool { return v > max(mean/4, 4) })
	return 100*len(nearZero) < all, err
}

// average fills a row of pixels from some lines: the last, and the sum of the earlier ones.
func average(pixels []float64, columns []int, earlier, last []float64, lines int) {
	// Most frames are either kept at their size or halved, and those have loops of their own.
	switch share := 1 / float64(lines); len(last) {
	case len(pixels):
		for x, v := range last {
			pixels[x] = (earlier[x] + v) * share
		}
	case 2 * len(pixels):
		for x := range pixels {
			a, b := earlier[2*x:2*x+2], last[2*x:2*x+2]
			pixels[x] = (a[0] + a[1] + b[0] + b[1]) * share / 2
		}
	default:
		for x := range pixels {
			sum, from, to := 0.0, columns[x], columns[x+1]
			for i := from; i < to; i++ {
				sum += earlier[i] + last[i]
			}
			pixels[x] = sum * share / float64(to-from)
		}
	}
	for x, v := range pixels {
		if isFinite(v) {
			continue
		}
		from, to := columns[x], columns[x+1]
		pixels[x] = meanOfValid(earlier[from:to], last[from:to])
		// A thin gap that happens to fall on a whole pixel would show as a stripe.
		if len(last) > len(pixels) && math.IsNaN(pixels[x]) {
			from, to = max(from-1, 0), min(to+1, len(last))
			pixels[x] = meanOfValid(earlier[from:to], last[from:to])
		}
	}
}

// meanOfValid returns +Inf or NaN only where no value is valid.
func meanOfValid(upper, lower []float64) float64 {
	sum, count, none := 0.0, 0.0, math.NaN()
	for i := range upper {
		for _, v := range [2]float64{upper[i], lower[i]} {
			if isFinite(v) {
				sum += v
				count++
			} else if v > 0 {
				none = v
			}
		}
	}
	if count == 0 {
		return none
	}
	return sum / count
}
