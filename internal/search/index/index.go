// Package index keeps a searchable copy of a written catalogue, column by
// column, so that a search reads only the properties that it names. The copy is
// a cache: whatever part of it is stale or damaged is built again.
package index

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// The two columns that are not among an item's properties.
const (
	IDColumn         = "id"
	CollectionColumn = "collection"
)

// An Index is one unchanging state of a catalogue. It is safe for concurrent use.
// Its products are numbered from 0 in the order of the catalogue's links.
type Index struct {
	Catalog  *published.Catalog
	Title    string
	DataSets []*DataSet // one for each of the catalogue's collections, in their order
	Size     int        // how many products there are
	// Properties has the loose columns that any product has, with their kinds in the items.
	Properties map[string]filter.Kinds

	file    *file
	tables  []table // to be copied before use
	skipped []diag.Finding
	users   sync.WaitGroup
}

// newIndex joins a file to the survey whose runs its segments hold.
func newIndex(found *survey, f *file) *Index {
	catalog, runs := found.catalog, found.runs
	x := &Index{Catalog: catalog, Title: catalog.Root.Title, Properties: map[string]filter.Kinds{}, file: f}
	next := 0
	for _, d := range found.dataSets {
		d.First = x.Size
		for ; next < len(runs) && runs[next].dataSet == d; next++ {
			s := f.Segments[next]
			x.tables = append(x.tables, table{segment: s, body: f.bodies[next], dataSet: d, first: x.Size})
			x.include(s)
			d.include(s)
		}
		for _, list := range d.Words {
			slices.Sort(list)
		}
		x.DataSets = append(x.DataSets, d)
	}
	return x
}

func (x *Index) include(s *segment) {
	x.Size += s.Count
	x.skipped = append(x.skipped, s.Skipped...)
	for name, kinds := range s.Kinds {
		x.Properties[strings.ToLower(name)] |= kinds
	}
	for name := range s.Loose {
		x.Properties[name] = cmp.Or(x.Properties[name], addedKinds(name))
	}
}

func (x *Index) close() error {
	x.users.Wait()
	return x.file.Close()
}

// EachProduct visits the products with the given numbers, and stops at the first error.
func (x *Index) EachProduct(ctx context.Context, numbers []int, visit func(*Product) error) error {
	for _, n := range numbers {
		p, err := x.product(n)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := visit(p); err != nil {
			return err
		}
	}
	return nil
}

func (x *Index) product(n int) (*Product, error) {
	endsAfter := func(i int) bool { return n < x.tables[i].first+x.tables[i].Count }
	t := x.tables[sort.Search(len(x.tables), endsAfter)]
	p := &Product{DataSet: t.dataSet, Footprint: t.Footprint(n - t.first)}
	text, err := t.rows[n-t.first].Record.read(t.body)
	if err := cmp.Or(t.err, err); err != nil {
		return nil, err
	}
	return p, damaged(json.Unmarshal(text, p))
}
