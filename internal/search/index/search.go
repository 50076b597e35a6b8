package index

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pds3stac/pds3stac/internal/search/query"
)

// Search returns the numbers of the products that meet a filter, ascending.
func (x *Index) Search(ctx context.Context, f query.Filter) ([]int, error) {
	where := conditions(f)
	var found []int
	var err error
	if f.Regions == nil {
		found, err = x.numbers(ctx, "SELECT group_concat(n) FROM product WHERE "+where.sql(), where.args)
	} else {
		found, err = x.searchRegions(ctx, f.Regions, where)
	}
	if err != nil || f.Expression == nil {
		return found, err
	}
	return x.evaluate(ctx, f.Expression, found)
}

// SearchDataSets returns the data sets whose own start and stop meet a filter,
// and which have a product that meets the rest of it.
func (x *Index) SearchDataSets(ctx context.Context, f query.Filter) ([]*DataSet, error) {
	rest := f
	rest.Words, rest.Ranges = maps.Clone(f.Words), maps.Clone(f.Ranges)
	delete(rest.Words, query.DataSetID)
	delete(rest.Ranges, query.StartTime)
	delete(rest.Ranges, query.StopTime)
	needsProduct := len(rest.Words)+len(rest.Ranges)+len(rest.Regions) > 0 || rest.Expression != nil

	var products []int
	if needsProduct {
		rest.Words = f.Words
		var err error
		if products, err = x.Search(ctx, rest); err != nil {
			return nil, err
		}
	}
	inTime := func(t time.Time, ranges []query.Range) bool {
		return ranges == nil || !t.IsZero() && slices.ContainsFunc(ranges, func(r query.Range) bool { return r.Contains(float64(t.UnixMilli())) })
	}
	var found []*DataSet
	for _, d := range x.DataSets {
		i, _ := slices.BinarySearch(products, d.First)
		hasProduct := i < len(products) && products[i] < d.First+d.Count
		if (hasProduct || !needsProduct) && d.named(f.Words[query.DataSetID]) &&
			inTime(d.Start, f.Ranges[query.StartTime]) && inTime(d.Stop, f.Ranges[query.StopTime]) {
			found = append(found, d)
		}
	}
	return found, nil
}

func (d *DataSet) named(patterns []string) bool {
	return patterns == nil || slices.ContainsFunc(patterns, func(pattern string) bool {
		return query.MatchWord(pattern, d.ID) || query.MatchWord(pattern, d.Collection)
	})
}

// A clause is a list of conditions on the product table. What a request says
// only ever goes into args.
type clause struct {
	parts []string
	args  []any
}

func (c *clause) sql() string {
	if len(c.parts) == 0 {
		return "true"
	}
	return strings.Join(c.parts, " AND ")
}

var rangeColumns = map[string]struct{ low, high string }{
	query.StartTime:  {"start", "start"},
	query.StopTime:   {"stop", "stop"},
	query.Wavelength: {"wavelength_low", "wavelength_high"},
	query.Altitude:   {"altitude_low", "altitude_high"},
}

// conditions translates a filter, but for its regions and its expression.
// SQLite cannot know that ids select best, then regions, times and facets, so
// a unary plus keeps it from the index of any but the best.
func conditions(f query.Filter) *clause {
	var c clause
	idHint, timeHint, facetHint := "", "", ""
	switch {
	case f.Regions != nil:
		idHint, timeHint, facetHint = "+", "+", "+"
	case f.Words[query.ProductID] != nil || f.Words[query.URN] != nil:
		timeHint, facetHint = "+", "+"
	case f.Ranges[query.StartTime] != nil || f.Ranges[query.StopTime] != nil:
		facetHint = "+"
	}
	for _, parameter := range slices.Sorted(maps.Keys(f.Words)) {
		if parameter == query.ProductID || parameter == query.URN {
			c.addWords(idHint+"n", parameter, f.Words[parameter])
		} else {
			c.addWords(facetHint+"facet", parameter, f.Words[parameter])
			facetHint = "+"
		}
	}
	if f.Footprint && f.Regions == nil {
		c.addWords(facetHint+"facet", hasFootprint, []string{""})
	}
	for _, parameter := range slices.Sorted(maps.Keys(f.Ranges)) {
		columns := rangeColumns[parameter]
		var overlaps []string
		for _, r := range f.Ranges[parameter] {
			overlaps = append(overlaps, timeHint+columns.high+" >= ? AND "+timeHint+columns.low+" <= ?")
			c.args = append(c.args, r.Low, r.High)
		}
		c.parts = append(c.parts, anyOf(overlaps))
	}
	return &c
}

// anyOf joins conditions in a balanced tree, as SQLite limits their depth.
func anyOf(conditions []string) string {
	if half := len(conditions) / 2; half > 0 {
		return "(" + anyOf(conditions[:half]) + " OR " + anyOf(conditions[half:]) + ")"
	}
	return "(" + conditions[0] + ")"
}

