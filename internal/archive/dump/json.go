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
	"github.com/pds3stac/pds3stac/pds3"
)

// JSON returns a label as one indented object, with its members in the
// label's order. The values of a name that repeats are gathered in an array.
func JSON(label *pds3.Label) []byte {
	var out bytes.Buffer
	if err := json.Indent(&out, object(&label.Object), "", "  "); err != nil {
		panic(err) // every part was written as JSON
	}
	out.WriteByte('\n')
	return out.Bytes()
}

type member struct {
	name   string
	line   int
	values [][]byte
}

func object(o *pds3.Object) []byte {
	var members []*member
	byName := map[string]*member{}
	add := func(name string, line int, value []byte) {
		if byName[name] == nil {
			byName[name] = &member{name: name, line: line}
			members = append(members, byName[name])
		}
		byName[name].values = append(byName[name].values, value)
	}
	for _, s := range o.Statements {
		add(s.Key, s.Value.Line, value(s.Value, isIdentifier(s.Key)))
	}
	for _, child := range o.Objects {
		add(child.Name, child.Line, object(child))
	}
	slices.SortStableFunc(members, func(a, b *member) int { return cmp.Compare(a.line, b.line) })

	parts := make([][]byte, len(members))
	for i, m := range members {
		v := m.values[0]
		if len(m.values) > 1 {
			v = join("[", m.values, "]")
		}
		parts[i] = slices.Concat(text(m.name), []byte(":"), v)
	}
	return join("{", parts, "}")
}

func join(opener string, parts [][]byte, closer string) []byte {
	return slices.Concat([]byte(opener), bytes.Join(parts, []byte(",")), []byte(closer))
}

// isIdentifier knows the keywords whose digits are a name, not an amount.
func isIdentifier(key string) bool {
	return strings.HasSuffix(key, "_ID") || strings.Contains(key, "CLOCK") && strings.HasSuffix(key, "COUNT")
}

func value(v pds3.Value, identifier bool) []byte {
	var out []byte
	switch {
	case v.Items != nil:
		items := make([][]byte, len(v.Items))
		for i, item := range v.Items {
			items[i] = value(item, identifier)
		}
		out = join("[", items, "]")
	case identifier:
		out = text(v.ID())
	case v.Quoted:
		out = text(v.Text())
	default:
		out = bare(v)
	}
	if v.Unit != "" {
		return slices.Concat([]byte(`{"value":`), out, []byte(`,"unit":`), text(v.Unit), []byte("}"))
	}
	return out
}

var looksAName = regexp.MustCompile(`^(0\d+|\d+[eE]\d+)$`) // 0010, 1E5

// bare writes a number as one, with all its digits, and the rest as text.
func bare(v pds3.Value) []byte {
	source := v.Text()
	if !csvcell.IsNumber(source) || looksAName.MatchString(source) {
		return text(source)
	}
	f, err := strconv.ParseFloat(source, 64)
	switch {
	case err != nil:
		return text(source)
	case json.Valid([]byte(source)):
		return []byte(source)
	}
	return strconv.AppendFloat(nil, f, 'g', -1, 64)
}

func text(s string) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always encodes
	return bytes.TrimSpace(out.Bytes())
}
