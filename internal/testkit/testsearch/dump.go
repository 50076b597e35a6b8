package testsearch

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb/encoding/wkt"

	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// Dump returns all that an index holds as lines of text, once it has followed its catalogue.
func Dump(t testing.TB, live *index.Live) string {
	t.Helper()
	var text strings.Builder
	out := json.NewEncoder(&text)
	live.Await(t.Context())
	err := live.Use(t.Context(), func(x *index.Index) error {
		out.Encode(x.DataSets)
		columns := &printer{index: x}
		all, err := x.Search(t.Context(), columns)
		if err != nil {
			return err
		}
		slices.Sort(columns.lines)
		text.WriteString(strings.Join(columns.lines, "\n"))
		return x.EachProduct(t.Context(), all, func(p *index.Product) error {
			if p.Footprint != nil {
				text.Write(wkt.Marshal(p.Footprint))
			}
			return out.Encode(p)
		})
	})
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// A printer is a condition that holds for every product, and prints its columns.
type printer struct {
	index *index.Index

	mu    sync.Mutex
	lines []string
}

func (p *printer) Bind(t filter.Table) filter.Test {
	names := slices.Sorted(maps.Keys(p.index.Properties))
	return func(row int) bool {
		values := map[string][]filter.Value{}
		for _, name := range names {
			values[name] = []filter.Value{t.Column(name).At(row), t.LooseColumn(name).At(row)}
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		p.lines = append(p.lines, fmt.Sprint(values, t.Boxes(row)))
		return true
	}
}
