// Package jsonval reads decoded JSON of unknown quality: a value of the wrong
// kind reads as an empty one.
package jsonval

import (
	"fmt"
	"strconv"
	"strings"
)

// Text returns value if it is a string.
func Text(value any) string {
	text, _ := value.(string)
	return text
}

// List returns value if it is an array.
func List(value any) []any {
	list, _ := value.([]any)
	return list
}

// Object returns value if it is an object.
func Object(value any) map[string]any {
	object, _ := value.(map[string]any)
	return object
}

// Texts returns the strings of an array. A lone string is an array of one.
func Texts(value any) (texts []string) {
	if text, ok := value.(string); ok {
		return []string{text}
	}
	for _, member := range List(value) {
		if text, ok := member.(string); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

var (
	escaper   = strings.NewReplacer("~", "~0", "/", "~1")
	unescaper = strings.NewReplacer("~1", "/", "~0", "~")
)

// Pointer returns the JSON pointer of a series of keys and indexes.
func Pointer(steps ...any) string {
	var pointer strings.Builder
	for _, step := range steps {
		pointer.WriteString("/" + escaper.Replace(fmt.Sprint(step)))
	}
	return pointer.String()
}

// Unescape returns the key that one step of a JSON pointer stands for.
func Unescape(step string) string { return unescaper.Replace(step) }

// At returns the value at a JSON pointer, or nil.
func At(value any, pointer string) any {
	for _, step := range strings.Split(pointer, "/")[1:] {
		if i, err := strconv.Atoi(step); err == nil && 0 <= i && i < len(List(value)) {
			value = List(value)[i]
		} else {
			value = Object(value)[Unescape(step)]
		}
	}
	return value
}

// Quote returns text in quotes, cut to a length that suits a message.
func Quote(text string) string {
	const limit = 120
	if short := fmt.Sprintf("%.*s", limit, text); len(short) < len(text) {
		return strconv.Quote(short) + "..."
	}
	return strconv.Quote(text)
}
