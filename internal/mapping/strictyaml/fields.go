package strictyaml

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
)

// A Field is a key that a struct accepts.
type Field struct {
	reflect.StructField
	Owner               reflect.Type // the struct that declares it
	Key                 string
	Enum                []string
	Required, Shorthand bool
}

// Fields lists a struct's keys, with those of its inline members.
func Fields(t reflect.Type) []Field {
	var fields []Field
	for f := range t.Fields() {
		key, options, _ := strings.Cut(f.Tag.Get("yaml"), ",")
		switch {
		case !f.IsExported() || key == "-" || f.Type == reflect.TypeFor[Place]():
		case strings.Contains(options, "inline"):
			for _, inner := range Fields(f.Type) {
				inner.Index = slices.Concat(f.Index, inner.Index)
				fields = append(fields, inner)
			}
		default:
			field := Field{StructField: f, Owner: t, Key: cmp.Or(key, strings.ToLower(f.Name)),
				Required: f.Tag.Get("required") != "", Shorthand: f.Tag.Get("shorthand") != ""}
			if enum := f.Tag.Get("enum"); enum != "" {
				field.Enum = strings.Split(enum, "|")
			}
			fields = append(fields, field)
		}
	}
	return fields
}

// accepts reports whether a struct, or a list of them, has a key.
func accepts(t reflect.Type, key string) bool {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	hasKey := func(f Field) bool { return f.Key == key && f.Tag != "" }
	return t.Kind() == reflect.Struct && slices.ContainsFunc(Fields(t), hasKey)
}

// Suggest words the choices for a message about a wrong one.
func Suggest(word string, choices []string) string {
	if len(choices) == 1 {
		return "it must be " + choices[0]
	}
	return "the nearest of " + strings.Join(choices, ", ") + ` is "` + Nearest(word, choices) + `"`
}

// Nearest returns the choice that is the fewest edits from word.
func Nearest(word string, choices []string) string {
	if len(choices) == 0 {
		return ""
	}
	word = strings.ToLower(word)
	cost := func(choice string) int {
		choice = strings.ToLower(choice)
		edits := 2 * distance(word, choice)
		if min(len(word), len(choice)) > 2 && (strings.HasPrefix(word, choice) || strings.HasPrefix(choice, word)) {
			return min(edits, 3) // a word cut short or run on is a near miss, however long the rest
		}
		return edits
	}
	return slices.MinFunc(choices, func(a, b string) int { return cost(a) - cost(b) })
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b string) int {
	var older []int
	last := make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row := append(make([]int, 0, len(b)+1), i+1)
		for j := range len(b) {
			edits := min(last[j], last[j+1], row[j]) + 1
			if a[i] == b[j] {
				edits = min(edits, last[j])
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				edits = min(edits, older[j-1]+1)
			}
			row = append(row, edits)
		}
		older, last = last, row
	}
	return last[len(b)]
}
