package volume

import (
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Product is a data label, an index row, or the two joined. It belongs to one
// goroutine at a time.
type Product struct {
	Path       string         // the label as on disk, else the row's path, else the row's PRODUCT_ID
	Label      *pds3.Label    // nil for a row alone, and when unreadable
	Detached   bool           // the label is a file of its own
	Unreadable bool           // the error has been reported
	Row        *pds3.Row      // the first row that lists it, or nil
	Index      *pds3.Table    // the table of Row
	Files      []File         // the data files, in the label's order
	Pointers   []pds3.Pointer // all that lead into Files
	LabelFile  File           // Path is "" when the label is attached or unknown

	VolumeIndexed bool // an index was read, so a nil Row means that it omits the product

	// Note is what the visitor wants to be told by [Volume.Reuse] in the next reading. If it
	// stays nil, the product is visited again.
	Note []byte

	about    *side.Table // of Row
	sideRows []side.Row
	bodyRows []side.Row             // of summaries, until [Product.LookAt] has chosen among them
	dataSet  string                 // of the volume, if it has only one
	keywords map[string]*pds3.Value // of Label, once one has been asked for
	findings []diag.Finding
	linked   []string       // see [Product.Link]
	use      *inventory.Use // see [Product.Settle]

	dependencies []string     // see [Product.DependOn]
	pointedTo    recipe.Names // see [Product.DependOnLabel]
}

// A File is a file of a product.
type File struct {
	Path    string // from the volume's root: as on disk, else where it should be
	OnDisk  bool
	Size    int64
	Pointer pds3.Pointer // the first that names it; zero when only a row does
}

// Found is a value and where it came from.
type Found struct {
	pds3.Value
	Keyword string
	File    string
	InRow   bool
	Table   *side.Table // nil unless it is a cell
}

// Rows yields the product's own row, and then its rows in side tables.
func (p *Product) Rows() iter.Seq[side.Row] {
	return func(yield func(side.Row) bool) {
		if p.Row != nil && !yield(p.about.Row(p.Row)) {
			return
		}
		for _, row := range p.sideRows {
			if !yield(row) {
				return
			}
		}
	}
}

// InView returns what the product's rows in geometry summaries are about.
func (p *Product) InView() (bodies []string) {
	for _, row := range p.bodyRows {
		bodies = append(bodies, row.Subject())
	}
	return bodies
}

// LookAt adds to [Product.Rows] those about one of the bodies in view.
func (p *Product) LookAt(body string) {
	for _, row := range p.bodyRows {
		if row.Subject() == body {
			p.sideRows = append(p.sideRows, row)
		}
	}
}

// Report queues a finding, which is delivered in the order of the products once
// the visit returns.
func (p *Product) Report(f diag.Finding) { p.findings = append(p.findings, f) }

// DependOn notes files that the visit has looked for, beyond the product's own and those
// that it links to. A change to one of them brings a new visit.
func (p *Product) DependOn(paths ...string) { p.dependencies = append(p.dependencies, paths...) }

// DependOnLabel is [Product.DependOn] for a label and all that it points to.
func (p *Product) DependOnLabel(label *pds3.Label) { p.pointedTo.AddLabel(label) }

// Get returns the first value that is not null: of each keyword in the label,
// then of each in the row. Keywords are in upper case.
func (p *Product) Get(keywords ...string) (Found, bool) {
	if found, ok := p.FromLabel(keywords...); ok {
		return found, true
	}
	return p.FromRow(keywords...)
}

// FromLabel looks for each keyword at the label's top level, then in the
// objects and groups that describe the product, shallowest first.
func (p *Product) FromLabel(keywords ...string) (Found, bool) {
	if p.Label == nil {
		return Found{}, false
	}
	if p.keywords == nil {
		p.keywords = keywordsOf(&p.Label.Object)
	}
	for _, keyword := range keywords {
		if value := p.keywords[keyword]; value != nil {
			return Found{Value: *value, Keyword: keyword, File: p.Path}, true
		}
	}
	return Found{}, false
}

// FromRow looks for each keyword in the row, then in the label of the index, which may
// state some for all rows, and then in the side tables.
func (p *Product) FromRow(keywords ...string) (Found, bool) {
	if p.Row != nil {
		if found, ok := inRow(p.about.Row(p.Row), keywords); ok {
			return found, true
		}
		if found, ok := p.inIndexLabel(keywords); ok {
			return found, true
		}
	}
	for _, row := range p.sideRows {
		if found, ok := inRow(row, keywords); ok && !slices.Contains(joinKeywords, found.Keyword) {
			return found, true
		}
	}
	return Found{}, false
}

// joinKeywords place a product in the catalogue, which a side table may not do.
var joinKeywords = []string{"PRODUCT_ID", "DATA_SET_ID", "VOLUME_ID"}

// sharedKeywords are those that the label of an index states for its rows, and not of itself.
var sharedKeywords = []string{
	"DATA_SET_ID", "VOLUME_ID", "MISSION_NAME", "INSTRUMENT_ID", "INSTRUMENT_NAME", "INSTRUMENT_TYPE",
	"INSTRUMENT_HOST_ID", "INSTRUMENT_HOST_NAME", "SPACECRAFT_ID", "SPACECRAFT_NAME",
}

func inRow(row side.Row, keywords []string) (Found, bool) {
	for _, keyword := range keywords {
		if value, ok := row.Get(keyword); ok && !value.Null() {
			value.Line = row.Line
			return Found{Value: value, Keyword: keyword, File: row.Table.File, InRow: true, Table: row.Table}, true
		}
	}
	return Found{}, false
}

func (p *Product) inIndexLabel(keywords []string) (Found, bool) {
	label := p.about.Label
	for _, keyword := range keywords {
		if !slices.Contains(sharedKeywords, keyword) {
			continue
		}
		for _, object := range []*pds3.Object{p.Index.Object, &label.Object} {
			// A list does not say which member is this row's, nor does a pattern.
			value, ok := object.Get(keyword)
			if ok && !value.Null() && len(value.List()) == 1 && !strings.ContainsAny(value.Raw, "*?") {
				return Found{Value: value.List()[0], Keyword: keyword, File: label.File, InRow: true}, true
			}
		}
	}
	return Found{}, false
}

// DataSetID returns the first data set that the label names, else the row's,
// else the volume's if it has only one, else "".
func (p *Product) DataSetID() string {
	if found, ok := p.Get("DATA_SET_ID"); ok {
		if ids := idList(found.Value); len(ids) > 0 {
			return ids[0]
		}
	}
	return p.dataSet
}

func idList(value pds3.Value) (ids []string) {
	for _, member := range value.List() {
		if id := member.ID(); !member.Null() && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// keywordsOf returns the shallowest value of each keyword that is not null.
func keywordsOf(top *pds3.Object) map[string]*pds3.Value {
	keywords := make(map[string]*pds3.Value, len(top.Statements))
	objects := []*pds3.Object{top}
	for i := 0; i < len(objects); i++ {
		for j := range objects[i].Statements {
			s := &objects[i].Statements[j]
			if keywords[s.Key] == nil && !s.Value.Null() {
				keywords[s.Key] = &s.Value
			}
		}
		for _, child := range objects[i].Objects {
			if describesProduct(child.Name) {
				objects = append(objects, child)
			}
		}
	}
	return keywords
}

// describesProduct is false for objects whose keywords mean something else: the
// CENTER_LATITUDE of a projection is its origin, the NAME of a column its own.
func describesProduct(object string) bool {
	switch object {
	case "COLUMN", "BIT_COLUMN", "FIELD", "CONTAINER", "ELEMENT", "BIT_ELEMENT", "ALIAS", "HISTORY":
		return false
	}
	return !strings.Contains(object, "PROJECTION")
}
