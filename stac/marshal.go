package stac

import (
	"encoding/json"

	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// These methods take values, not pointers, so that encoding/json finds them
// wherever the value is held.

// MarshalJSON writes the item with its keys in a stable order.
func (it Item) MarshalJSON() ([]byte, error) { return marshal(it.Document()) }

// MarshalJSON writes the catalogue with its keys in a stable order.
func (c Catalog) MarshalJSON() ([]byte, error) { return marshal(c.Document()) }

// MarshalJSON writes the collection with its keys in a stable order.
func (c Collection) MarshalJSON() ([]byte, error) { return marshal(c.Document()) }

// MarshalJSON writes the link as it stands in a document.
func (l Link) MarshalJSON() ([]byte, error) { return marshal(l.value()) }

// MarshalJSON writes the asset as it stands in a document.
func (a Asset) MarshalJSON() ([]byte, error) { return marshal(a.value()) }

// MarshalJSON writes the provider as it stands in a document.
func (p Provider) MarshalJSON() ([]byte, error) { return marshal(p.value()) }

// MarshalJSON writes the extent as it stands in a collection.
func (e Extent) MarshalJSON() ([]byte, error) { return marshal(e.value()) }

// MarshalJSON writes the fields as they stand in a document, with times in UTC.
func (f Fields) MarshalJSON() ([]byte, error) { return json.Marshal(object(f, 0)) }

func marshal(object any) ([]byte, error) { return jsondoc.Append(nil, jsonval.Object(object)) }
