// Package dump prints labels as JSON and tables as CSV.
package dump

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/pds3"
)

// JSON returns a label as one indented object, with its members in the
// label's order. The values of a name that repeats are gathered in an array.
func JSON(label *pds3.Label) []byte {
	var out bytes.Buffer
	if err := json.Indent(&out, []byte(object(&label.Object)), "", "  "); err != nil {
		panic(err) // every part was written as JSON
	}
	out.WriteByte('\n')
	return out.Bytes()
}

// object writes the statements and the children of an object in the order of their lines.
func object(o *pds3.Object) string {
	var names []string
	firstLine, values := map[string]int{}, map[string][]string{}
	add := func(name string, line int, value string) {
		if values[name] == nil {
			names = append(names, name)
			firstLine[name] = line
		}
		values[name] = append(values[name], value)
	}
	for _, s := range o.Statements {
		add(s.Key, s.Value.Line, value(s.Value, isIdentifier(s.Key)))
	}
	for _, child := range o.Objects {
		add(child.Name, child.Line, object(child))
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(firstLine[a], firstLine[b]) })

	members := make([]string, len(names))
	for i, name := range names {
		v := values[name][0]
		if len(values[name]) > 1 {
			v = array(values[name])
		}
		members[i] = text(name) + ":" + v
	}
	return "{" + strings.Join(members, ",") + "}"
}

func array(items []string) string { return "[" + strings.Join(items, ",") + "]" }

// isIdentifier knows the keywords whose digits are a name, not an amount.
func isIdentifier(key string) bool {
	return strings.HasSuffix(key, "_ID") || strings.Contains(key, "CLOCK") && strings.HasSuffix(key, "COUNT")
}

func value(v pds3.Value, identifier bool) string {
	var out string
	switch {
	case v.Items != nil:
		items := make([]string, len(v.Items))
		for i, item := range v.Items {
			items[i] = value(item, identifier)
		}
		out = array(items)
	case identifier:
		out = text(v.ID())
	case v.Quoted:
		out = text(v.Text())
	default:
		out = bare(v)
	}
	if v.Unit != "" {
		return `{"value":` + out + `,"unit":` + text(v.Unit) + "}"
	}
	return out
}

var looksAName = regexp.MustCompile(`^(0\d+|\d+[eE]\d+)$`) // 0010, 1E5

// bare writes a number as one, with all its digits, and the rest as text.
func bare(v pds3.Value) string {
	source := v.Text()
	f, err := strconv.ParseFloat(source, 64)
	switch {
	case err != nil || !csvcell.IsNumber(source) || looksAName.MatchString(source):
		return text(source)
	case json.Valid([]byte(source)):
		return source
	}
	return strconv.FormatFloat(f, 'g', -1, 64)
}

func text(s string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always encodes
	return words.SpellControls(strings.TrimSpace(out.String()))
}
