package index

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// Search returns the numbers of the products that meet a filter, ascending.
// SQLite finds those that meet the members that have an index, and the other
// members are then tried on each of them.
func (x *Index) Search(ctx context.Context, all filter.And) ([]int, error) {
	if slices.ContainsFunc(all, selectsNothing) {
		return nil, nil
	}
	p := newPlan(all)
	where, args := p.where()
	var found []int
	var err error
	if p.regions == nil {
		found, err = x.numbers(ctx, "SELECT group_concat(n) FROM product WHERE "+where, args)
	} else {
		found, err = x.searchRegions(ctx, p.regions.Boxes, where, args)
	}
	if err != nil || p.rest == nil {
		return found, err
	}
	return x.scan(ctx, p.rest, found)
}

func selectsNothing(member filter.Node) bool {
	alternatives, isOr := member.(filter.Or)
	return isOr && len(alternatives) == 0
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

// A plan sorts the members of a filter by how they are answered.
type plan struct {
	regions     *filter.Regions
	ids, facets []*filter.Words
	ranges      []*filter.Ranges
	hasTimes    bool
	rest        filter.And // what no index answers
}

func newPlan(all filter.And) (p plan) {
	needsFootprint := false
	for _, member := range all {
		switch member := member.(type) {
		case *filter.Words:
			if member.Topic == filter.ProductID || member.Topic == filter.FullID {
				p.ids = append(p.ids, member)
			} else {
				p.facets = append(p.facets, member)
			}
		case *filter.Ranges:
			p.ranges = append(p.ranges, member)
			p.hasTimes = p.hasTimes || member.Quantity == filter.Start || member.Quantity == filter.Stop
		case *filter.Regions:
			if p.regions == nil {
				p.regions = member
			} else {
				p.rest = append(p.rest, member)
			}
		case filter.HasFootprint:
			needsFootprint = true
		default:
			p.rest = append(p.rest, member)
		}
	}
	if needsFootprint && p.regions == nil {
		p.facets = append(p.facets, &filter.Words{Topic: hasFootprint, Patterns: []string{""}})
	}
	return p
}

var rangeColumns = map[filter.Quantity]struct{ low, high string }{
	filter.Start:      {"start", "start"},
	filter.Stop:       {"stop", "stop"},
	filter.Wavelength: {"wavelength_low", "wavelength_high"},
	filter.Altitude:   {"altitude_low", "altitude_high"},
}

// where returns the plan's words and ranges as a condition on the product
// table. What a filter says only ever goes into args.
//
// SQLite cannot know that regions select best, then ids, times and facets, so a
// unary plus before a column keeps it from the index of any but the best.
func (p plan) where() (condition string, args []any) {
	var idHint, timeHint, facetHint string
	switch {
	case p.regions != nil:
		idHint, timeHint, facetHint = "+", "+", "+"
	case p.ids != nil:
		timeHint, facetHint = "+", "+"
	case p.hasTimes:
		facetHint = "+"
	}
	parts := []string{"true"}
	for _, words := range p.ids {
		parts = append(parts, idHint+"n IN "+termOwners)
		args = append(args, termPatterns(words), words.Topic)
	}
	for _, words := range p.facets {
		parts = append(parts, facetHint+"facet IN "+termOwners)
		args = append(args, termPatterns(words), words.Topic)
		facetHint = "+"
	}
	for _, ranges := range p.ranges {
		columns := rangeColumns[ranges.Quantity]
		overlap := timeHint + columns.high + " >= ? AND " + timeHint + columns.low + " <= ?"
		parts = append(parts, anyOf(overlap, len(ranges.List)))
		for _, r := range ranges.List {
			args = append(args, r.Low, r.High)
		}
	}
	return strings.Join(parts, " AND "), args
}

// anyOf repeats a condition, joined by OR in a balanced tree, as SQLite limits the depth.
func anyOf(condition string, count int) string {
	switch count {
	case 0:
		return "false"
	case 1:
		return "(" + condition + ")"
	}
	return "(" + anyOf(condition, count/2) + " OR " + anyOf(condition, count-count/2) + ")"
}

// termOwners selects the owners of the terms that match. It takes [termPatterns] and a topic.
const termOwners = `(
	WITH wanted AS MATERIALIZED (SELECT value ->> 0 AS low, value ->> 1 AS high, value ->> 2 AS mask FROM json_each(?))
	SELECT owner FROM wanted CROSS JOIN term WHERE topic = ? AND word BETWEEN low AND high AND word GLOB mask)`

// termPatterns gives each pattern with the first and the last word that could
// match it, so that only the terms that begin like the pattern are tried.
func termPatterns(words *filter.Words) string {
	triples := make([][3]string, len(words.Patterns))
	for i, pattern := range words.Patterns {
		first, last := pattern, pattern
		if wildcard := strings.IndexAny(pattern, "*?"); wildcard >= 0 {
			first, last = pattern[:wildcard], pattern[:wildcard]+"\U0010FFFF"
		}
		triples[i] = [3]string{first, last, strings.ReplaceAll(pattern, "[", "[[]")}
	}
	return jsonList(triples)
}

// jsonList returns a list as an argument for json_each.
func jsonList[T int | [3]string](list []T) string {
	text, _ := json.Marshal(list)
	return string(text)
}

// numbers runs a statement that joins numbers with commas, which is many times
// quicker than a row for each, and returns them ascending, once each.
func (x *Index) numbers(ctx context.Context, statement string, args []any) ([]int, error) {
	var found []int
	var text []byte
	err := x.each(ctx, statement, args, []any{&text}, func() error {
		for digits := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' }) {
			n, err := strconv.Atoi(digits)
			if err != nil {
				return err
			}
			found = append(found, n)
		}
		return nil
	})
	return ascending(found), err
}

