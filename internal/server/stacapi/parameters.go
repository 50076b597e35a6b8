package stacapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/search/cql2"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

const (
	defaultItemLimit       = 10
	defaultCollectionLimit = 1000
	maxLimit               = 10000

	textLanguage = "cql2-text"
	jsonLanguage = "cql2-json"
	degreesCRS   = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
)

// A parameter has one form in a URL and one in a body, each with its schema and its reader.
type parameter struct {
	name, description string
	inURL, inBody     schema
	fromText          func(*request, string) error
	fromJSON          func(*request, json.RawMessage) error
}

var (
	bbox = &parameter{
		name: "bbox",
		description: "West, south, east and north, in degrees of the body, with longitudes from -180 to 180. " +
			"The box crosses 180 if west is the greater. With six numbers, the heights are ignored.",
		inURL: boxSchema, inBody: boxSchema,
		fromText: func(q *request, text string) error { return q.readBox(strings.Split(text, ",")) },
		fromJSON: func(q *request, member json.RawMessage) error {
			_, err := decodeAs[[]float64](member, "a list of numbers")
			if err != nil {
				return err
			}
			return q.readBox(strings.Split(strings.Trim(string(member), "[]"), ","))
		},
	}
	intersects = &parameter{
		name: "intersects", description: "A GeoJSON geometry that must be touched. It cannot be given with bbox.",
		inURL: textSchema, inBody: objectSchema,
		fromText: (*request).readGeometry,
		fromJSON: func(q *request, member json.RawMessage) error { return q.readGeometry(string(member)) },
	}
	datetime = textParameter("datetime",
		"An RFC 3339 time, or a period such as 2006-03-24T04:00:00Z/2006-03-31, of which one end may be '..'.",
		(*request).readPeriod)
	ids = listParameter("ids", "Only those with one of these ids.",
		func(q *request) *[]string { return &q.ids })
	collections = listParameter("collections", "Only the items of the collections with these ids.",
		func(q *request) *[]string { return &q.collectionIDs })
	freeText = listParameter("q", "Words or phrases, of which one must occur, in any letter case.",
		func(q *request) *[]string { return &q.phrases })

	cql = &parameter{
		name: "filter", description: "A condition in CQL2, on the queryables.",
		inURL: textSchema, inBody: schema{"oneOf": []schema{objectSchema, textSchema, {"type": "boolean"}}},
		fromText: func(q *request, text string) error {
			q.filter = text
			return nil
		},
		fromJSON: func(q *request, member json.RawMessage) error {
			if json.Unmarshal(member, &q.filter) != nil {
				q.filter, q.isJSONFilter = string(member), true
			}
			return nil
		},
	}
	cqlLanguage = choiceParameter("filter-lang", "The language of the filter. Unless it is given, text is cql2-text.",
		func(q *request, choice string) { q.language = choice }, textLanguage, jsonLanguage)
	cqlCRS = choiceParameter("filter-crs", "Longitude and latitude, which are taken as those of each item's own body.",
		func(*request, string) {}, degreesCRS)
	format = choiceParameter("f", "The format, which is always JSON.", func(*request, string) {}, "json", "geojson")

	sortBy = &parameter{
		name:        "sortby",
		description: "The properties to sort by. In a URL, a minus sign before one means descending.",
		inURL:       textSchema, inBody: sortSchema,
		fromText: (*request).readOrder, fromJSON: (*request).decodeOrder,
	}
	fields = &parameter{
		name:        "fields",
		description: "The parts of an item to give, as paths with dots. In a URL, a minus sign leaves one out.",
		inURL:       textSchema, inBody: fieldsSchema,
		fromText: (*request).readSelection, fromJSON: (*request).decodeSelection,
	}
	itemLimit       = limitParameter(defaultItemLimit)
	collectionLimit = limitParameter(defaultCollectionLimit)
	cursor          = textParameter("cursor", "Where the page starts, as the link to the next page gives it.",
		func(q *request, text string) error {
			q.cursor = text
			return nil
		})
)

func textParameter(name, description string, read func(*request, string) error) *parameter {
	fromJSON := func(q *request, member json.RawMessage) error {
		text, err := decodeAs[string](member, "text")
		if err != nil {
			return err
		}
		return read(q, text)
	}
	return &parameter{name, description, textSchema, textSchema, read, fromJSON}
}

func choiceParameter(name, description string, keep func(*request, string), choices ...string) *parameter {
	p := textParameter(name, description, func(q *request, text string) error {
		if !slices.Contains(choices, text) {
			return fmt.Errorf("expected %s, found %s", strings.Join(choices, " or "), jsonval.Quote(text))
		}
		keep(q, text)
		return nil
	})
	p.inURL = schema{"type": "string", "enum": choices}
	p.inBody = p.inURL
	return p
}

func listParameter(name, description string, place func(*request) *[]string) *parameter {
	fromText := func(q *request, text string) error {
		*place(q) = splitList(text)
		return nil
	}
	fromJSON := func(q *request, member json.RawMessage) (err error) {
		var lone string
		if json.Unmarshal(member, &lone) == nil { // Some clients send a list of one so.
			return fromText(q, lone)
		}
		*place(q), err = decodeAs[[]string](member, "a list of text")
		return err
	}
	return &parameter{name, description, textsSchema, textsSchema, fromText, fromJSON}
}

func limitParameter(byDefault int) *parameter {
	read := func(q *request, text string) error {
		number, ok := filter.Number(text)
		if !ok || number < 1 || number != math.Trunc(number) {
			return fmt.Errorf("expected a whole number from 1 up, found %.120s", text)
		}
		q.limit = int(min(number, maxLimit))
		return nil
	}
	s := schema{"type": "integer", "minimum": 1, "maximum": maxLimit, "default": byDefault}
	return &parameter{
		"limit", "The most results on a page. A number above the server's maximum gives that maximum.", s, s, read,
		func(q *request, member json.RawMessage) error { return read(q, string(member)) },
	}
}

func (q *request) readBox(texts []string) error {
	numbers := make([]float64, len(texts))
	for i, text := range texts {
		var ok bool
		numbers[i], ok = filter.Number(strings.TrimSpace(text))
		if !ok {
			return fmt.Errorf("%s is not a number; write west,south,east,north", jsonval.Quote(text))
		}
	}
	box, err := cql2.NewBox(numbers)
	if err != nil {
		return err
	}
	q.box = &box
	_, err = box.Shape()
	return err
}

func (q *request) readGeometry(text string) error {
	g, err := cql2.ParseGeometry(text)
	q.geometry = &g
	return err
}

// expression returns the tree of the filter.
func (q *request) expression() (cql2.Expr, error) {
	switch {
	case q.isJSONFilter && q.language == textLanguage:
		return nil, errors.New("it is JSON, but filter-lang is " + textLanguage)
	case q.isJSONFilter || q.language == jsonLanguage:
		return cql2.ParseJSON(q.filter)
	}
	return cql2.ParseText(q.filter)
}
