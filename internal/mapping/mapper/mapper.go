// Package mapper turns the products of a volume into STAC items, and its data
// sets into drafts of collections, as a configuration says.
package mapper

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/footprint"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/pds3"
	"github.com/pds3stac/pds3stac/stac"
)

// Options are what a mapper needs beside its configuration. All may be zero.
type Options struct {
	Defaults   map[string]string // from --default; they win over the configuration's
	Browse     *browse.Set
	Footprints *footprint.Finder
}

// A Status says what became of a product.
type Status int

// The statuses.
const (
	Mapped   Status = iota
	Rejected        // its error has been reported, or is among the refusals
	Excluded        // by the configuration
)

// A Mapper maps the products of one volume. Hrefs of the volume's files count
// from its root. It is safe for concurrent use.
type Mapper struct {
	config        *config.Config
	volume        *volume.Volume
	options       Options
	catalogs      *catalogs
	unnamed       func() *dataSet // of products that name none
	dataSets      sync.Map        // DATA_SET_ID to *dataSet
	exposureUnits sync.Map        // *pds3.Table to string

	mu                sync.Mutex
	faults            map[string]diag.Finding    // of the configuration, by message
	unknownWords      map[string]map[string]bool // by property, the values outside its vocabulary
	watched           map[strictyaml.Place]watchedRule
	refusedTargets    map[string]bool // as the products spell them
	misspelt, nearest string          // see nearestBody
}

// New reads the volume's catalog files.
func New(cfg *config.Config, v *volume.Volume, o Options, report diag.Reporter) *Mapper {
	o.Footprints = cmp.Or(o.Footprints, new(footprint.Finder))
	m := &Mapper{config: cfg, volume: v, options: o, catalogs: &catalogs{Catalogs: v.Catalogs(report)},
		faults: map[string]diag.Finding{}, unknownWords: map[string]map[string]bool{},
		watched: map[strictyaml.Place]watchedRule{}, refusedTargets: map[string]bool{}}
	m.unnamed = sync.OnceValue(func() *dataSet {
		if general, err := cfg.DataSet(""); err == nil {
			if id := m.defaults(general)["DATA_SET_ID"]; !id.Null() {
				return m.dataSet(id.ID())
			}
		}
		folder := v.Name
		if v.Root != "" {
			folder = filepath.Base(v.Root)
		}
		d := m.newDataSet(folder, false)
		m.dataSets.Store("", d)
		return d
	})
	return m
}

// Item maps a product. Findings go to the product, and where each field came
// from goes into origins, unless that is nil. The trace of an item goes into trace.
func (m *Mapper) Item(p *volume.Product, origins Origins, trace *Trace) (*stac.Item, Status) {
	if p.Unreadable {
		// Its browse images must not be reported as belonging to no product.
		images := m.Images(p, func(diag.Finding) {})
		trace.Closure = doubtfulClosure(p, images, m.config.Periods(p.DataSetID()))
		return nil, Rejected
	}
	d := m.dataSet(p.DataSetID())
	if d.DataSet == nil {
		return nil, Rejected
	}
	r := m.newReading(d, p)
	r.origins = origins
	isIncluded := d.Include == nil || d.Include.Selects(r)
	if !isIncluded || d.Exclude != nil && d.Exclude.Selects(r) {
		images := r.browseImages() // They must not be reported as belonging to no product.
		trace.Closure = doubtfulClosure(p, images, r.choosePeriods())
		return nil, Excluded
	}
	if d.unready != nil {
		m.refuse(d.unready)
		return nil, Rejected
	}
	item, status := r.item()
	*trace = r.trace
	return item, status
}

// A dataSet is what all the products of one data set share.
type dataSet struct {
	*config.DataSet // nil when the configuration is at fault

	id         string // DATA_SET_ID or, if not named, the folder's name
	named      bool
	unready    error
	collection string
	catalog    *pds3.Object
	idParts    map[string]pds3.Value
	levels     []string
	defaults   map[string]pds3.Value
	positions  map[string]int // in Properties
	extensions []string
	credits    func() credits
	watched    func() []watchedRule

	mu     sync.Mutex
	name   string            // the least DATA_SET_NAME among its products, if it has no catalog file
	traits map[string]string // see noteTraits
}