func ascending(numbers []int) []int {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// selectBoxes lists the products with a box that touches a region. One whose box
// lies across the region's edge is doubtful, and comes as ^n, which is negative.
var selectBoxes = fmt.Sprintf(`
	SELECT group_concat(iif(west >= ?1 AND east <= ?2 AND south >= ?3 AND north <= ?4, id / %[1]d, ~(id / %[1]d)))
	FROM box CROSS JOIN product ON n = id / %[1]d
	WHERE east >= ?1 AND west <= ?2 AND north >= ?3 AND south <= ?4 AND `, maxBoxes)

// searchRegions takes the footprints with a box inside a region as they are,
// and tests the shapes of those with a box across its edge.
func (x *Index) searchRegions(ctx context.Context, regions []orb.Bound, where string, args []any) ([]int, error) {
	var sure, doubtful []int
	for _, r := range regions {
		sides := []any{r.Left(), r.Right(), r.Bottom(), r.Top()}
		numbers, err := x.numbers(ctx, selectBoxes+where, append(sides, args...))
		if err != nil {
			return nil, err
		}
		firstSure, _ := slices.BinarySearch(numbers, 0)
		for _, n := range numbers[:firstSure] {
			doubtful = append(doubtful, ^n)
		}
		sure = ascending(append(sure, numbers[firstSure:]...))
		doubtful = ascending(doubtful)
	}
	if len(doubtful) == 0 {
		return sure, nil
	}
	const selectShapes = "SELECT n, wkb FROM json_each(?) CROSS JOIN shape ON n = value"
	var n int
	var data []byte
	err := x.each(ctx, selectShapes, []any{jsonList(doubtful)}, []any{&n, &data}, func() error {
		shape, err := wkb.Unmarshal(data)
		if slices.ContainsFunc(regions, func(r orb.Bound) bool { return touches(shape, r) }) {
			sure = append(sure, n)
		}
		return err
	})
	return ascending(sure), err
}
