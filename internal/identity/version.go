package identity

import (
	"cmp"
	"path"
	"strings"
)

// compareVersions orders two versions of a product, the latest last. Whatever
// was made from a label comes after whatever was made from a row alone.
func compareVersions(a, b *Candidate) int {
	if a.FromRow != b.FromRow {
		if a.FromRow {
			return -1
		}
		return 1
	}
	return cmp.Or(
		natural(a.Version, b.Version),
		natural(a.Release, b.Release),
		natural(a.Revision, b.Revision),
		a.Updated.Compare(b.Updated),
	)
}

// CompareSources orders candidates by volume, path and delivery.
func CompareSources(a, b *Candidate) int {
	return cmp.Or(strings.Compare(a.Volume, b.Volume), strings.Compare(a.Path, b.Path), a.Delivery-b.Delivery)
}

// natural compares version texts as people read them: 02 is 2, V1.10 follows
// v1.9, and a leading V says nothing.
func natural(a, b string) int {
	a, b = bare(a), bare(b)
	for a != "" && b != "" {
		var x, y string
		x, a = nextToken(a)
		y, b = nextToken(b)
		if isDigit(x[0]) && isDigit(y[0]) {
			x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0")
			if len(x) != len(y) {
				return len(x) - len(y)
			}
		}
		if order := strings.Compare(x, y); order != 0 {
			return order
		}
	}
	return len(a) - len(b)
}

func bare(version string) string {
	version = strings.ToLower(version)
	for _, prefix := range []string{"version", "v"} {
		if rest, ok := strings.CutPrefix(version, prefix); ok {
			if rest = strings.TrimLeft(rest, " ._"); rest != "" && isDigit(rest[0]) {
				return rest
			}
		}
	}
	return version
}

// nextToken cuts a run of digits, or a run of anything else.
func nextToken(s string) (token, rest string) {
	end := 1
	for end < len(s) && isDigit(s[end]) == isDigit(s[0]) {
		end++
	}
	return s[:end], s[end:]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// A lineage finds, among the candidates added to it, one that is a version of
// the same product as another. It keeps this linear even where thousands of
// labels share one PRODUCT_ID.
type lineage map[productKey]*product

type productKey struct{ dataSet, id, place string }

type product struct {
	byFile    map[string]*Candidate // by file name, and by stem for rows
	versioned []*Candidate          // the first two that differ in version
}

func keyOf(c *Candidate) productKey {
	if c.ProductID != "" {
		return productKey{dataSet: c.DataSet, id: c.ProductID}
	}
	// With no PRODUCT_ID, only the same place on the same volume is the same product.
	return productKey{dataSet: c.DataSet, place: strings.ToLower(cmp.Or(c.VolumeID, c.Volume) + "/" + stem(c.Path))}
}

// fileKeys returns the keys by which labels and rows know the candidate's
// file. A row may name the data file rather than the label, so it goes by stem.
func fileKeys(c *Candidate) (forLabels, forRows string) {
	name := strings.ToLower(path.Base(c.Path))
	return name, "/" + stem(name)
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

func (l lineage) add(c *Candidate) {
	p := l[keyOf(c)]
	if p == nil {
		p = &product{byFile: map[string]*Candidate{}}
		l[keyOf(c)] = p
	}
	forLabels, forRows := fileKeys(c)
	for _, key := range []string{forLabels, forRows} {
		if p.byFile[key] == nil {
			p.byFile[key] = c
		}
	}
	if c.Version != "" && (len(p.versioned) == 0 || len(p.versioned) == 1 && natural(c.Version, p.versioned[0].Version) != 0) {
		p.versioned = append(p.versioned, c)
	}
}

func (l lineage) relative(c *Candidate) *Candidate {
	p := l[keyOf(c)]
	if p == nil {
		return nil
	}
	forLabels, forRows := fileKeys(c)
	if other := p.byFile[forLabels]; other != nil {
		return other
	}
	if other := p.byFile[forRows]; other != nil && (c.FromRow || other.FromRow) {
		return other
	}
	for _, other := range p.versioned {
		if c.Version != "" && natural(c.Version, other.Version) != 0 {
			return other
		}
	}
	return nil
}
