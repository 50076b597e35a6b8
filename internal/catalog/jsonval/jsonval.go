// Package jsonval reads JSON values of unknown quality: a value of the wrong
// kind reads as an empty one. They may be as encoding/json decodes them, or of
// the Go types that an item holds before it is written.
package jsonval

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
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

// AsList is [List], but takes any other value for an array of one.
func AsList(value any) []any {
	if list, ok := value.([]any); ok {
		return list
	}
	return []any{value}
}

// Texts returns the strings of an array. A lone string is an array of one.
func Texts(value any) []string {
	switch v := value.(type) {
	case string:
		return []string{v}
	case []string:
		return v
	case []any:
		texts := make([]string, 0, len(v))
		for _, member := range v {
			if text, ok := member.(string); ok {
				texts = append(texts, text)
			}
		}
		return texts
	}
	return nil
}

// Number returns value if it is a number.
func Number(value any) (float64, bool) {
	switch v := value.(type) {
	case float64:
		return v, true
	case int:
		return float64(v), true
	case int64:
		return float64(v), true
	}
	return 0, false
}

// Time returns value, in UTC, if it is a time or RFC 3339 text. A leap second
// reads as the last instant before it.
func Time(value any) (time.Time, bool) {
	if t, ok := value.(time.Time); ok {
		return t.UTC(), true
	}
	text := Text(value)
	if len(text) < len("2006-01-02T15:04:05Z") {
		return time.Time{}, false
	}
	if seconds := text[17:19]; seconds == "60" {
		zone := strings.TrimLeft(text[19:], ".0123456789")
		text = text[:17] + "59.999999999" + zone
	}
	t, err := time.Parse(time.RFC3339Nano, strings.ToUpper(text))
	return t.UTC(), err == nil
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

// Line returns a decoded value as JSON on one line, with <, > and & left as they are.
func Line(value any) (string, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return strings.TrimSuffix(text.String(), "\n"), err
}

// Quote returns text in quotes, cut to a length that suits a message.
func Quote(text string) string {
	const limit = 120
	if short := fmt.Sprintf("%.*s", limit, text); len(short) < len(text) {
		return strconv.Quote(short) + "..."
	}
	return strconv.Quote(text)
}
