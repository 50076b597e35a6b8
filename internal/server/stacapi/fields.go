package stacapi

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
)

// A selection names the parts of an item to give, by paths with dots. Of two
// paths the longer decides, and of two that are alike the one that includes.
type selection struct {
	all              bool // what no path names is given
	include, exclude []string
}

var (
	// namingFields say which item it is, and are given unless they are excluded.
	namingFields = []string{"type", "stac_version", "id", "collection"}
	// defaultFields, with those, make the smallest valid item.
	defaultFields = []string{
		"geometry", "bbox", "links", "assets",
		"properties." + field.Datetime, "properties." + field.StartDatetime, "properties." + field.EndDatetime,
	}
)

func (q *request) readSelection(text string) error {
	var include, exclude []string
	for _, path := range splitList(text) {
		if excluded, ok := strings.CutPrefix(path, "-"); ok {
			exclude = append(exclude, excluded)
		} else {
			include = append(include, strings.TrimPrefix(path, "+"))
		}
	}
	q.selection = newSelection(include, exclude, include == nil)
	return nil
}

func (q *request) decodeSelection(member json.RawMessage) error {
	lists, err := decodeAs[struct{ Include, Exclude []string }](member,
		`an object such as {"include": ["id"], "exclude": ["links"]}`)
	if err != nil {
		return err
	}
	given, err := decodeAs[object](member, "an object")
	q.selection = newSelection(lists.Include, lists.Exclude, given["include"] == nil)
	return err
}

// newSelection follows the fields extension, for which an empty include is not a missing one.
func newSelection(include, exclude []string, lacksInclude bool) *selection {
	s := &selection{include: withProperties(include), exclude: withProperties(exclude)}
	s.all = lacksInclude && len(exclude) > 0
	unasked := namingFields
	if len(include) == 0 {
		unasked = slices.Concat(namingFields, defaultFields)
	}
	for _, path := range unasked {
		if !slices.ContainsFunc(s.exclude, func(excluded string) bool { return leadsTo(excluded, path) }) {
			s.include = append(s.include, path)
		}
	}
	return s
}

// withProperties lets a property go by its name alone, as it does in a filter.
func withProperties(paths []string) []string {
	all := slices.Clone(paths)
	for _, path := range paths {
		if !slices.Contains(leadingKeys, path) {
			all = append(all, "properties."+path)
		}
	}
	return all
}

// leadsTo reports whether a path names another, or an object that holds it.
func leadsTo(outer, inner string) bool {
	rest, ok := strings.CutPrefix(inner, outer)
	return ok && (rest == "" || rest[0] == '.')
}

// trim removes what is not wanted from an object, whose members' paths start with prefix.
func (s *selection) trim(o object, prefix string, wanted bool) {
	for key, value := range o {
		path := prefix + key
		keep := slices.Contains(s.include, path) || wanted && !slices.Contains(s.exclude, path)
		goesOn := func(other string) bool { return other != path && leadsTo(path, other) }
		var inner object
		if slices.ContainsFunc(s.include, goesOn) || slices.ContainsFunc(s.exclude, goesOn) {
			inner = objectOf(value)
		}
		if inner != nil {
			s.trim(inner, path+".", keep)
			o[key] = raw(inner)
		}
		if !keep && len(inner) == 0 {
			delete(o, key)
		}
	}
}
