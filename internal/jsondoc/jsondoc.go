// Package jsondoc writes decoded JSON in the catalogue's one canonical form,
// so that equal documents are equal bytes however they were built.
package jsondoc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// Append writes doc, indented and ended by a newline. Objects in a list, such
// as links, take one line each, and other lists take one line in all.
func Append(dst []byte, doc map[string]any) ([]byte, error) {
	stack := stacks.Get().(*[]member)
	defer stacks.Put(stack)
	w := writer{out: dst, members: *stack}
	w.object(doc, 0)
	*stack = w.members
	return append(w.out, '\n'), w.err
}

var stacks = sync.Pool{New: func() any { return new([]member) }}

// rank puts the keys that a reader looks for first at the top and the bulky
// ones at the bottom. All others have rank 0 and go between, by name.
var rank = func() map[string]int {
	first := strings.Fields(`rel href name type stac_version stac_extensions id collection title description
		datetime start_datetime end_datetime created updated roles minimum`)
	last := strings.Fields(`providers extent summaries bbox geometry properties assets links`)
	ranks := map[string]int{}
	for i, key := range first {
		ranks[key] = i - len(first)
	}
	for i, key := range last {
		ranks[key] = i + 1
	}
	return ranks
}()

type member struct {
	rank  int
	key   string
	stem  string // the key without its closing digits
	value any
}

// oneLine, as a depth, asks for no line breaks.
const oneLine = -1

type writer struct {
	out     []byte
	members []member // a stack shared by the open objects
	err     error
}

func (w *writer) value(value any, depth int) {
	switch v := value.(type) {
	case nil:
		w.out = append(w.out, "null"...)
	case bool:
		w.out = strconv.AppendBool(w.out, v)
	case string:
		w.out = appendString(w.out, v)
	case float64:
		w.number(v)
	case []any:
		w.list(v, depth)
	case map[string]any:
		w.object(v, depth)
	default:
		w.err = fmt.Errorf("a %T cannot be written as JSON", value)
	}
}

func (w *writer) object(object map[string]any, depth int) {
	start := len(w.members)
	for key, value := range object {
		w.members = append(w.members, member{rank[key], key, stem(key), value})
	}
	members := w.members[start:]
	slices.SortFunc(members, func(a, b member) int {
		if a.rank != b.rank {
			return a.rank - b.rank
		}
		if order := strings.Compare(a.stem, b.stem); order != 0 {
			return order
		}
		return cmp.Or(len(a.key)-len(b.key), strings.Compare(a.key, b.key)) // browse_2, then browse_10
	})
	inner := depth + 1
	if depth == oneLine || len(members) == 0 {
		depth, inner = oneLine, oneLine
	}
	w.out = append(w.out, '{')
	for i, m := range members {
		w.separate(i, inner)
		w.out = append(appendString(w.out, m.key), ": "...)
		w.value(m.value, inner)
	}
	w.separate(0, depth)
	w.out = append(w.out, '}')
	w.members = w.members[:start]
}

func stem(key string) string {
	for key != "" && key[len(key)-1]-'0' <= 9 {
		key = key[:len(key)-1]
	}
	return key
}

func (w *writer) list(list []any, depth int) {
	inner := oneLine
	if depth != oneLine && len(list) > 0 {
		if _, ok := list[0].(map[string]any); ok {
			inner = depth + 1
		}
	}
	w.out = append(w.out, '[')
	for i, value := range list {
		w.separate(i, inner)
		w.value(value, oneLine)
	}
	if inner != oneLine {
		w.separate(0, depth)
	}
	w.out = append(w.out, ']')
}

// separate writes what goes before the member at index.
func (w *writer) separate(index, depth int) {
	if index > 0 {
		w.out = append(w.out, ',')
	}
	if depth == oneLine {
		if index > 0 {
			w.out = append(w.out, ' ')
		}
		return
	}
	w.out = append(w.out, '\n')
	for range depth {
		w.out = append(w.out, ' ', ' ')
	}
}

func (w *writer) number(f float64) {
	size := math.Abs(f)
	switch {
	case math.IsNaN(f) || math.IsInf(f, 0):
		w.err = fmt.Errorf("%v cannot be written as JSON", f)
	case f == 0:
		w.out = append(w.out, '0') // never -0
	case size < 1e-9 || size >= 1e21:
		w.out = strconv.AppendFloat(w.out, f, 'e', -1, 64)
	default:
		w.out = strconv.AppendFloat(w.out, f, 'f', -1, 64)
	}
}

func appendString(out []byte, s string) []byte {
	out = append(out, '"')
	done := 0
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c >= ' ' && c < utf8.RuneSelf && c != '"' && c != '\\' {
			continue
		}
		out = append(out, s[done:i]...)
		switch {
		case c == '"' || c == '\\':
			out = append(out, '\\', c)
		case c == '\n':
			out = append(out, `\n`...)
		case c < ' ':
			out = fmt.Appendf(out, `\u%04x`, c)
		default:
			r, size := utf8.DecodeRuneInString(s[i:])
			out = utf8.AppendRune(out, r)
			i += size - 1
		}
		done = i + 1
	}
	return append(append(out, s[done:]...), '"')
}
