package stacapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/search/cql2"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/stac"
)

// A search is the condition that a request puts on items.
type search struct {
	filter.And
	compiled []*cql2.Filter // those of its members that have more to tell

	namesDeprecated bool // Its filter says for itself which versions it wants.
}

// newSearch is the one place where a request becomes a filter. The cheap tests come first.
func (c *call) newSearch() (*search, error) {
	s := &search{}
	if c.collectionID != "" {
		if _, err := c.dataSetNumber(); err != nil {
			return nil, err
		}
		s.require(index.CollectionColumn, c.collectionID)
	}
	if c.itemID != "" {
		s.require(index.IDColumn, c.itemID)
	}
	s.require(index.CollectionColumn, c.collectionIDs...)
	s.require(index.IDColumn, c.ids...)
	if c.period != nil {
		s.And = append(s.And, c.period)
	}
	if c.box != nil {
		s.And = append(s.And, c.box.Region())
	}
	if c.geometry != nil {
		touches := cql2.NewCall("s_intersects", cql2.Property(cql2.GeometryProperty), *c.geometry)
		if err := s.add(c, touches); err != nil {
			return nil, badParameter(intersects.name, err)
		}
	}
	if c.filter != "" {
		condition, err := c.expression()
		if err == nil {
			err = s.add(c, condition)
		}
		if err != nil {
			return nil, badParameter(cql.name, err)
		}
	}
	if c.itemID == "" && len(c.ids) == 0 && !s.namesDeprecated {
		s.And = append(s.And, index.Latest{})
	}
	return s, nil
}

func (s *search) add(c *call, condition cql2.Expr) error {
	compiled, err := cql2.Compile(c.ctx, condition, func(property string) filter.Kinds {
		s.namesDeprecated = s.namesDeprecated || property == field.Deprecated
		return c.kinds(property)
	})
	if err != nil {
		return err
	}
	s.And, s.compiled = append(s.And, compiled), append(s.compiled, compiled)
	return nil
}

// require asks that a column has one of some texts, if any are given.
func (s *search) require(column string, texts ...string) {
	if len(texts) == 0 {
		return
	}
	node := oneOf{column, map[string]bool{}}
	for _, text := range texts {
		node.texts[text] = true
	}
	s.And = append(s.And, node)
}

type oneOf struct {
	column string
	texts  map[string]bool
}

func (o oneOf) Bind(t filter.Table) filter.Test {
	column := t.Column(o.column)
	return column.Remember(func(row int) bool { return o.texts[column.At(row).Text] })
}

// An itemPage is a GeoJSON FeatureCollection.
type itemPage struct {
	Type     string            `json:"type"`
	Matched  int               `json:"numberMatched"`
	Returned int               `json:"numberReturned"`
	Warnings []string          `json:"warnings,omitempty"`
	Features []json.RawMessage `json:"features"`
	Links    []stac.Link       `json:"links"`
}

func (c *call) items() (any, error) {
	s, err := c.newSearch()
	if err != nil {
		return nil, err
	}
	after, err := c.position()
	if err := cmp.Or(c.checkOrder(), err); err != nil {
		return nil, err
	}
	page := itemPage{Type: "FeatureCollection", Features: []json.RawMessage{}}
	// Clients take an empty page for the last, so one whose items are all gone is passed over.
	for more := true; more; more = len(page.Features) == 0 && after != nil {
		after, err = c.fill(&page, s, after)
		if err != nil {
			return nil, err
		}
	}
	page.Returned, page.Warnings = len(page.Features), append(page.Warnings, c.warnings(s)...)
	if c.collectionID == "" {
		page.Links = c.pageLinks(c.api("search"), after)
		return page, nil
	}
	d := c.index.DataSets[c.findDataSet(c.collectionID)]
	page.Links = c.pageLinks(c.api("collections", c.collectionID, "items"), after)
	page.Links = append(page.Links, c.collectionLink("collection", d), c.collectionLink("parent", d))
	return page, nil
}

// fill adds the items that follow a position to a page, and returns the position of the last if more follow it.
func (c *call) fill(page *itemPage, s *search, after index.Position) (index.Position, error) {
	found, err := c.index.Page(c.ctx, s, c.order, after, min(cmp.Or(c.limit, defaultItemLimit), c.largest))
	if errors.Is(err, index.ErrPosition) {
		return nil, errCursor
	}
	if err != nil {
		return nil, err
	}
	page.Matched = found.Matched
	present := func(p *index.Product) (json.RawMessage, error) {
		item, err := c.present(p)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		return item, err
	}
	add := func(item json.RawMessage) error {
		if item == nil {
			page.Warnings = []string{"some items have just left the catalogue, and are counted but not given"}
		} else {
			page.Features = append(page.Features, item)
		}
		return nil
	}
	return found.Next, parallel.Map(c.ctx, 0, slices.Values(found.Products), present, add)
}

// warnings name what the specifications do not let be an error, but is probably one.
func (c *call) warnings(s *search) (warnings []string) {
	for _, id := range c.collectionIDs {
		if c.findDataSet(id) < 0 {
			warnings = append(warnings, "there is no collection "+jsonval.Quote(id))
		}
	}
	for _, compiled := range s.compiled {
		for _, name := range compiled.Absent {
			warnings = append(warnings, "no item has the property "+jsonval.Quote(name)+c.suggestion(name))
		}
		if n := compiled.Undecided(); n > 0 {
			warnings = append(warnings, words.Count(n, "comparison")+" failed on a footprint that is not valid")
		}
	}
	return warnings
}

// suggestion offers the property whose name differs only by letter case or a prefix.
func (c *call) suggestion(name string) string {
	bare := func(name string) string { return strings.ToLower(name[strings.LastIndexByte(name, ':')+1:]) }
	var alike []string
	for _, d := range c.index.DataSets {
		for property := range d.Kinds {
			if bare(property) == bare(name) {
				alike = append(alike, property)
			}
		}
	}
	if len(alike) == 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", slices.Min(alike))
}

func (c *call) item() (any, error) {
	s, err := c.newSearch()
	if err != nil {
		return nil, err
	}
	var page itemPage
	if _, err := c.fill(&page, s, nil); err != nil {
		return nil, err
	}
	if len(page.Features) == 0 {
		return nil, endpoint.Refuse(http.StatusNotFound, "the collection %s has no item %s",
			jsonval.Quote(c.collectionID), jsonval.Quote(c.itemID))
	}
	return page.Features[0], nil
}