// statedID is DATA_SET_ID, which may be a default, or "".
func (d *dataSet) statedID() string {
	if d.named {
		return d.id
	}
	return ""
}

func (m *Mapper) dataSet(id string) *dataSet {
	if id == "" {
		return m.unnamed()
	}
	d, ok := m.dataSets.Load(id)
	if !ok {
		id = strings.Clone(id) // A slice of the label would keep all of it in memory.
		d, _ = m.dataSets.LoadOrStore(id, m.newDataSet(id, true))
	}
	return d.(*dataSet)
}

func (m *Mapper) newDataSet(id string, named bool) *dataSet {
	settings, err := m.config.DataSet(id)
	if err != nil {
		m.refuse(err)
		return &dataSet{}
	}
	d := &dataSet{
		DataSet: settings, id: id, named: named, unready: m.config.Ready([]string{id}),
		defaults: m.defaults(settings), positions: map[string]int{}, traits: map[string]string{},
		extensions: config.Strings(settings.ItemExtensions),
	}
	if named {
		d.catalog = m.catalogs.DataSet(id)
		d.idParts, d.levels = splitDataSetID(id)
	}
	for i, property := range d.Properties {
		d.positions[property.Key] = i
	}
	d.Footprint = d.Footprint.Complete(d.statedID())
	d.collection = m.collectionID(d)
	if d.collection == "" {
		d.unready = diag.Errorf("config-value", "", 0, "the id %q lacks a value for the data set %s", d.ID, id).
			WithHint("a collection's templates have data_set, volume and the defaults, " +
				"but not the keywords of products")
	}
	d.watched = sync.OnceValue(func() []watchedRule { return m.watch(d) })
	d.credits = sync.OnceValue(func() credits { return m.creditsOf(d) })
	return d
}

// collectionID returns "" when the configured template lacks a value.
func (m *Mapper) collectionID(d *dataSet) string {
	if d.ID != nil {
		id, _ := d.ID.Text(m.newReading(d, nil))
		parts := strings.Split(id, ":") // as in a URN
		for i, part := range parts {
			parts[i] = config.SafeID(part)
		}
		return strings.Join(parts, ":")
	}
	id := strings.ToLower(config.SafeID(d.id))
	if urn := m.config.URN(); urn != "" {
		return urn + ":collection:" + id
	}
	return id
}

func (m *Mapper) defaults(settings *config.DataSet) map[string]pds3.Value {
	values := map[string]pds3.Value{}
	for _, given := range []map[string]string{settings.Defaults, m.options.Defaults} {
		for _, keyword := range slices.Sorted(maps.Keys(given)) {
			values[strings.ToUpper(keyword)] = defaultValue(given[keyword])
		}
	}
	return values
}

// defaultValue also takes quoted text, sets and sequences, as a label has them.
func defaultValue(text string) pds3.Value {
	if strings.IndexAny(text, `"({`) == 0 {
		label, err := pds3.ReadLabel(strings.NewReader("PDS_VERSION_ID = PDS3\nVALUE = "+text+"\nEND\n"), "")
		if err == nil && len(label.Findings) == 0 {
			value, _ := label.Get("VALUE")
			return value
		}
	}
	return pds3.Scalar(text)
}

// describing returns the data set that describes a collection: of several, the
// first by id among those with a catalog file.
func (m *Mapper) describing(collection string) *dataSet {
	var best *dataSet
	for _, value := range m.dataSets.Range {
		d := value.(*dataSet)
		if d.collection == collection && (best == nil || d.describesBetter(best)) {
			best = d
		}
	}
	return best
}

func (d *dataSet) describesBetter(other *dataSet) bool {
	if (d.catalog == nil) != (other.catalog == nil) {
		return d.catalog != nil
	}
	return d.id < other.id
}
