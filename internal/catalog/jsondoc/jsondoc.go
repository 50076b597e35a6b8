// Package jsondoc writes decoded JSON in the catalogue's one canonical form,
// so that equal documents are equal bytes however they were built.
package jsondoc

import (
	"fmt"
	"math"
	"strconv"
	"sync"
	"unicode/utf8"
)

// Append writes doc, indented and ended by a newline. Objects in a list, such
// as links, take one line each, and other lists take one line in all.
func Append(dst []byte, doc map[string]any) ([]byte, error) {
	w := writers.Get().(*writer)
	defer writers.Put(w)
	w.out, w.err = dst, nil
	w.object(doc, 0)
	dst, w.out = w.out, nil
	return append(dst, '\n'), w.err
}

var writers = sync.Pool{New: func() any { return new(writer) }}

// oneLine, as a depth, asks for no line breaks.
const oneLine = -1

type writer struct {
	out    []byte
	values []any // a stack shared by the open objects
	orders orders
	err    error
}

func (w *writer) value(value any, depth int) {
	switch v := value.(type) {
	case nil:
		w.out = append(w.out, "null"...)
	case bool:
		w.out = strconv.AppendBool(w.out, v)
	case string:
		w.out = appendString(w.out, v)
	case *marked:
		v.span.start = uint32(len(w.out))
		w.out = appendString(w.out, v.value)
		v.span.end = uint32(len(w.out))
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
	start := len(w.values)
	var keys []key
	keys, w.values = w.orders.arrange(object, w.values)
	inner := depth + 1
	if depth == oneLine || len(keys) == 0 {
		depth, inner = oneLine, oneLine
	}
	w.out = append(w.out, '{')
	for i := range keys {
		w.separate(i, inner)
		w.out = append(w.out, keys[i].written...)
		w.value(w.values[start+i], inner)
	}
	w.separate(0, depth)
	w.out = append(w.out, '}')
	w.values = w.values[:start]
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

// isPlain is true of the bytes that a JSON string holds as they are.
var isPlain = func() (plain [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		plain[c] = c != '"' && c != '\\'
	}
	return plain
}()

func appendString(out []byte, s string) []byte {
	out = append(out, '"')
	done := 0
	for i := 0; i < len(s); i++ {
		c := s[i]
		if isPlain[c] {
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
