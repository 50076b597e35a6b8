package query

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// readSwitch reads a parameter that is true or false.
func readSwitch(set func(r *Request, isOn bool)) func(*Request, []string) error {
	return func(r *Request, values []string) error {
		if len(values) > 1 {
			return errRepeated
		}
		word := filter.Fold(values[0])
		if word != "TRUE" && word != "FALSE" {
			return fmt.Errorf("%q is neither true nor false", values[0])
		}
		set(r, word == "TRUE")
		return nil
	}
}

// leaveOutEarlierVersions keeps deprecated items from a search for products, unless it asks for them.
func (r *Request) leaveOutEarlierVersions(form url.Values) {
	switch {
	case r.kinds[field.Deprecated] == 0 || r.Class == DataSet:
		return
	case r.allVersions:
		r.say("any version")
		return
	case !form.Has(LastTrackVersion) && slices.Contains(r.Properties, field.Deprecated):
		return
	}
	r.Filter = append(r.Filter, filter.Or{
		index.Latest{},
		&filter.Words{Topic: filter.FullID, Patterns: exactIDs(form[URN])},
		itemIDs(exactIDs(form[ProductID])),
	})
	if !form.Has(URN) && !form.Has(ProductID) {
		r.say("the latest version")
	}
}

// exactIDs returns, folded, the values of a parameter that have no wildcard.
func exactIDs(values []string) (ids []string) {
	members, _ := Members(values...)
	for _, id := range slices.Concat(members, values) {
		if !strings.ContainsAny(id, "*?") {
			ids = append(ids, filter.Fold(id))
		}
	}
	return ids
}

// itemIDs holds for the items that have one of some folded ids. A PDS3 product id, which all versions share, is none.
type itemIDs []string

func (ids itemIDs) Bind(t filter.Table) filter.Test {
	if len(ids) == 0 {
		return func(int) bool { return false }
	}
	column := t.Column(index.IDColumn)
	return func(row int) bool { return slices.Contains(ids, filter.Fold(column.At(row).Text)) }
}
