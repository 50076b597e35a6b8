package index

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// Search returns the numbers of the products that meet a filter, ascending.
func (x *Index) Search(ctx context.Context, node filter.Node) ([]int, error) {
	var found []int
	err := scan(ctx, x.tables, node, func(m matches) error {
		for _, row := range m.rows {
			found = append(found, m.table.first+int(row))
		}
		return nil
	})
	return found, err
}

// matches are the rows of a table that meet a filter.
type matches struct {
	table *table
	rows  []uint16
}

// scan tests tables on every core, and gives their matches to visit in the order of the tables.
func scan(ctx context.Context, tables []table, node filter.Node, visit func(matches) error) error {
	find := func(t table) (matches, error) {
		m, test := matches{table: &t}, node.Bind(&t)
		for row := range t.Count {
			if test(row) {
				m.rows = append(m.rows, uint16(row))
			}
		}
		return m, t.err
	}
	err := parallel.Map(ctx, runtime.GOMAXPROCS(0), slices.Values(tables), find, visit)
	return cmp.Or(err, ctx.Err())
}

// SearchDataSets returns the data sets whose own id, start and stop meet a
// filter, and which have a product that meets the rest of it.
func (x *Index) SearchDataSets(ctx context.Context, all filter.And) ([]*DataSet, error) {
	found := slices.Clone(x.DataSets)
	keep := func(wanted func(*DataSet) bool) {
		found = slices.DeleteFunc(found, func(d *DataSet) bool { return !wanted(d) })
	}
	var ids, rest filter.And
	for _, member := range all {
		words, _ := member.(*filter.Words)
		ranges, _ := member.(*filter.Ranges)
		switch {
		case words != nil && words.Topic == filter.DataSetID:
			keep(func(d *DataSet) bool { return words.Match(d.ID) || words.Match(d.Collection) })
			ids = append(ids, words) // which also narrows the search for products
		case ranges != nil && ranges.Quantity == filter.Start:
			keep(func(d *DataSet) bool { return isWithin(d.Start, ranges) })
		case ranges != nil && ranges.Quantity == filter.Stop:
			keep(func(d *DataSet) bool { return isWithin(d.Stop, ranges) })
		default:
			rest = append(rest, member)
		}
	}
	if rest == nil {
		return found, nil
	}
	products, err := x.Search(ctx, slices.Concat(ids, rest))
	keep(func(d *DataSet) bool {
		i, _ := slices.BinarySearch(products, d.First)
		return i < len(products) && products[i] < d.First+d.Count
	})
	return found, err
}

func isWithin(t time.Time, ranges *filter.Ranges) bool {
	return !t.IsZero() && ranges.Contains(float64(t.UnixMilli()))
}
