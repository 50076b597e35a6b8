// Package filter describes a search for products as a tree of conditions. Each
// protocol translates its requests into such a tree, and the index answers it.
package filter

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/glob"
)

// A Node is a condition on one product.
type Node interface{ Holds(Product) bool }

// A Product tells a tree what it needs to know about one product.
type Product interface {
	// Value returns the JSON value of a property, named in lower case, or nil.
	Value(property string) any
	// Meets decides a leaf that only an index can: Words, Ranges, Regions or HasFootprint.
	Meets(leaf Node) bool
}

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

func (a And) Holds(p Product) bool {
	return !slices.ContainsFunc(a, func(member Node) bool { return !member.Holds(p) })
}

func (o Or) Holds(p Product) bool {
	return slices.ContainsFunc(o, func(member Node) bool { return member.Holds(p) })
}

func (x Xor) Holds(p Product) bool { return x[0].Holds(p) != x[1].Holds(p) }
func (n Not) Holds(p Product) bool { return !n.Member.Holds(p) }

type (
	// Words holds when one of a product's words on a topic matches one of the
	// patterns. These are folded, and have * for any text and ? for one character.
	Words struct {
		Topic    Topic
		Patterns []string
	}
	// Ranges holds when a product's values of a quantity overlap one of the ranges.
	Ranges struct {
		Quantity Quantity
		List     []Range
	}
	// Regions holds when a product's footprint touches one of the boxes, which
	// lie between -180 and 180 degrees.
	Regions struct{ Boxes []orb.Bound }
	// HasFootprint holds for the products that have a footprint.
	HasFootprint struct{}
)

func (w *Words) Holds(p Product) bool       { return p.Meets(w) }
func (r *Ranges) Holds(p Product) bool      { return p.Meets(r) }
func (r *Regions) Holds(p Product) bool     { return p.Meets(r) }
func (h HasFootprint) Holds(p Product) bool { return p.Meets(h) }

// A Topic is a kind of word under which products are found.
type Topic string

// The topics.
const (
	DataSetID      Topic = "data set" // the PDS3 id, and that of the collection
	ProductID      Topic = "product"  // the PDS3 id, and that of the item
	FullID         Topic = "full id"  // the ids of the collection and the item, joined by a slash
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

// Contains reports whether x lies in one of the ranges.
func (r *Ranges) Contains(x float64) bool {
	return slices.ContainsFunc(r.List, func(each Range) bool { return each.Low <= x && x <= each.High })
}

// Match reports whether text matches one of the patterns.
func (w *Words) Match(text string) bool { return glob.MatchAny(w.Patterns, Fold(text)) }

// MaxPattern is the most bytes in a pattern, which is well within what SQLite matches.
const MaxPattern = 1000

// Fold returns the form in which text is compared.
func Fold(text string) string { return strings.ToUpper(strings.TrimSpace(text)) }
