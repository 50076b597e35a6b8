// Package filter describes a search for products as a tree of conditions. Each
// protocol translates its requests into such a tree, and the index answers it.
package filter

import (
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/glob"
)

// A Node is a condition on products. It is bound to each table of an index, so that its
// columns are looked up once and not for every row. Several tables are bound at once.
type Node interface{ Bind(Table) Test }

// A Test reports whether a condition holds in a row of the table that it is bound to.
type Test func(row int) bool

type (
	// And holds when all its members do. An empty one selects every product.
	And []Node
	// Or holds when any of its members does. An empty one selects nothing.
	Or []Node
	// Xor holds when exactly one of its two members does.
	Xor [2]Node
	// Not holds when its member does not.
	Not struct{ Member Node }
)

func (a And) Bind(t Table) Test { return firstThatGives(false, a, t) }
func (o Or) Bind(t Table) Test  { return firstThatGives(true, o, t) }

// firstThatGives returns the test that gives the deciding answer as soon as one member does.
func firstThatGives(deciding bool, members []Node, t Table) Test {
	tests := make([]Test, len(members))
	for i, member := range members {
		tests[i] = member.Bind(t)
	}
	if len(tests) == 1 {
		return tests[0]
	}
	return func(row int) bool {
		for _, test := range tests {
			if test(row) == deciding {
				return deciding
			}
		}
		return !deciding
	}
}

func (x Xor) Bind(t Table) Test {
	first, second := x[0].Bind(t), x[1].Bind(t)
	return func(row int) bool { return first(row) != second(row) }
}

func (n Not) Bind(t Table) Test {
	member := n.Member.Bind(t)
	return func(row int) bool { return !member(row) }
}

// Words holds when one of a product's words on a topic matches one of the
// patterns. These are folded, and have * for any text and ? for one character.
type Words struct {
	Topic    Topic
	Patterns []string

	sorted    sync.Once // A list of thousands of ids is then as quick as one.
	exact     map[string]bool
	wildcards []string
}

func (w *Words) Bind(t Table) Test {
	column := t.Words(w.Topic)
	matches := func(word Value) bool { return w.matchFolded(word.Text) }
	return column.Remember(func(row int) bool { return column.At(row).has(matches) })
}

// Match reports whether text matches one of the patterns.
func (w *Words) Match(text string) bool { return w.matchFolded(Fold(text)) }

func (w *Words) matchFolded(word string) bool {
	w.sorted.Do(w.sortPatterns)
	return w.exact[word] || glob.MatchAny(w.wildcards, word)
}

func (w *Words) sortPatterns() {
	w.exact = map[string]bool{}
	for _, pattern := range w.Patterns {
		if strings.ContainsAny(pattern, "*?") {
			w.wildcards = append(w.wildcards, pattern)
		} else {
			w.exact[pattern] = true
		}
	}
}

// Ranges holds when a product's values of a quantity overlap one of the ranges.
type Ranges struct {
	Quantity Quantity
	List     []Range
}

func (r *Ranges) Bind(t Table) Test {
	return func(row int) bool {
		values, known := t.Range(row, r.Quantity)
		return known && slices.ContainsFunc(r.List, values.overlaps)
	}
}

// Contains reports whether x lies in one of the ranges.
func (r *Ranges) Contains(x float64) bool { return slices.ContainsFunc(r.List, Range{x, x}.overlaps) }

// A Topic is a kind of word under which products are found.
type Topic string

// The topics.
const (
	DataSetID      Topic = "data set" // the PDS3 id, and that of the collection
	ProductID      Topic = "product"  // the PDS3 id, and that of the item
	FullID         Topic = "full id"  // the ids of the collection and the item, joined by a slash
	FileName       Topic = "file"     // the last part of the href of each asset
	InstrumentType Topic = "instrument type"
	InstrumentName Topic = "instrument name"
	InstrumentID   Topic = "instrument id"
	Host           Topic = "host"
	Mission        Topic = "mission"
	TargetType     Topic = "target type"
	Target         Topic = "target"
)

// A Quantity is a measure by which products are found.
type Quantity int

// The quantities.
const (
	Start      Quantity = iota // Unix milliseconds
	Stop                       // Unix milliseconds
	Wavelength                 // micrometres
	Altitude                   // kilometres
)

// A Range includes both its ends. An open end is infinite.
type Range struct{ Low, High float64 }

func (r Range) overlaps(other Range) bool { return r.Low <= other.High && other.Low <= r.High }

// MaxPattern is the most bytes in a pattern.
const MaxPattern = 1000

// Fold returns the form in which text is compared.
func Fold(text string) string { return strings.ToUpper(strings.TrimSpace(text)) }
