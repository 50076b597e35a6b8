package index

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// scan keeps the candidates, which are ascending, for which a condition holds.
func (x *Index) scan(ctx context.Context, condition filter.Node, candidates []int) ([]int, error) {
	c := &cursor{ctx: ctx, index: x, columns: map[string]*[chunkSize]any{}, leaves: map[filter.Node][]int{}}
	var found []int
	for _, n := range candidates {
		if n/chunkSize != c.n/chunkSize {
			clear(c.columns)
		}
		c.n = n
		if condition.Holds(c) {
			found = append(found, n)
		}
		if err := cmp.Or(c.err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// A cursor is the [filter.Product] that a scan has reached. It reads only what
// it is asked for, and keeps its first error.
type cursor struct {
	ctx     context.Context
	index   *Index
	n       int
	columns map[string]*[chunkSize]any // by property: its values in the chunk of product n
	leaves  map[filter.Node][]int      // the products that meet each leaf
	err     error
}

func (c *cursor) Value(property string) any {
	column := c.columns[property]
	if column == nil {
		column = new([chunkSize]any)
		c.columns[property] = column
		const statement = "SELECT json FROM property WHERE name = ? AND chunk = ?"
		var text []byte
		decode := func() error { return json.Unmarshal(text, column) }
		c.err = cmp.Or(c.err, c.index.each(c.ctx, statement, []any{property, c.n / chunkSize}, []any{&text}, decode))
	}
	return column[c.n%chunkSize]
}

func (c *cursor) Meets(leaf filter.Node) bool {
	products, known := c.leaves[leaf]
	if !known {
		var err error
		products, err = c.index.Search(c.ctx, filter.And{leaf})
		c.leaves[leaf], c.err = products, cmp.Or(c.err, err)
	}
	_, found := slices.BinarySearch(products, c.n)
	return found
}
