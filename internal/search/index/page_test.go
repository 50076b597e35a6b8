package index_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
)

// lastIfLacking orders two measures, of which 0 is one that is lacking.
func lastIfLacking(a, b float64, descending bool) int {
	if descending || a == 0 || b == 0 {
		return cmp.Compare(b, a)
	}
	return cmp.Compare(a, b)
}

func TestPagesFollowTheirOrder(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(19, 1)), t.TempDir()
	samples := testsearch.Samples(r, 1500)
	testsearch.Write(t, dir, samples)
	live := follow(t, dir)
	for _, descending := range []bool{false, true} {
		want := slices.Clone(samples)
		slices.SortStableFunc(want, func(a, b testsearch.Sample) int {
			return cmp.Or(lastIfLacking(a.Resolution, b.Resolution, descending), b.Start.Compare(a.Start))
		})
		keys := []index.SortKey{{Property: field.GSD, Descending: descending}, {Property: field.Datetime, Descending: true}}
		must(t, live.Use(t.Context(), func(x *index.Index) error {
			var after index.Position
			for len(want) > 0 {
				limit := testsearch.Pick(r, 1, 7, 100, 400)
				page, err := x.Page(t.Context(), filter.And{}, keys, after, limit)
				must(t, err)
				count := min(limit, len(want))
				isSame := func(p *index.Product, s testsearch.Sample) bool { return p.Item == s.ID }
				if !slices.EqualFunc(page.Products, want[:count], isSame) || page.Matched != len(samples) {
					t.Fatalf("descending %v: a wrong page, with %d products left", descending, len(want))
				}
				want = want[count:]
				if (page.Next == nil) != (len(want) == 0) {
					t.Fatalf("the next position is %v, with %d products left", page.Next, len(want))
				}
				text, _ := json.Marshal(page.Next)
				after = nil
				must(t, json.Unmarshal(text, &after))
			}
			_, err := x.Page(t.Context(), filter.And{}, keys, index.Position{{}}, 1)
			if !errors.Is(err, index.ErrPosition) {
				t.Errorf("a position of another order gave %v", err)
			}
			return nil
		}))
	}
}