// addWords requires column to own a term that matches a pattern. Only the
// terms that begin like the pattern are tried.
func (c *clause) addWords(column, parameter string, patterns []string) {
	triples := make([][3]string, len(patterns))
	for i, pattern := range patterns {
		first, last := pattern, pattern
		if wildcard := strings.IndexAny(pattern, "*?"); wildcard >= 0 {
			first, last = pattern[:wildcard], pattern[:wildcard]+"\U0010FFFF"
		}
		triples[i] = [3]string{first, last, strings.ReplaceAll(pattern, "[", "[[]")}
	}
	text, _ := json.Marshal(triples)
	c.parts = append(c.parts, column+` IN (
		WITH wanted AS MATERIALIZED (SELECT value ->> 0 AS low, value ->> 1 AS high, value ->> 2 AS pattern FROM json_each(?))
		SELECT owner FROM wanted CROSS JOIN term WHERE parameter = ? AND word BETWEEN low AND high AND word GLOB pattern)`)
	c.args = append(c.args, string(text), parameter)
}

// numbers runs a statement that joins numbers with commas, which is many times
// quicker than a row for each, and returns them ascending, once each.
func (x *Index) numbers(ctx context.Context, statement string, args []any) ([]int, error) {
	var found []int
	var text []byte
	err := x.each(ctx, statement, args, []any{&text}, func() error {
		for field := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' }) {
			n, err := strconv.Atoi(field)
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

// searchRegions takes the footprints with a box inside a region as they are,
// and tests the shapes of those with a box across its edge.
func (x *Index) searchRegions(ctx context.Context, regions []orb.Bound, where *clause) ([]int, error) {
	// A doubtful product comes as ^n, which is negative.
	statement := fmt.Sprintf(`SELECT group_concat(iif(west >= ?1 AND east <= ?2 AND south >= ?3 AND north <= ?4, id / %[1]d, ~(id / %[1]d)))
		FROM box CROSS JOIN product ON n = id / %[1]d WHERE east >= ?1 AND west <= ?2 AND north >= ?3 AND south <= ?4 AND `, maxBoxes) + where.sql()
	var sure, doubtful []int
	for _, r := range regions {
		numbers, err := x.numbers(ctx, statement, append([]any{r.Left(), r.Right(), r.Bottom(), r.Top()}, where.args...))
		if err != nil {
			return nil, err
		}
		firstSure, _ := slices.BinarySearch(numbers, 0)
		for _, n := range numbers[:firstSure] {
			doubtful = append(doubtful, ^n)
		}
		sure, doubtful = ascending(append(sure, numbers[firstSure:]...)), ascending(doubtful)
	}
	if len(doubtful) == 0 {
		return sure, nil
	}
	var n int
	var data []byte
	err := x.each(ctx, "SELECT n, wkb FROM json_each(?) CROSS JOIN shape ON n = value", []any{list(doubtful)}, []any{&n, &data}, func() error {
		shape, err := wkb.Unmarshal(data)
		if slices.ContainsFunc(regions, func(r orb.Bound) bool { return touches(shape, r) }) {
			sure = append(sure, n)
		}
		return err
	})
	return ascending(sure), err
}

// Spellings returns the stored properties that a name in an expression stands
// for, the preferred first: itself, then with the pds3: prefix added or removed.
func (x *Index) Spellings(name string) []string {
	other, hadPrefix := strings.CutPrefix(name, "pds3:")
	if !hadPrefix {
		other = "pds3:" + name
	}
	return slices.DeleteFunc([]string{name, other}, func(s string) bool {
		_, stored := slices.BinarySearch(x.Properties, s)
		return !stored
	})
}

// evaluate keeps the candidates for which an expression holds.
func (x *Index) evaluate(ctx context.Context, e *query.Expression, candidates []int) ([]int, error) {
	var found []int
	columns := make([][]any, len(e.Names))
	values := make([]any, len(e.Names))
	chunk := -1
	for _, n := range candidates {
		if n/chunkSize != chunk {
			chunk = n / chunkSize
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for i, name := range e.Names {
				var err error
				if columns[i], err = x.column(ctx, name, chunk); err != nil {
					return nil, err
				}
			}
		}
		for i, column := range columns {
			values[i] = column[n%chunkSize]
		}
		if e.Match(values) {
			found = append(found, n)
		}
	}
	return found, nil
}

// column returns the values of a property for one chunk of products.
func (x *Index) column(ctx context.Context, name string, chunk int) ([]any, error) {
	column := make([]any, chunkSize)
	for _, spelling := range x.Spellings(name) {
		var text []byte
		err := x.each(ctx, "SELECT json FROM property WHERE name = ? AND chunk = ?", []any{spelling, chunk}, []any{&text}, func() error {
			var values [chunkSize]any
			err := json.Unmarshal(text, &values)
			for i, value := range values {
				if column[i] == nil {
					column[i] = value
				}
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return column, nil
}
