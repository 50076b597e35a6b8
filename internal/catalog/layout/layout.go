// Package layout describes the shape of a catalogue's tree. It is plain data,
// so that it can be stored with a catalogue and used again by a merge.
package layout

import "github.com/pds3stac/pds3stac/stac"

// A Tree arranges collections under the root.
type Tree string

// The trees.
const (
	Flat  Tree = "flat"
	PDSSP Tree = "pdssp" // body, mission, platform, instrument, collection
)

// A Grouping arranges the items of a collection in sub-catalogues.
type Grouping string

// The groupings.
const (
	ByID        Grouping = "id"
	ByDirectory Grouping = "directory"
	ByDate      Grouping = "date"
	ByOrbit     Grouping = "orbit"
)

// A Layout is everything about a catalogue that comes from its configuration
// and not from its products.
type Layout struct {
	// Root gives the root catalogue's id, title, description, links and extra
	// fields. Its Version is the STAC version of the whole tree.
	Root stac.Catalog `json:"-"`

	Tree Tree `json:"tree,omitempty"`
	// URN starts the ids of the PDSSP tree's catalogues: "urn:pdssp:ias".
	URN string `json:"urn,omitempty"`

	// Group applies to collections whose draft has no [field.GroupBy].
	Group Grouping `json:"group,omitempty"`

	// DerivedFrom links items to the sources that pds3:source_product_id
	// names, where those are in the catalogue.
	DerivedFrom bool `json:"derived_from,omitempty"`

	// CollectionFields are item properties that a collection repeats at its
	// top level, and CollectionProperties those that it repeats in a
	// "properties" object, unless its draft has them. A list gathers all its
	// items' values; any other property takes the commonest.
	CollectionFields     []string `json:"collection_fields,omitempty"`
	CollectionProperties []string `json:"collection_properties,omitempty"`
}
