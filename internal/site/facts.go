package site

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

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
		f.add(heading(key), value(fields[key], field.Lookup(key).Unit.Suffix))
	}
}

// otherFields lists, by name, the fields that are not shown elsewhere.
func otherFields(fields stac.Fields, shown ...[]string) facts {
	keys := make([]string, 0, len(fields))
	for key := range fields {
		if !slices.ContainsFunc(shown, func(keys []string) bool { return slices.Contains(keys, key) }) {
			keys = append(keys, key)
		}
	}
	rest := make(facts, 0, len(keys))
	rest.addFields(fields, keys...)
	slices.SortFunc(rest, func(a, b fact) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Value, b.Value))
	})
	return rest
}

// headline are the fields that say most about a product or a collection.
var headline = []string{
	field.Targets, field.Mission, field.Platform, field.Instruments, field.ProcessingLevel, field.GSD,
}

// headings remembers the heading of each key, since every product has much the same keys.
var headings sync.Map

func heading(key string) string {
	known, ok := headings.Load(key)
	if !ok {
		known, _ = headings.LoadOrStore(key, field.Heading(key))
	}
	return known.(string)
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

// period gives the dates of a collection's extent.
func period(extent stac.Extent) string {
	if len(extent.Intervals) == 0 || extent.Intervals[0] == [2]string{} {
		return ""
	}
	from, _, _ := strings.Cut(extent.Intervals[0][0], "T")
	to, _, _ := strings.Cut(extent.Intervals[0][1], "T")
	return span(cmp.Or(from, "an open start"), cmp.Or(to, "an open end"))
}
