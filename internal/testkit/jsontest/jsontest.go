// Package jsontest spoils JSON documents for tests.
package jsontest

import (
	"encoding/json"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// Read decodes a file.
func Read(t testing.TB, name string) (doc map[string]any) {
	t.Helper()
	text, err := os.ReadFile(name)
	if err == nil {
		err = json.Unmarshal(text, &doc)
	}
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// Edit applies edits that are separated by "; ". "POINTER = JSON" sets a value,
// appending where the last step is "-", and a bare "POINTER" removes one.
func Edit(t testing.TB, doc map[string]any, edits string) map[string]any {
	t.Helper()
	for edit := range strings.SplitSeq(edits, "; ") {
		pointer, text, sets := strings.Cut(edit, " = ")
		var value any
		if err := json.Unmarshal([]byte(text), &value); sets && err != nil {
			t.Fatalf("%s: %v", edit, err)
		}
		if pointer != "" && !Put(doc, pointer, value, sets) {
			t.Fatalf("%s: there is no such place", edit)
		}
	}
	return doc
}

// Put sets the value at a pointer or, if keep is false, removes it.
func Put(doc map[string]any, pointer string, value any, keep bool) bool {
	parent, step := path.Split(pointer)
	parent = strings.TrimSuffix(parent, "/")
	switch holder := jsonval.At(doc, parent).(type) {
	case map[string]any:
		name := jsonval.Unescape(step)
		_, had := holder[name]
		holder[name] = value
		if !keep {
			delete(holder, name)
		}
		return keep || had
	case []any:
		i, err := strconv.Atoi(step)
		switch {
		case step == "-":
			return Put(doc, parent, append(holder, value), true)
		case err != nil || i >= len(holder):
			return false
		case !keep:
			return Put(doc, parent, slices.Delete(holder, i, i+1), true)
		}
		holder[i] = value
		return true
	}
	return false
}
