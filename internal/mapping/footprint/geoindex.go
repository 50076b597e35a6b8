package footprint

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/pds3"
)

// The columns of a PSA geometry index. Each row is one line across the track.
var (
	lineEnds = Family{
		Latitude:  []string{"START_POINT_LATITUDE", "END_POINT_LATITUDE"},
		Longitude: []string{"START_POINT_LONGITUDE", "END_POINT_LONGITUDE"},
	}
	lineCentre = Family{Latitude: []string{"CENTER_LATITUDE"}, Longitude: []string{"CENTER_LONGITUDE"}}
)

// A geometryIndex holds what a volume's INDEX/GEO_*.TAB say of its products.
// A product has one coverage for each table and target that lists it.
type geometryIndex struct {
	byStem map[string][]*coverage // by lower-case path without its extension
	byID   map[string][]*coverage // by lower-case PRODUCT_ID
}

type geometryTable struct {
	file        string
	conventions *tableConventions
	digest      recipe.Digest
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

func (x *geometryIndex) load(ctx context.Context, v *volume.Volume, report diag.Reporter) error {
	folder, ok := v.FS.Resolve("index")
	if !ok {
		return nil
	}
	entries, _ := v.FS.ReadDir(folder) // the walk over the volume reports a folder that cannot be read
	x.byStem, x.byID = map[string][]*coverage{}, map[string][]*coverage{}
	for _, entry := range entries {
		name := filename.Lower(entry.Name())
		if !strings.HasPrefix(name, "geo_") || path.Ext(name) != ".lbl" {
			continue
		}
		file := path.Join(folder, entry.Name())
		err := x.read(ctx, v.Labels, file, report)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			report(diag.Warnf("geometry-index-unusable", file, 0, "the geometry index cannot be used: %v", err).
				WithHint("footprints come from the other sources"))
		}
	}
	return nil
}

func (x *geometryIndex) read(ctx context.Context, loader *pds3.Loader, file string, report diag.Reporter) error {
	label, err := loader.Label(file)
	if err != nil {
		return err
	}
	table, err := loader.Table(label)
	if err != nil {
		return err
	}
	defer table.Close()
	r := geometryReader{index: x, known: map[productKey]*coverage{}}
	described := side.FromLabel(label, table)
	r.table = &geometryTable{table.File, readConventions(described), described.Digest()}
	if err := r.start(label, table); err != nil {
		return err
	}
	for n := 0; n%4096 != 0 || ctx.Err() == nil; n++ {
		row, err := table.Next()
		if err == io.EOF {
			break
		}
		if err == nil {
			r.add(&row)
		} else if finding, ok := errors.AsType[diag.Finding](err); ok {
			report(finding)
		} else {
			for _, c := range r.known {
				c.lines = nil // half an outline would be a wrong one
			}
			return err
		}
	}
	for _, finding := range table.Findings() {
		report(finding)
	}
	for _, c := range r.known {
		c.endRun()
	}
	return nil
}

type productKey struct{ path, id, target string }

// A geometryReader sorts the rows of one table into coverages.
type geometryReader struct {
	index *geometryIndex
	table *geometryTable
	known map[productKey]*coverage

	target       string // of the whole table
	targetPerRow bool
	columns      map[string]int
	identity     []int    // the columns that name a product
	lastIdentity []string // their text in the row before
	last         *coverage
}

func (r *geometryReader) start(label *pds3.Label, table *pds3.Table) error {
	r.columns = map[string]int{}
	for i, column := range table.Columns {
		name := strings.ToUpper(column.Name)
		r.columns[name] = i
		if glob.MatchAny([]string{"PRODUCT_ID", "TARGET_NAME", "FILE_*", "PATH_*"}, name) {
			r.identity = append(r.identity, i)
		}
	}
	r.lastIdentity = make([]string, len(r.identity))
	lacks := func(name string) bool {
		_, ok := r.columns[name]
		return !ok
	}
	if slices.ContainsFunc(lineEnds.keywords(), lacks) && slices.ContainsFunc(lineCentre.keywords(), lacks) {
		return errors.New("it has neither START_POINT_ and END_POINT_ nor CENTER_ columns of LATITUDE and LONGITUDE")
	}
	r.target = cmp.Or(text(label, "REFERENCE_TARGET_NAME"), text(table.Object, "REFERENCE_TARGET_NAME"))
	if r.target == "" {
		// GEO_MARS names its target, and GEO_INDEX does not.
		named := stem(path.Base(label.File))[len("geo_"):]
		if knownBodies.Lookup(named, "").Radius > 0 {
			r.target = strings.ToLower(named)
		} else {
			r.target, r.targetPerRow = text(label, "TARGET_NAME"), true
		}
	}
	return nil
}

func (r *geometryReader) cell(row *pds3.Row, column string) pds3.Value {
	if i, ok := r.columns[column]; ok {
		return row.Cell(i)
	}
	return pds3.Value{}
}

func (r *geometryReader) number(row *pds3.Row, column string) int32 {
	n, _ := r.cell(row, column).Int()
	return int32(n)
}

