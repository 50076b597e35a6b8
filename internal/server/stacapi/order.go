package stacapi

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/stac"
)

const maxSortKeys = 10

func (q *request) readOrder(text string) error {
	for _, key := range splitList(text) { // A plus sign that a URL made a blank is gone by now.
		name, descending := strings.CutPrefix(key, "-")
		if err := q.addSortKey(strings.TrimPrefix(name, "+"), descending); err != nil {
			return err
		}
	}
	return nil
}

func (q *request) decodeOrder(member json.RawMessage) error {
	keys, err := decodeAs[[]struct{ Field, Direction string }](member,
		`a list such as [{"field": "datetime", "direction": "desc"}]`)
	if err != nil {
		return err
	}
	for _, key := range keys {
		if !slices.Contains([]string{"", "asc", "desc"}, key.Direction) {
			return fmt.Errorf("the direction is asc or desc, not %s", jsonval.Quote(key.Direction))
		}
		if err := q.addSortKey(key.Field, key.Direction == "desc"); err != nil {
			return err
		}
	}
	return nil
}

func (q *request) addSortKey(name string, descending bool) error {
	if len(q.order) == maxSortKeys {
		return fmt.Errorf("it has more than the limit of %d properties", maxSortKeys)
	}
	q.order = append(q.order, index.SortKey{Property: strings.TrimPrefix(name, "properties."), Descending: descending})
	return nil
}

// checkOrder refuses what cannot be sorted by, which would give an order that only looks like the one asked for.
func (c *call) checkOrder() error {
	for _, key := range c.order {
		if !isSortable(c.kinds(key.Property)) {
			return badParameter(sortBy.name, fmt.Errorf("no item has a property %s to sort by; %s lists them",
				jsonval.Quote(key.Property), c.api("sortables")))
		}
	}
	return nil
}

// A bookmark is what a cursor holds. It names the last result of a page by its
// values and not by its number, so that no change to the catalogue moves it.
type bookmark struct {
	Order []index.SortKey `json:"o,omitempty"`
	After index.Position  `json:"a"`
}

var errCursor = badParameter("cursor", errors.New("it is not from a link to the next page of this search"))

// position returns nil for the first page.
func (q *request) position() (index.Position, error) {
	if q.cursor == "" {
		return nil, nil
	}
	var b bookmark
	text, err := base64.RawURLEncoding.DecodeString(q.cursor)
	if err != nil || json.Unmarshal(text, &b) != nil || len(b.After) == 0 || !slices.Equal(b.Order, q.order) {
		return nil, errCursor
	}
	return b.After, nil
}

// pageLinks returns the links of a page of results. After is nil on the last page.
func (c *call) pageLinks(address string, after index.Position) []stac.Link {
	links := []stac.Link{c.pageLink("self", address, c.cursor), c.landingLink("root")}
	if c.cursor != "" {
		links = append(links, c.pageLink("first", address, ""))
	}
	if after == nil {
		return links
	}
	start := base64.RawURLEncoding.EncodeToString(raw(bookmark{c.order, after}))
	return append(links, c.pageLink("next", address, start))
}

// pageLink repeats the request with a cursor, or with none.
func (c *call) pageLink(rel, address, start string) stac.Link {
	link := stac.Link{Rel: rel, Href: address, Type: c.route.mediaType}
	query, body := maps.Clone(c.query), maps.Clone(c.body)
	delete(query, cursor.name)
	delete(body, cursor.name)
	if start != "" && body != nil {
		body[cursor.name] = raw(start)
	} else if start != "" {
		query.Set(cursor.name, start)
	}
	if body != nil {
		link.Extra = stac.Fields{"method": http.MethodPost, "body": body}
	}
	if len(query) > 0 {
		link.Href += "?" + query.Encode()
	}
	return link
}
