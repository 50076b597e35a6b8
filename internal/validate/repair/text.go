package repair

import (
	"bytes"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
)

const whitespace = " \t\r\n"

// rewrite returns the JSON text of was, changed to hold now. What is the same in
// both keeps its bytes: the order of keys, the layout, and every digit of a number.
func rewrite(text []byte, was, now map[string]any) []byte {
	start, end := bytes.IndexByte(text, '{'), bytes.LastIndexByte(text, '}')+1
	w := rewriter{out: slices.Clone(text[:start])}
	if members, _ := split(text[start:end]); members != nil {
		w.step, _ = indentOf(members[0].space)
	}
	w.value(text[start:end], was, now, "")
	return append(w.out, text[end:]...)
}

type rewriter struct {
	out  []byte
	step string // the document's own indent
}

// A member is one piece of an object or of a list, as it is written.
type member struct {
	space string // before it
	label []byte // the key and its colon, with their spaces
	key   string
	value []byte
}

// split takes a well-formed object or list apart. end is what follows the last member.
func split(text []byte) (members []member, end []byte) {
	end = text[1:]
	for {
		rest := bytes.TrimLeft(end, whitespace)
		if rest[0] == '}' || rest[0] == ']' {
			return members, end
		}
		if members != nil {
			end = rest[1:] // after the comma
			rest = bytes.TrimLeft(end, whitespace)
		}
		m := member{space: string(end[:len(end)-len(rest)])}
		if text[0] == '{' {
			key := rest[:valueLength(rest)]
			json.Unmarshal(key, &m.key) // it has been decoded before
			value := bytes.TrimLeft(rest[len(key):], whitespace+":")
			m.label, rest = rest[:len(rest)-len(value)], value
		}
		m.value = rest[:valueLength(rest)]
		members, end = append(members, m), rest[len(m.value):]
	}
}

// valueLength measures the well-formed value at the start of a text.
func valueLength(text []byte) int {
	if bytes.IndexByte([]byte(`"{[`), text[0]) < 0 {
		return bytes.IndexAny(text, whitespace+",]}")
	}
	depth, isQuoted := 0, false
	for i := 0; ; i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			isQuoted = !isQuoted
		case isQuoted:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
		if depth == 0 && !isQuoted {
			return i + 1
		}
	}
}

// indentOf returns the start of the last line of some white space, if it holds a line break.
func indentOf(space string) (indent string, isBroken bool) {
	i := bytes.LastIndexByte([]byte(space), '\n')
	return space[i+1:], i >= 0
}

// value writes now in the place of text, which holds was and follows space.
func (w *rewriter) value(text []byte, was, now any, space string) {
	if reflect.DeepEqual(was, now) {
		w.out = append(w.out, text...)
		return
	}
	var members []member
	var end []byte
	if text[0] == '{' || text[0] == '[' {
		members, end = split(text)
	}
	wasObject, _ := was.(map[string]any)
	wasList, _ := was.([]any)
	object, isObject := now.(map[string]any)
	list, isList := now.([]any)
	switch {
	case members != nil && text[0] == '{' && isObject:
		w.object(members, wasObject, object)
		w.out = append(w.out, end...)
	case members != nil && text[0] == '[' && isList && len(members) == len(wasList):
		w.list(members, wasList, list)
		w.out = append(w.out, end...)
	default:
		w.fresh(now, space)
	}
}

func (w *rewriter) object(members []member, was, now map[string]any) {
	w.out = append(w.out, '{')
	written := 0
	for _, m := range members {
		if value, isKept := now[m.key]; isKept {
			space := w.separate(members, written)
			w.out = append(w.out, m.label...)
			w.value(m.value, was[m.key], value, space)
			written++
		}
	}
	for _, key := range slices.Sorted(maps.Keys(now)) {
		if _, isOld := was[key]; !isOld {
			space := w.separate(members, written)
			w.fresh(key, "")
			w.out = append(w.out, ": "...)
			w.fresh(now[key], space)
			written++
		}
	}
}

func (w *rewriter) list(members []member, was, now []any) {
	w.out = append(w.out, '[')
	for i, value := range now {
		space := w.separate(members, i)
		if i < len(members) {
			w.value(members[i].value, was[i], value, space)
		} else {
			w.fresh(value, space)
		}
	}
}

// separate writes what goes before the member at an index, as the old text had it, and returns the white space.
func (w *rewriter) separate(members []member, index int) string {
	if index > 0 {
		w.out = append(w.out, ',')
	}
	space := members[min(index, len(members)-1)].space
	w.out = append(w.out, space...)
	return space
}

// fresh writes a new value, on lines of its own if it stands at the start of one.
func (w *rewriter) fresh(value any, space string) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if indent, isBroken := indentOf(space); isBroken {
		encoder.SetIndent(indent, w.step)
	}
	encoder.Encode(value) // it holds only what JSON decodes to
	w.out = append(w.out, bytes.TrimSpace(text.Bytes())...)
}
