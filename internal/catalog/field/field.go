// Package field is the vocabulary of a catalogue: the fields that pds3stac
// writes and reads, and the STAC extensions that they belong to. Each variable
// in table.go holds a field's name, and [Lookup] gives the rest of its row.
package field

import "strings"

// Prefix starts the name of every field that is not STAC's or an extension's.
const Prefix = "pds3:"

// A Field is one row of the table.
type Field struct {
	Name      string
	Type      Type
	Unit      Unit
	Title     string // a heading, where the name would make a poor one
	Extension string // the name of the STAC extension that defines it, if any
}

// A Type is what a field holds.
type Type string

// The types.
const (
	Text     Type = "text"
	TextList Type = "list of text"
	Number   Type = "number"
	Integer  Type = "integer"
	Boolean  Type = "boolean"
	Time     Type = "time" // as RFC 3339 text
	Object   Type = "object"
)

// A Unit is what a number counts.
type Unit struct {
	Code   string // as mapping rules and VOTables spell it
	Suffix string // what follows the number on a page
}

var (
	degree        = Unit{"deg", "°"}
	hour          = Unit{"h", " h"}
	second        = Unit{"s", " s"}
	kilometre     = Unit{"km", " km"}
	metre         = Unit{"m", " m"}
	metrePerPixel = Unit{"m", " m/pixel"}
	micrometre    = Unit{"um", " µm"}
)

var table = map[string]Field{}

// define adds a row to the table and returns its name.
func define(f Field) string {
	f.Extension = ExtensionOf(f.Name)
	table[f.Name] = f
	return f.Name
}

// Lookup returns the row of a field. It is zero for a field that the table
// lacks, such as one of a user's own.
func Lookup(name string) Field { return table[name] }

// Bounds names the fields that hold the least and the greatest value of one of
// our measures, for a product that spans a range of it.
func Bounds(measure string) (minimum, maximum string) {
	keyword := strings.TrimPrefix(measure, Prefix)
	return Prefix + "minimum_" + keyword, Prefix + "maximum_" + keyword
}
