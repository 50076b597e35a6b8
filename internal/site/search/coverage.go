package search

import (
	"math/bits"
	"slices"
)

// The grid of a coverage.
const (
	cellSize = 2 // degrees
	columns  = 360 / cellSize
	gridRows = 180 / cellSize
)

// A coverage shows where a body has footprints, before any shard is loaded.
// Its rows run from north to south, with a digit for each cell from 180 degrees
// west. The digit grows with the number of footprints whose boxes reach the cell.
type coverage struct {
	Cell int      `json:"cell"`
	Rows []string `json:"rows"`
}

// isWide reports whether a footprint's box covers most of the map.
func isWide(e *entry) bool {
	return int(e.box.East-e.box.West)*int(e.box.North-e.box.South) > 3600*1800*3/5
}

// coverageOf leaves out the wide footprints, which would hide the others, unless there are no others.
func coverageOf(entries []*entry) coverage {
	if narrow := slices.DeleteFunc(slices.Clone(entries), isWide); len(narrow) > 0 {
		entries = narrow
	}
	// Each box marks where its count starts and ends in a row. The grid is two
	// turns wide, for the boxes that lie across 180 degrees.
	changes := make([][2*columns + 1]int32, gridRows)
	cell := func(tenths, cells int) int { return max(0, min(tenths/(10*cellSize), cells-1)) }
	for _, e := range entries {
		west := cell(int(e.box.West)+1800, 2*columns)
		east := min(cell(int(e.box.East)+1800, 2*columns), west+columns-1)
		for y := cell(900-int(e.box.North), gridRows); y <= cell(900-int(e.box.South), gridRows); y++ {
			changes[y][west]++
			changes[y][east+1]--
		}
	}
	c := coverage{Cell: cellSize}
	for _, row := range changes {
		var counts [columns]int32
		var open int32
		for x, change := range row {
			open += change
			counts[x%columns] += open
		}
		digits := make([]byte, columns)
		for x, count := range counts {
			digits[x] = '0' + byte(min((bits.Len32(uint32(count))+1)/2, 5))
		}
		c.Rows = append(c.Rows, string(digits))
	}
	return c
}
