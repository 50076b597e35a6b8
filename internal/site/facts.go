package site

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

// A fact is a named value, as a reader sees it.
type fact struct{ Name, Value string }

type facts []fact

func (f *facts) add(name, value string) {
	if value != "" {
		*f = append(*f, fact{name, value})
	}
}

// addFields adds the fields under keys.
func (f *facts) addFields(fields stac.Fields, keys ...string) {
	for _, key := range keys {
		f.add(label(key), value(fields[key], field.Lookup(key).Unit.Suffix))
	}
}

// otherFields lists, by name, the fields that are not shown elsewhere.
func otherFields(fields stac.Fields, shown ...[]string) (rest facts) {
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if !slices.ContainsFunc(shown, func(keys []string) bool { return slices.Contains(keys, key) }) {
			rest.addFields(fields, key)
		}
	}
	slices.SortStableFunc(rest, func(a, b fact) int { return strings.Compare(a.Name, b.Name) })
	return rest
}

// headline are the fields that say most about a product or a collection.
var headline = []string{
	field.Targets, field.Mission, field.Platform, field.Instruments, field.ProcessingLevel, field.GSD,
}

// label turns pds3:data_set_id into "Data set ID". Other prefixes are kept in
// brackets, because they tell equal names apart.
func label(key string) string {
	if title := field.Lookup(key).Title; title != "" {
		return title
	}
	name := strings.TrimPrefix(key, field.Prefix)
	if prefix, rest, ok := strings.Cut(name, ":"); ok {
		name = rest + " (" + prefix + ")"
	}
	if stem, ok := strings.CutSuffix(name, "_id"); ok {
		name = stem + " ID"
	}
	first, size := utf8.DecodeRuneInString(name)
	if size == 0 {
		return key
	}
	return string(unicode.ToUpper(first)) + strings.ReplaceAll(name[size:], "_", " ")
}

// value writes a JSON value for reading: a list, a summary's range, a time.
func value(v any, unit string) string {
	switch v := v.(type) {
	case nil:
		return ""
	case string:
		if len(v) >= len("2006-01-02T15:04:05Z") && v[10] == 'T' {
			if t, err := time.Parse(time.RFC3339, v); err == nil {
				return strings.TrimSuffix(instant(t), " 00:00:00 UTC")
			}
		}
		return v
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64) + unit
	case []any:
		parts := make([]string, len(v))
		for i, each := range v {
			parts[i] = value(each, unit)
		}
		return strings.Join(parts, ", ")
	case map[string]any:
		if low, high := value(v["minimum"], unit), value(v["maximum"], unit); low != "" && high != "" {
			return span(low, high)
		}
	}
	text, _ := json.Marshal(v) // it was read from JSON
	if _, err := strconv.ParseFloat(string(text), 64); err == nil {
		return string(text) + unit
	}
	return string(text)
}

// few names the first of a long list, and counts the rest.
func few(names []string, most int) string {
	if len(names) <= most+1 {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:most], ", ") + " and " + words.Grouped(len(names)-most) + " more"
}

func instant(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05.999999 UTC") }

func span(from, to string) string {
	if from == to {
		return from
	}
	return from + " to " + to
}

// period gives the dates of a collection's extent, and says if some are not observed.
func period(c *stac.Collection) string {
	extent := c.Extent
	if len(extent.Intervals) == 0 || extent.Intervals[0] == [2]string{} {
		return ""
	}
	from, _, _ := strings.Cut(extent.Intervals[0][0], "T")
	to, _, _ := strings.Cut(extent.Intervals[0][1], "T")
	dates := span(cmp.Or(from, "an open start"), cmp.Or(to, "an open end"))
	if c.Extra[field.StandInCount] != nil {
		dates += " (includes stand-in dates)"
	}
	return dates
}
