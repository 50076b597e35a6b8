package plan

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"
	"unique"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/stac"
)

type collection struct {
	id, dir string
	entries []*Entry

	// Set by planning.
	drafts   []*Draft
	grouping layout.Grouping
	tally    Tally
	node     *Node
	summary  *stac.Collection
	current  bool // summary is from this run's configuration
}

// A Draft is what one volume says of a collection.
type Draft struct {
	Volume     string           `json:"volume"`
	Dir        string           `json:"dir"`
	Settings   string           `json:"settings"` // "" if unknown
	Collection *stac.Collection `json:"collection"`
}

func (d *Draft) sameOrigin(other *Draft) bool {
	return d.Volume == other.Volume && d.Collection.ID == other.Collection.ID
}

func (d *Draft) released() time.Time {
	date, _ := d.Collection.Extra.Time(field.ReleaseDate)
	return date
}

// bestDraft prefers a volume with a catalog file for the data set, and then the
// latest release. As in a fresh conversion, the run that brought it plays no part.
func (c *collection) bestDraft() *Draft {
	if len(c.drafts) == 0 { // Its collection.json was lost together with the state.
		bare := stac.Catalog{Version: "1.1.0", ID: c.id, Description: "Products of the PDS3 data set " + c.id + "."}
		return &Draft{Collection: &stac.Collection{Catalog: bare, License: "other"}}
	}
	merit := func(d *Draft) int {
		if d.Collection.Extra[field.DescribedBy] != nil {
			return 1
		}
		return 0
	}
	return slices.MaxFunc(c.drafts, func(a, b *Draft) int {
		return cmp.Or(merit(a)-merit(b), a.released().Compare(b.released()), strings.Compare(a.Volume, b.Volume))
	})
}

// add lists a published item and counts it in.
func (c *collection) add(e *Entry, r *ledger.Record) {
	c.tally.add(r)
	var targets []string
	for _, term := range r.Terms {
		if ledger.TermKeys[term.Key] == field.Targets {
			targets = append(targets, term.Value)
		}
	}
	e.targets = unique.Make(strings.Join(targets, "\n"))
	n := c.node.descend(groupsOf(r, c.grouping))
	n.items = append(n.items, e)
}

// A Tally sums up items.
type Tally struct {
	items      int
	standIns   int // the items whose time is not that of their observation
	start, end time.Time
	extent     geo.Extent
	terms      map[string]counts
	ranges     map[string][2]float64
}

type counts map[string]int

// commonestFirst matters because clients take the first target for a base map.
func (c counts) commonestFirst() []string {
	return slices.SortedFunc(maps.Keys(c), func(a, b string) int { return cmp.Or(c[b]-c[a], strings.Compare(a, b)) })
}

// AddItem counts in an item that is in no plan.
func (t *Tally) AddItem(item *stac.Item) { t.add(describe(item, "")) }

func (t *Tally) add(r *ledger.Record) {
	t.items++
	if t.items == 1 {
		t.start, t.end = r.Start, r.End
		t.terms, t.ranges = map[string]counts{}, map[string][2]float64{}
	}
	if r.Start.Before(t.start) {
		t.start = r.Start
	}
	if r.End.After(t.end) {
		t.end = r.End
	}
	if r.StandIn {
		t.standIns++
	}
	if r.BBox != nil {
		t.extent.Add(r.BBox)
	}
	for _, term := range r.Terms {
		key := ledger.TermKeys[term.Key]
		if t.terms[key] == nil {
			t.terms[key] = counts{}
		}
		t.terms[key][term.Value]++
	}
	for _, m := range r.Measures {
		key := ledger.MeasureKeys[m.Key]
		span, ok := t.ranges[key]
		if !ok {
			span = [2]float64{m.Value, m.Value}
		}
		t.ranges[key] = [2]float64{min(span[0], m.Value), max(span[1], m.Value)}
	}
}

// repeat copies item properties into fields, unless they are set there.
func (t *Tally) repeat(fields stac.Fields, keys ...string) {
	for _, key := range keys {
		values := t.terms[key].commonestFirst()
		if len(values) == 0 || fields[key] != nil {
			continue
		}
		if key == field.Targets || key == field.Instruments {
			fields[key] = values
		} else {
			fields[key] = values[0]
		}
	}
}

// Summarise completes a draft with what the items say. It has no links within
// the catalogue yet.
func (t *Tally) Summarise(d *Draft, shape layout.Layout) *stac.Collection {
	c := *d.Collection
	stated := jsonval.Object(c.Extra[field.StatedExtent])
	c.Extent = stac.Extent{
		BBoxes:    t.boxes(jsonval.List(stated["bbox"])),
		Intervals: t.intervals(jsonval.List(stated["interval"])),
	}

	c.Summaries = stac.Fields{}
	for key, values := range t.terms {
		c.Summaries[key] = slices.Sorted(maps.Keys(values))
	}
	for key, span := range t.ranges {
		c.Summaries[key] = stac.Fields{"minimum": span[0], "maximum": span[1]}
	}
	maps.Copy(c.Summaries, d.Collection.Summaries)

	c.Extra = stac.Fields{field.Format: layout.Format, field.ItemCount: t.items, field.SourceVolume: d.Volume}
	maps.Copy(c.Extra, d.Collection.Extra)
	if t.standIns > 0 {
		c.Extra[field.StandInCount] = t.standIns
	}
	t.repeat(c.Extra, field.Targets)
	t.repeat(c.Extra, shape.CollectionFields...)
	if codes := t.terms[field.ProjCode].commonestFirst(); len(codes) > 0 && repeatsCRS(shape) {
		if body, ok := bodies.ByCode(codes[0]); ok && c.Extra[field.ProjWKT2] == nil {
			c.Extra[field.ProjWKT2], _ = body.CRS()
		}
	}
	if len(t.terms[field.TargetClass]) == 1 {
		t.repeat(c.Extra, field.TargetClass)
	}
	if keys := shape.CollectionProperties; len(keys) > 0 {
		properties := stac.Fields{}
		given, _ := d.Collection.Document()["properties"].(map[string]any)
		maps.Copy(properties, given)
		t.repeat(properties, keys...)
		c.Extra["properties"] = properties
	}
	declareExtensions(&c)
	return &c
}

// repeatsCRS reports whether collections have the WKT2 of their items' commonest CRS.
func repeatsCRS(shape layout.Layout) bool {
	return slices.Contains(shape.CollectionFields, field.ProjWKT2)
}

// undoSummary turns a published collection back into its draft.
func undoSummary(c *stac.Collection, shape layout.Layout) {
	c.Links = OwnLinks(c.Links, layout.CollectionPath(c.ID))
	delete(c.Extra, field.Format)
	delete(c.Extra, field.ItemCount)
	delete(c.Extra, field.StandInCount)
	delete(c.Extra, field.SourceVolume)
	for _, key := range append([]string{field.Targets, field.TargetClass}, shape.CollectionFields...) {
		if c.Summaries[key] != nil { // It was repeated from the items.
			delete(c.Extra, key)
		}
	}
	if repeatsCRS(shape) {
		delete(c.Extra, field.ProjWKT2)
	}
	for _, key := range shape.CollectionProperties {
		properties, _ := c.Extra["properties"].(map[string]any)
		delete(properties, key)
	}
	for _, key := range slices.Concat(ledger.TermKeys, ledger.MeasureKeys) {
		delete(c.Summaries, key)
	}
}

func declareExtensions(c *stac.Collection) {
	c.Extensions = field.Declare(c.Extensions, c.Links, c.Assets, c.Extra, c.Summaries)
}
