package jsondoc

import "slices"

// A Span is where [Append] wrote one string. It lets that string be changed
// later, without parsing or searching the text.
type Span struct{ start, end uint32 }

// A marked string is written like any other, and notes its span.
type marked struct {
	value string
	span  Span
}

// Mark asks [Append] to fill in the span of the string under key, counted from
// the start of its dst. After this the document is fit only to be written.
func Mark(object map[string]any, key string) *Span {
	m := &marked{value: object[key].(string)}
	object[key] = m
	return &m.span
}

// Replace changes the span's string in the text that it was written to.
func (s Span) Replace(text []byte, value string) []byte {
	return slices.Replace(text, int(s.start), int(s.end), appendString(make([]byte, 0, 128), value)...)
}
