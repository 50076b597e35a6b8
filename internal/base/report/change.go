package report

import (
	"cmp"
	"maps"
	"slices"
)

// A Change is one thing that repair did, or that diff saw.
type Change struct {
	Kind       string `json:"change"`
	Type       string `json:"type"` // item, collection or catalogue
	Collection string `json:"collection,omitempty"`
	ID         string `json:"id"`
	File       string `json:"file"`
	Pointer    string `json:"pointer,omitempty"`
	Message    string `json:"message,omitempty"`
}

// A Tally counts the changes of one kind to one field.
type Tally struct {
	Kind  string `json:"change"`
	Type  string `json:"type"`
	Field string `json:"field"`
	Count int    `json:"count"`
}

type changes struct {
	all     spool
	tallies map[Tally]int // by a tally without its count; nil unless the command lists changes
}

// ListChanges gives the report a list of changes, even if it stays empty, and returns the function that adds to it.
func (r *Report) ListChanges() func(Change) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.changes.tallies = map[Tally]int{}
	return func(c Change) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.changes.tallies[Tally{Kind: c.Kind, Type: c.Type, Field: anyAsset(withoutPositions(c.Pointer))}]++
		if !r.options.Brief {
			r.changes.all.add(c)
		}
	}
}

// Tallies says which fields changed, the most often changed first.
func (r *Report) Tallies() []Tally {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.changes.sorted()
}

func (c *changes) sorted() []Tally {
	list := slices.Collect(maps.Keys(c.tallies))
	for i, t := range list {
		list[i].Count = c.tallies[t]
	}
	slices.SortFunc(list, func(a, b Tally) int {
		return cmp.Or(b.Count-a.Count, cmp.Compare(a.Field, b.Field), cmp.Compare(a.Kind, b.Kind),
			cmp.Compare(a.Type, b.Type))
	})
	return list
}