func (r *geometryReader) point(row *pds3.Row, f *Family, i int) (orb.Point, bool) {
	lat, _ := degrees(r.cell(row, f.Latitude[i]), nil)
	lon, _ := degrees(r.cell(row, f.Longitude[i]), nil)
	p, err := onSphere(orb.Point{lon, lat})
	return p, err == nil && !math.IsNaN(lat) && !math.IsNaN(lon)
}

func (r *geometryReader) add(row *pds3.Row) {
	c := r.coverageOf(row)
	change := revision{r.number(row, "RELEASE_ID"), r.number(row, "REVISION_ID"), 'N'}
	if mode := r.cell(row, "CHANGE_MODE").Text(); mode != "" {
		change.mode = mode[0] &^ ('a' - 'A') // in upper case
	}
	if !c.accept(change) {
		return
	}
	l := scanLine{position: r.number(row, "I")}
	start, hasStart := r.point(row, &lineEnds, 0)
	end, hasEnd := r.point(row, &lineEnds, 1)
	if hasStart && hasEnd && (start != orb.Point{} || end != orb.Point{}) {
		l.kind, l.start, l.end = acrossTrack, pack(start), pack(end)
	} else if centre, ok := r.point(row, &lineCentre, 0); ok && (centre != orb.Point{}) {
		l.kind, l.start, l.end = centreOnly, pack(centre), pack(centre)
	}
	c.add(l, r.number(row, "N"))
}

func (r *geometryReader) coverageOf(row *pds3.Row) *coverage {
	same := r.last != nil
	for i, column := range r.identity {
		cell := row.Cell(column).Raw
		same, r.lastIdentity[i] = same && cell == r.lastIdentity[i], cell
	}
	if same {
		return r.last
	}
	if r.last != nil {
		r.last.pause()
	}
	key := productKey{strings.ToLower(row.Path()), text(row, "PRODUCT_ID"), r.target}
	if r.targetPerRow {
		key.target = cmp.Or(text(row, "TARGET_NAME"), r.target)
	}
	r.last = r.known[key]
	if r.last != nil {
		return r.last
	}
	// Without copies, the key would keep the whole row in memory.
	key = productKey{strings.Clone(key.path), strings.Clone(key.id), strings.Clone(key.target)}
	c := &coverage{productKey: key, table: r.table, line: row.Line}
	r.known[key], r.last = c, c
	if key.path != "" {
		r.index.byStem[stem(key.path)] = append(r.index.byStem[stem(key.path)], c)
	}
	if key.id != "" {
		r.index.byID[key.id] = append(r.index.byID[key.id], c)
	}
	return c
}

var knownBodies = bodies.New(nil)

// listing returns what is listed for a product: under the stem of its label or of a
// data file, else under its id. It also returns the paths of those files, in lower case.
func (x *geometryIndex) listing(p *volume.Product) (candidates []*coverage, paths []string) {
	if len(x.byStem) == 0 && len(x.byID) == 0 {
		return nil, nil
	}
	paths = []string{strings.ToLower(p.Path)}
	for _, file := range p.Files {
		paths = append(paths, strings.ToLower(file.Path))
	}
	for _, name := range paths {
		candidates = append(candidates, x.byStem[stem(name)]...)
	}
	if found, ok := p.Get("PRODUCT_ID"); ok && candidates == nil {
		candidates = x.byID[strings.ToLower(found.ID())]
		if slices.ContainsFunc(candidates, func(c *coverage) bool { return c.path != candidates[0].path }) {
			return nil, nil // several products have that id
		}
	}
	return candidates, paths
}

// Digest stands for all that the geometry indexes say of a product.
func (f *Finder) Digest(p *volume.Product) (d recipe.Digest) {
	candidates, _ := f.swaths.listing(p)
	for _, c := range candidates {
		d.Add(c.table.digest)
		d.Texts(c.path, c.target)
		d.Number(int64(c.line))
		for _, l := range c.lines {
			for _, n := range [...]int32{l.start[0], l.start[1], l.end[0], l.end[1], l.position, int32(l.kind)} {
				d.Number(int64(n))
			}
			d.Flags(l.opensRun)
		}
	}
	return d
}

// lookup returns what is listed for a product on a body, by its very path if it can.
func (x *geometryIndex) lookup(p *volume.Product, body bodies.Body) *coverage {
	candidates, paths := x.listing(p)
	var best *coverage
	for _, c := range candidates {
		onBody := c.target == "" || body.Name == "" || strings.EqualFold(c.target, body.Name) ||
			knownBodies.Lookup(c.target, "").Name == body.Name
		if onBody && (best == nil || !slices.Contains(paths, best.path) && slices.Contains(paths, c.path)) {
			best = c
		}
	}
	return best
}

func (s *search) fromGeometryIndex() (orb.Geometry, []string) {
	c := s.finder.swaths.lookup(s.product, s.body)
	if c == nil || len(c.lines) == 0 {
		return nil, nil
	}
	family := &lineCentre
	if slices.ContainsFunc(c.lines, func(l scanLine) bool { return l.kind == acrossTrack }) {
		family = &lineEnds
	}
	g, err := c.draw(s.tableFrame(c.table.conventions.of(family), c.table.conventions), s.rules.Fill)
	if err != nil {
		s.unusable(c.table.file, c.line, "the rows of "+s.product.Path, err)
		return nil, nil
	}
	return g, family.keywords()
}
