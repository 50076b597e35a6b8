package index

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A SortKey orders products by a column. Those that lack it come last either way.
type SortKey struct {
	Property   string
	Descending bool
}

// A Position is a place in an order: a product's value for each key, then its
// collection and its id. It means the same after the catalogue has changed.
type Position []filter.Value

// ErrPosition says that a position is not one of the order that was asked for.
var ErrPosition = errors.New("the position belongs to another order")

// A Page is some of the products that meet a filter.
type Page struct {
	Products []*Product
	Matched  int      // on all pages
	Next     Position // that of the last product, or nil if none follows it
}

// Page returns the first limit products that meet a filter and come after a
// position, which is nil for the first page. Ties go by collection, then id.
func (x *Index) Page(ctx context.Context, node filter.Node, keys []SortKey, after Position, limit int) (Page, error) {
	order := append(slices.Clone(keys), SortKey{Property: CollectionColumn}, SortKey{Property: IDColumn})
	if after != nil && len(after) != len(order) {
		return Page{}, ErrPosition
	}
	best := &leaders{order: order, after: after, wanted: limit + 1} // The one more tells whether a page follows.

	// Taken in turn, tables that are sorted the other way would make every product a leader for a while.
	tables := slices.Clone(x.tables)
	rand.Shuffle(len(tables), func(i, j int) { tables[i], tables[j] = tables[j], tables[i] })
	var page Page
	err := scan(ctx, tables, node, func(m matches) error {
		page.Matched += len(m.rows)
		return best.consider(m)
	})
	if err != nil {
		return Page{}, err
	}
	best.trim()
	for _, l := range best.list[:min(limit, len(best.list))] {
		p, err := x.product(l.number)
		if err != nil {
			return Page{}, err
		}
		page.Products = append(page.Products, p)
		if len(best.list) > limit {
			page.Next = l.position
		}
	}
	return page, nil
}

// firstMember returns the value by which a list is sorted.
func firstMember(v filter.Value) filter.Value {
	for v.Kind == filter.List {
		if len(v.List) == 0 {
			return filter.Value{}
		}
		v = v.List[0]
	}
	return v
}

// leaders keeps the products that come first in an order, among those seen so far.
type leaders struct {
	order  []SortKey
	after  Position // Only what follows it counts, unless it is nil.
	wanted int
	list   []leader
	last   Position // Whatever comes after it is not wanted.
}

type leader struct {
	position Position
	number   int
}

// consider offers each of a table's matches.
func (l *leaders) consider(m matches) error {
	if len(m.rows) == 0 {
		return nil
	}
	position := make(Position, len(l.order))
	columns := make([]*filter.Column, len(l.order))
	for k, key := range l.order {
		columns[k] = m.table.Column(key.Property)
	}
	for _, row := range m.rows {
		position[0] = firstMember(columns[0].At(int(row)))
		if l.isOutOfReach(position[:1]) {
			continue
		}
		for k, column := range columns {
			position[k] = firstMember(column.At(int(row)))
		}
		if l.after == nil || l.compare(position, l.after) > 0 {
			l.offer(position, m.table.first+int(row))
		}
	}
	return m.table.err
}

// isOutOfReach reports whether a position, or its first values, come after all the leaders.
func (l *leaders) isOutOfReach(position Position) bool {
	return l.last != nil && l.compare(position, l.last) > 0
}

func (l *leaders) offer(position Position, number int) {
	if l.isOutOfReach(position) {
		return
	}
	l.list = append(l.list, leader{slices.Clone(position), number})
	if len(l.list) == 2*l.wanted {
		l.trim()
	}
}

// trim sorts the list, and cuts it to the wanted length.
func (l *leaders) trim() {
	slices.SortFunc(l.list, func(a, b leader) int { return l.compare(a.position, b.position) })
	if len(l.list) >= l.wanted {
		l.list = l.list[:l.wanted]
		l.last = l.list[l.wanted-1].position
	}
}

// compare orders two positions by as many values as the first has.
func (l *leaders) compare(a, b Position) int {
	for k, key := range l.order[:len(a)] {
		order := compareValues(&a[k], &b[k])
		if order == 0 {
			continue
		}
		lacksOne := a[k].Kind == filter.Null || b[k].Kind == filter.Null
		if key.Descending || lacksOne {
			return -order
		}
		return order
	}
	return 0
}

// compareValues orders values of one kind. Null is less than all else.
func compareValues(a, b *filter.Value) int {
	switch {
	case a.Kind != b.Kind:
		return cmp.Compare(a.Kind, b.Kind)
	case a.Kind == filter.Text:
		return strings.Compare(a.Text, b.Text)
	}
	return cmp.Compare(a.Number, b.Number)
}
