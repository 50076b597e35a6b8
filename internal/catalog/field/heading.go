package field

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Heading returns a field's title, or else makes one such as "Data set ID" of its
// name. A prefix other than ours is kept in brackets, because it tells equal names apart.
func Heading(key string) string {
	if title := Lookup(key).Title; title != "" {
		return title
	}
	name := strings.TrimPrefix(key, Prefix)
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
