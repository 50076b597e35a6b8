// Package pds3 reads the labels and ASCII tables of PDS3 archives, as archives
// really write them.
//
// [ReadLabel] reads one label from a stream. A [Loader] reads the labels of a
// volume with their format files, finds the files they point to, and opens
// their tables. A slip that can be read past becomes a warning; one that
// cannot becomes an error that wraps a [diag.Finding].
package pds3

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
)

// A Label is a parsed label, catalog file or format file. Its parts may be
// shared with other labels, and must not be changed.
type Label struct {
	Object                  // the top level, which has no name
	File     string         // the name it was read under
	Findings []diag.Finding // warnings about what was read past
}

// An Object is an OBJECT or a GROUP. Its methods accept a nil receiver.
type Object struct {
	Name       string // in upper case
	Group      bool
	Line       int
	Statements []Statement
	Objects    []*Object
}

// A Statement gives a keyword its value.
type Statement struct {
	Key   string // in upper case, with its namespace; a pointer keeps its ^
	Value Value
}

// Get returns the first value, null or not, of an upper-case keyword at this
// level.
func (o *Object) Get(key string) (Value, bool) {
	if o != nil {
		for i := range o.Statements {
			if o.Statements[i].Key == key {
				return o.Statements[i].Value, true
			}
		}
	}
	return Value{}, false
}

// Child returns the first of the shallowest descendants with an upper-case
// name, or nil.
func (o *Object) Child(name string) *Object {
	if o == nil {
		return nil
	}
	for level := o.Objects; len(level) > 0; {
		if i := slices.IndexFunc(level, func(child *Object) bool { return child.Name == name }); i >= 0 {
			return level[i]
		}
		var below []*Object
		for _, child := range level {
			below = append(below, child.Objects...)
		}
		level = below
	}
	return nil
}

// text returns the text of a keyword, or "" when it is absent or null.
func (o *Object) text(key string) string {
	if v, _ := o.Get(key); !v.Null() {
		return v.Text()
	}
	return ""
}

// symbol is text for values that are compared, not shown.
func (o *Object) symbol(key string) string { return strings.ToUpper(o.text(key)) }

// count returns the value of a keyword that counts something, or 0 when it is
// absent or absurd. The bound keeps the product of two counts within an int64.
func (o *Object) count(key string) int {
	v, _ := o.Get(key)
	if n, ok := v.Int(); ok && n > 0 && n < 1<<31 {
		return int(n)
	}
	return 0
}
