package export

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
)

// A kind is the type of a Parquet column, or of a part of one.
type kind uint8

const (
	unseen kind = iota // only nulls so far
	boolean
	integer
	double
	timestamp
	text
	binary
	list
	record
	mixed // no one type holds its values, so they are written as JSON
)

// maxMembers bounds a nested record, whose every member costs columns and buffers.
const maxMembers = 256

// A shape is the narrowest type that holds all the JSON values it was shown.
type shape struct {
	kind    kind
	element *shape            // of a list
	members map[string]*shape // of a record

	names  []string // of the members, in the order of their columns
	column int      // the first leaf column
	leaves int
}

// observe widens s to hold a value that was found under name.
func (s *shape) observe(name string, value any) {
	if value == nil || s.kind == mixed {
		return
	}
	values, isList := value.([]any)
	switch {
	case isList && s.kind != list:
		// PDS3 writes a set of one as a scalar, so a scalar among lists is a list of one.
		scalars := *s
		*s = shape{kind: list, element: &scalars}
	case !isList && s.kind == list:
		s.element.observe(name, value)
		return
	case !isList:
		s.kind = widest(s.kind, kindOf(name, value))
	}
	for _, v := range values {
		s.element.observe(name, v)
	}
	if s.kind == record {
		s.observeMembers(value.(map[string]any))
		if len(s.members) > maxMembers {
			*s = shape{kind: mixed}
		}
	}
}

func (s *shape) observeMembers(object map[string]any) {
	if s.members == nil {
		s.members = map[string]*shape{}
	}
	for name, value := range object {
		member := s.members[name]
		if member == nil {
			member = &shape{}
			s.members[name] = member
		}
		member.observe(name, value)
	}
}

var (
	timeEndings = []string{"time", "date", "created", "updated", "expires", "published"}
	// Measures are reals even where a catalogue happens to hold only whole ones.
	measureEndings = []string{
		"gsd", "bbox", "xmin", "ymin", "xmax", "ymax", "zmin", "zmax", "transform", "angle", "longitude", "latitude",
		"time", "duration", "wavelength", "altitude", "scale", "resolution",
	}
)

func kindOf(name string, value any) kind {
	endsName := func(ending string) bool { return strings.HasSuffix(name, ending) }
	switch v := value.(type) {
	case bool:
		return boolean
	case float64:
		if v != math.Trunc(v) || math.Abs(v) > 1<<53 || slices.ContainsFunc(measureEndings, endsName) {
			return double
		}
		return integer
	case string:
		if slices.ContainsFunc(timeEndings, endsName) {
			if _, err := time.Parse(time.RFC3339Nano, v); err == nil {
				return timestamp
			}
		}
		return text
	case []byte:
		return binary
	case map[string]any:
		return record
	}
	return mixed
}

func widest(a, b kind) kind {
	low, high := min(a, b), max(a, b)
	widens := (low == integer && high == double) || (low == timestamp && high == text)
	if low == unseen || low == high || widens {
		return high
	}
	return mixed
}

// leading are the names that go before all others. GeoParquet prescribes the order of the last six.
var leading = []string{
	"type", "stac_version", "stac_extensions", "id", "collection", "geometry", "bbox", "datetime",
	"xmin", "ymin", "zmin", "xmax", "ymax", "zmax",
}

// node returns the Parquet type of s, and numbers its leaves from column on.
// Nothing can be observed after it.
func (s *shape) node(column int) parquet.Node {
	s.column, s.leaves = column, 1
	if s.kind == record && len(s.members) == 0 { // Parquet has no empty record
		s.kind = mixed
	}
	switch s.kind {
	case boolean:
		return parquet.Leaf(parquet.BooleanType)
	case integer:
		return parquet.Int(64)
	case double:
		return parquet.Leaf(parquet.DoubleType)
	case timestamp:
		return parquet.Timestamp(parquet.Microsecond)
	case binary:
		return parquet.Leaf(parquet.ByteArrayType)
	case mixed:
		return parquet.JSON()
	case list:
		element := s.element.node(column)
		s.leaves = s.element.leaves
		return parquet.List(parquet.Optional(element))
	case record:
		s.leaves = 0
		s.names = slices.SortedFunc(maps.Keys(s.members), byColumnOrder)
		group := parquet.Group{}
		for _, name := range s.names {
			group[name] = parquet.Optional(s.members[name].node(column + s.leaves))
			s.leaves += s.members[name].leaves
		}
		return orderedGroup{group}
	}
	return parquet.String()
}

func byColumnOrder(a, b string) int {
	rank := func(name string) int {
		if i := slices.Index(leading, name); i >= 0 {
			return i - len(leading)
		}
		return 0
	}
	return cmp.Or(rank(a)-rank(b), strings.Compare(a, b))
}

// An orderedGroup is a group whose fields are not in alphabetical order.
type orderedGroup struct{ parquet.Group }

func (g orderedGroup) Fields() []parquet.Field {
	fields := g.Group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int { return byColumnOrder(a.Name(), b.Name()) })
	return fields
}
