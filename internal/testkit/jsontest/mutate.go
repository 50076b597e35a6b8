package jsontest

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A Mutator makes a fixed series of random edits to STAC documents.
type Mutator struct {
	random *rand.Rand
	names  map[string][]string // the properties that schemas mention, by prefix
	values []any
}

const someValues = `[null, true, 0, 1, -1, 1.5, 91, 361, "", "x", "a b", "A/b.c", "ab12", "GET", "P1D", "nan", "host",
	"planet", "self", "collection", "wms", "wmts", "xyz", "Point", "Polygon", "MultiPolygon", "uint8", "10.1000/182",
	"+33123456", "a@example.org", "2008-03-01T10:00:00Z", "2008-03-01T10:00:00+00:00", "2008-03-01T10:00:00+01:00",
	"2008-02-30T10:00:00Z", "2008-03-01", [], ["x"], [""], ["x", "x"], [1], [1, 2], [1, 2, 3, 4], [1, 2, 3, 4, 5],
	[1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6, 7], [{}], [{"name": "x"}], {}, {"x": "y"}, {"x": 1},
	{"minimum": 1, "maximum": 2}, {"minimum": null}, {"type": "string"}, {"rel": "x", "href": "y"},
	{"lat": 0, "lon": 0}]`

// NewMutator takes the names of new members from the JSON Schemas in a folder.
func NewMutator(t testing.TB, schemas string) *Mutator {
	m := &Mutator{random: rand.New(rand.NewPCG(1, 2)), names: map[string][]string{}}
	err := json.Unmarshal([]byte(someValues), &m.values)
	if err == nil {
		err = filepath.WalkDir(schemas, func(name string, _ fs.DirEntry, err error) error {
			if filepath.Ext(name) == ".json" && !strings.Contains(name, "projjson") {
				m.learnNames(Read(t, name))
			}
			return err
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func (m *Mutator) learnNames(schema map[string]any) {
	for _, pointer := range pointers(schema, "") {
		for _, name := range slices.Sorted(maps.Keys(jsonval.Object(jsonval.At(schema, pointer+"/properties")))) {
			known := m.names[prefix(name)]
			if !slices.Contains(known, name) && name != "proj:projjson" && name != "stac_version" {
				m.names[prefix(name)] = append(known, name)
			}
		}
	}
}

func prefix(name string) string { return name[:strings.IndexByte(name, ':')+1] }

// pointers lists the places in a value, to the third member of each array.
// PROJJSON is left whole, as the embedded schemas do not describe its inside.
func pointers(value any, pointer string) []string {
	if strings.HasSuffix(pointer, "/proj:projjson") {
		return nil
	}
	all := []string{pointer}
	object, list := jsonval.Object(value), jsonval.List(value)
	for _, key := range slices.Sorted(maps.Keys(object)) {
		all = append(all, pointers(object[key], pointer+jsonval.Pointer(key))...)
	}
	for i, member := range list[:min(3, len(list))] {
		all = append(all, pointers(member, pointer+jsonval.Pointer(i))...)
	}
	return all
}

// Mutate returns a copy of doc with one value removed, replaced or added, and
// that edit as [Edit] takes it.
func (m *Mutator) Mutate(doc map[string]any) (mutated map[string]any, edit string) {
	text, _ := json.Marshal(doc) // it was decoded from JSON
	_ = json.Unmarshal(text, &mutated)
	places := pointers(doc, "")
	pointer, value := pick(m, places[1:]), pick(m, m.values)
	switch m.random.IntN(4) {
	case 0:
		Put(mutated, pointer, nil, false)
		return mutated, pointer
	case 1, 2: // a neighbour, often of the same extension
		cut := strings.LastIndexByte(pointer, '/')
		names := m.names[prefix(pointer[cut+1:])]
		if names != nil && jsonval.Object(jsonval.At(doc, pointer[:cut])) != nil {
			pointer = pointer[:cut] + jsonval.Pointer(pick(m, names))
		}
	}
	Put(mutated, pointer, value, true)
	text, _ = json.Marshal(value)
	return mutated, fmt.Sprintf("%s = %s", pointer, text)
}

func pick[T any](m *Mutator, list []T) T { return list[m.random.IntN(len(list))] }
