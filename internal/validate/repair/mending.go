package repair

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
)

// A mending is the work on one document.
type mending struct {
	*job
	*crawl.Document
	body    map[string]any // a copy of the document's, which is changed
	isOurs  bool           // it is a file in the catalogue's folder
	changes []report.Change
	reason  string // why the geometry was left as it is
	items   *reach // of a collection
}

// note records a change that has been made.
func (m *mending) note(kind, pointer, format string, args ...any) {
	m.changes = append(m.changes, report.Change{
		Kind: kind, Type: m.Noun, Collection: m.Collection, ID: m.ID, File: m.Name,
		Pointer: pointer, Message: fmt.Sprintf(format, args...),
	})
}

// replace changes a value, and records what it was.
func (m *mending) replace(kind, pointer string, value any) {
	m.note(kind, pointer, "%s became %s", show(jsonval.At(m.body, pointer)), show(value))
	put(m.body, pointer, value)
}

func show(value any) string {
	const most = 200
	text, _ := jsonval.Line(value) // it was decoded from JSON
	if short := fmt.Sprintf("%.*s", most, text); short != text {
		return short + "..."
	}
	return text
}

// had says whether the document, as it was read, has a finding whose code starts so, at or under a pointer.
func (m *mending) had(code, pointer string) bool {
	return slices.ContainsFunc(m.Findings, func(f diag.Finding) bool {
		return f.File == m.Name && strings.HasPrefix(f.Code, code) && isUnder(f.Pointer, pointer)
	})
}

func isUnder(pointer, above string) bool { return strings.HasPrefix(pointer+"/", above+"/") }

func (m *mending) write() error {
	if !m.isOurs {
		return nil
	}
	text := m.Text
	if m.changes != nil {
		text = rewrite(text, m.Body, m.body)
	}
	file := filepath.Join(m.stage, filepath.FromSlash(m.Name))
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	return os.WriteFile(file, text, 0o666)
}

// absent, given to put, removes a member of an object.
type absent struct{}

// put sets the value at a pointer whose parent exists.
func put(body map[string]any, pointer string, value any) {
	parent, step := path.Split(pointer)
	switch holder := jsonval.At(body, strings.TrimSuffix(parent, "/")).(type) {
	case map[string]any:
		holder[jsonval.Unescape(step)] = value
		if _, isAbsent := value.(absent); isAbsent {
			delete(holder, jsonval.Unescape(step))
		}
	case []any:
		if i, err := strconv.Atoi(step); err == nil && i < len(holder) {
			holder[i] = value
		}
	}
}

// clone copies a decoded value, to any depth.
func clone[T any](value T) T {
	switch v := any(value).(type) {
	case map[string]any:
		object := make(map[string]any, len(v))
		for key, member := range v {
			object[key] = clone(member)
		}
		return any(object).(T)
	case []any:
		list := make([]any, len(v))
		for i, member := range v {
			list[i] = clone(member)
		}
		return any(list).(T)
	}
	return value
}
