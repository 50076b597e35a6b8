package identity

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A lineage finds, among the candidates added to it, one that is a version of
// the same product as another. It keeps this linear even where thousands of
// labels share one PRODUCT_ID.
type lineage struct {
	products map[productKey]*product
	labels   map[string]*Candidate // by Location
}

func newLineage() lineage { return lineage{map[productKey]*product{}, map[string]*Candidate{}} }

// Location names a product's place in the archive: its volume, and its path
// without the extension. A row and a label at one location are one product,
// whatever their ids.
func Location(r *ledger.Record) string {
	return strings.ToLower(cmp.Or(r.VolumeID, r.Volume) + "/" + stem(r.Path))
}

type productKey struct{ dataSet, id, location string }

type product struct {
	byFile    map[fileAt]*Candidate // the first under each key
	versioned []*Candidate          // the first two that differ in version
}

// A fileAt is a file's name, or its stem for rows, and the period in which the
// observation starts.
type fileAt struct {
	file   string
	period int64
}

// Two periods that are no time.
const (
	anyPeriod = math.MinInt64 + iota
	unknownPeriod
)

func periodOf(c *Candidate) int64 {
	if c.StandIn {
		return unknownPeriod
	}
	return c.Start.Truncate(sameObservation).Unix() / int64(sameObservation.Seconds())
}

// namesake returns a candidate that has that file key and may be of c's observation.
func (p *product) namesake(file string, c *Candidate) *Candidate {
	if c.StandIn {
		return p.byFile[fileAt{file, anyPeriod}]
	}
	own := periodOf(c)
	for _, period := range []int64{own, own - 1, own + 1, unknownPeriod} {
		if other := p.byFile[fileAt{file, period}]; other != nil && !observedApart(c, other) {
			return other
		}
	}
	return nil
}

func keyOf(c *Candidate) productKey {
	if c.ProductID != "" {
		return productKey{dataSet: c.DataSet, id: c.ProductID}
	}
	// With no PRODUCT_ID, only what lies at the same location is the same product.
	return productKey{dataSet: c.DataSet, location: Location(c.Record)}
}

// fileKeys returns the keys by which labels and rows know the candidate's
// file. A row may name the data file rather than the label, so it goes by stem.
func fileKeys(c *Candidate) (forLabels, forRows string) {
	name := strings.ToLower(path.Base(c.Path))
	return name, "/" + stem(name)
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

func (l lineage) add(c *Candidate) {
	if location := Location(c.Record); !c.FromRow && l.labels[location] == nil {
		l.labels[location] = c
	}
	p := l.products[keyOf(c)]
	if p == nil {
		p = &product{byFile: map[fileAt]*Candidate{}}
		l.products[keyOf(c)] = p
	}
	forLabels, forRows := fileKeys(c)
	period := periodOf(c)
	for _, key := range []fileAt{{forLabels, period}, {forLabels, anyPeriod}, {forRows, period}, {forRows, anyPeriod}} {
		if p.byFile[key] == nil {
			p.byFile[key] = c
		}
	}
	if c.Version != "" && len(p.versioned) < 2 && !slices.ContainsFunc(p.versioned, c.sameVersion) {
		p.versioned = append(p.versioned, c)
	}
}

func (c *Candidate) sameVersion(other *Candidate) bool { return natural(c.Version, other.Version) == 0 }

// relative returns a candidate that is a version of the same product as c, or nil.
func (l lineage) relative(c *Candidate) *Candidate {
	if label := l.labels[Location(c.Record)]; c.FromRow && label != nil {
		return label
	}
	p := l.products[keyOf(c)]
	if p == nil {
		return nil
	}
	forLabels, forRows := fileKeys(c)
	if other := p.namesake(forLabels, c); other != nil {
		return other
	}
	if other := p.namesake(forRows, c); other != nil && (c.FromRow || other.FromRow) {
		return other
	}
	for _, other := range p.versioned {
		if c.Version != "" && !c.sameVersion(other) {
			return other
		}
	}
	return nil
}
