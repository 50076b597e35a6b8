package process

import (
	"context"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
)

// maxChoices is how many items the refusal of an ambiguous request names.
const maxChoices = 10

// A catalogue finds products by the search index, which it opens when it is first asked.
type catalogue struct {
	dir string
	log *log.Logger

	live     *index.Live
	revision string         // at which the index was opened
	census   *access.Census // of the last index that was asked for one
}

func (c *catalogue) close() {
	if c.live != nil {
		c.live.Close()
		c.live = nil
	}
}

// use calls work with an index of the catalogue as it is now. An older one could
// miss a product, or take a closed one for open.
func (c *catalogue) use(ctx context.Context, work func(*index.Index) error) error {
	changing := fmt.Errorf("a change to %s is under way or was left unfinished", c.dir)
	revision, settled := published.Revision(c.dir)
	if !settled {
		return changing
	}
	if c.live == nil || revision != c.revision {
		c.close()
		dir, err := filepath.Abs(c.dir)
		if err != nil {
			return err
		}
		c.live, err = index.Follow(ctx, dir, c.log)
		if err != nil {
			return err
		}
		c.revision = revision
	}
	err := c.live.Use(ctx, work)
	if now, settled := published.Revision(c.dir); !settled || now != revision {
		return changing
	}
	return err
}

// find returns the one product that an OBSID names.
func (c *catalogue) find(ctx context.Context, name string) (source *product, err error) {
	err = c.use(ctx, func(x *index.Index) error {
		found, err := candidates(ctx, x, name)
		if err != nil {
			return err
		}
		if len(found) != 1 {
			return refuseChoice(name, found)
		}
		source, err = readProduct(x.Catalog, found[0])
		return err
	})
	return source, err
}

// candidates returns the products that a name may mean. An earlier version is one only if no other is.
func candidates(ctx context.Context, x *index.Index, name string) ([]*index.Product, error) {
	isNamed := filter.Or{hasWord{filter.FullID, name}, hasWord{filter.ProductID, name}}
	found, err := search(ctx, x, filter.And{isNamed, index.Latest{}})
	if err == nil && len(found) == 0 {
		found, err = search(ctx, x, isNamed)
	}
	if i := slices.IndexFunc(found, func(p *index.Product) bool { return p.FullID() == name }); i >= 0 {
		return found[i : i+1], err
	}
	// Within a collection, an item's own id goes before the PDS3 id of another.
	hasExact := map[*index.DataSet]bool{}
	for _, p := range found {
		hasExact[p.DataSet] = hasExact[p.DataSet] || p.Item == name
	}
	return slices.DeleteFunc(found, func(p *index.Product) bool { return hasExact[p.DataSet] && p.Item != name }), err
}

func refuseChoice(name string, found []*index.Product) error {
	if len(found) == 0 {
		return refusal{diag.Errorf("process-product-unknown", "", 0, "no item of the catalogue is named %q", name).
			WithHint("give OBSID an item's id, its PDS3 product id, or COLLECTION/ID")}
	}
	var choices []string
	for _, p := range found[:min(len(found), maxChoices)] {
		choices = append(choices, p.FullID())
	}
	return refusal{diag.Errorf("process-product-ambiguous", "", 0, "%d items are named %q", len(found), name).
		WithHint("give OBSID as COLLECTION/ID, such as " + strings.Join(choices, " or "))}
}

// requireOpen refuses a closed product, and one whose label or data serve would not give to everyone.
func (c *catalogue) requireOpen(ctx context.Context, source *product, now time.Time) error {
	closed := func(subject string, opens time.Time) error {
		return refusal{diag.Errorf("process-product-closed", "", 0, "%s is proprietary %s",
			subject, field.Until(opens)).WithHint("ask again when it has opened")}
	}
	if opens, _ := field.OpensAt(source.Properties); now.Before(opens) {
		return closed(source.fullID, opens)
	}
	return c.use(ctx, func(x *index.Index) (err error) {
		if c.census == nil || !c.census.IsOf(x) {
			c.census, err = access.TakeCensus(ctx, x, now)
		}
		if err != nil {
			return err
		}
		for _, asset := range source.readable() {
			if opens := c.census.Opens(source.Path, asset.Href); now.Before(opens) {
				return closed(source.fullID+" shares a file with a product that", opens)
			}
		}
		if c.census.IsInDoubt(now) {
			return refusal{diag.Errorf("process-product-closed", "", 0,
				"it is not known which files are proprietary, because an item of the catalogue cannot be read").
				WithHint("ask again when the archive has mended its catalogue")}
		}
		return nil
	})
}

func search(ctx context.Context, x *index.Index, condition filter.Node) (found []*index.Product, err error) {
	numbers, err := x.Search(ctx, condition)
	if err != nil {
		return nil, err
	}
	err = x.EachProduct(ctx, numbers, func(p *index.Product) error {
		found = append(found, p)
		return nil
	})
	return found, err
}

// hasWord is [filter.Words] for one word in which * and ? stand for themselves.
type hasWord struct {
	topic filter.Topic
	word  string
}

func (h hasWord) Bind(t filter.Table) filter.Test {
	column, word := t.Words(h.topic), filter.Fold(h.word)
	isWord := func(v filter.Value) bool { return v.Text == word }
	return column.Remember(func(row int) bool {
		value := column.At(row)
		return isWord(value) || slices.ContainsFunc(value.List, isWord)
	})
}
