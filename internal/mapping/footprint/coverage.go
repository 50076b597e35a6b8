package footprint

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/geo"
)

// A packed point is in millionths of a degree, as written.
type packed [2]int32

func pack(p orb.Point) packed {
	return packed{int32(math.Round(p[0] * 1e6)), int32(math.Round(p[1] * 1e6))}
}

func (p packed) point() orb.Point { return orb.Point{float64(p[0]) / 1e6, float64(p[1]) / 1e6} }

type lineKind uint8

const (
	offTarget lineKind = iota
	centreOnly
	acrossTrack
)

// A scanLine is a row of a geometry index.
type scanLine struct {
	start, end packed
	position   int32 // column I
	kind       lineKind
	opensRun   bool
}

// A revision is the delivery that a row belongs to.
type revision struct {
	release, revision int32
	mode              byte // CHANGE_MODE: N new, U updated, D deleted
}

// A coverage is the thinned rows of one product: one run of lines for each of its observations.
type coverage struct {
	productKey
	table *geometryTable
	line  int // of its first row

	lines    []scanLine
	revision revision

	// The run being read is lines[runStart:], of which lines[thinned:] have not been thinned yet.
	runStart, thinned   int
	rows, wanted, first int32 // read so far; column N; the position it began with
	fill                int32 // rows off the target since the last that was on it
}

// accept says whether rows of a revision count, and forgets those that they replace.
func (c *coverage) accept(next revision) bool {
	if next.mode != 'U' && next.mode != 'D' {
		next.mode = 'N'
	}
	last := c.revision
	order := cmp.Or(cmp.Compare(next.release, last.release), cmp.Compare(next.revision, last.revision))
	switch {
	case next == last:
		return next.mode != 'D'
	case order < 0 && last.mode == 'N' && next.mode == 'N':
		return true // another observation of the product
	case order < 0, order == 0 && last.mode == 'U' && next.mode == 'N':
		return false
	}
	c.endRun()
	c.revision = next
	if next.mode != 'N' {
		c.lines, c.runStart, c.thinned = nil, 0, 0
	}
	return next.mode != 'D'
}

// add takes the next row, of a run that has n.
func (c *coverage) add(l scanLine, n int32) {
	const (
		mostUnthinned = 2048
		mostBridged   = 3 // rows of fill; more mean that the instrument looked away
	)
	if c.rows > 0 && (n != c.wanted || l.position != 0 && l.position == c.first) {
		c.endRun()
	}
	if c.rows == 0 {
		c.wanted, c.first = n, l.position
	}
	c.rows++
	if l.kind == offTarget {
		c.fill++
	} else {
		if c.fill > mostBridged {
			c.endPiece()
		}
		c.lines, c.fill = append(c.lines, l), 0
	}
	if c.rows == c.wanted {
		c.endRun()
	} else if len(c.lines)-c.thinned >= mostUnthinned {
		c.thin()
	}
}

// pause frees what it can when the table turns to another product, which it may do in mid-run.
func (c *coverage) pause() {
	if len(c.lines)-c.thinned > 16 {
		c.thin()
	}
	if cap(c.lines) > 2*len(c.lines)+4 {
		c.lines = slices.Clone(c.lines)
	}
}

func (c *coverage) endRun() {
	c.endPiece()
	c.rows = 0
}

// endPiece keeps the lines so far from being joined to the next.
func (c *coverage) endPiece() {
	c.thin()
	if run := c.lines[c.runStart:]; len(run) > 0 {
		slices.SortStableFunc(run, byPosition)
		run[0].opensRun = true
	}
	c.runStart = len(c.lines)
}

func byPosition(a, b scanLine) int { return cmp.Compare(a.position, b.position) }

// thin drops the new lines that their neighbours stand in for. No line is
// judged twice, so errors do not add up.
func (c *coverage) thin() {
	if fresh := c.lines[c.thinned:]; len(fresh) > 2 {
		slices.SortStableFunc(fresh, byPosition)
		starts, ends := edges(fresh)
		width := geo.Distance(starts[0], ends[0])
		tolerance := geo.Tolerance / 2
		if width > 0 {
			tolerance = min(tolerance, width/20) // the edges of a narrow swath must not meet
		}
		keep := geo.Thin(tolerance, starts, ends)
		for i := 1; i < len(fresh); i++ {
			if fresh[i].kind != fresh[i-1].kind {
				keep[i-1], keep[i] = true, true
			}
		}
		c.lines = c.lines[:c.thinned]
		for i, l := range fresh {
			if keep[i] {
				c.lines = append(c.lines, l)
			}
		}
	}
	c.thinned = len(c.lines)
}

func edges(lines []scanLine) (starts, ends []orb.Point) {
	starts, ends = make([]orb.Point, len(lines)), make([]orb.Point, len(lines))
	for i, l := range lines {
		starts[i], ends[i] = l.start.point(), l.end.point()
	}
	return starts, ends
}

// draw returns the union of the runs, or nil if they hold nothing but fill.
func (c *coverage) draw(f frame, fill []float64) (orb.Geometry, error) {
	var parts []orb.Geometry
	for rest := c.lines; len(rest) > 0; {
		n := 1
		for n < len(rest) && !rest[n].opensRun {
			n++
		}
		run := usable(rest[:n], fill)
		rest = rest[n:]
		if len(run) == 0 {
			continue
		}
		starts, ends := edges(run)
		f.convert(starts)
		f.convert(ends)
		part, err := geo.Swath(starts, ends)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return nil, nil
	}
	return geo.Union(parts)
}

// usable returns a run without its fill, and without bare centres if it has whole lines.
func usable(run []scanLine, fill []float64) []scanLine {
	run = slices.DeleteFunc(slices.Clone(run), func(l scanLine) bool {
		start, end := l.start.point(), l.end.point()
		return slices.ContainsFunc(fill, func(x float64) bool {
			return x == start[0] || x == start[1] || x == end[0] || x == end[1]
		})
	})
	if slices.ContainsFunc(run, func(l scanLine) bool { return l.kind == acrossTrack }) {
		run = slices.DeleteFunc(run, func(l scanLine) bool { return l.kind != acrossTrack })
	}
	return run
}
