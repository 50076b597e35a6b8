package stacapi

import (
	"encoding/json"
	"maps"
	"slices"
)

// An object is JSON of which only the top has been read. What is not changed
// goes out as it came in, with every digit and every unknown member.
type object map[string]json.RawMessage

// leadingKeys come first, since some readers tell a format by how it starts.
var leadingKeys = []string{
	"type", "stac_version", "stac_extensions", "id", "collection", "bbox", "geometry", "properties", "assets", "links",
}

// objectOf returns nil for any other value.
func objectOf(text json.RawMessage) (o object) {
	if json.Unmarshal(text, &o) != nil {
		return nil
	}
	return o
}

// text returns a member if it is a string.
func (o object) text(key string) (text string) {
	_ = json.Unmarshal(o[key], &text) // Any other value reads as no text.
	return text
}

func (o object) MarshalJSON() ([]byte, error) {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(o)), func(key string) bool {
		return slices.Contains(leadingKeys, key)
	})
	text := []byte{'{'}
	for _, key := range slices.Concat(leadingKeys, others) {
		if o[key] == nil {
			continue
		}
		if len(text) > 1 {
			text = append(text, ',')
		}
		text = append(append(text, raw(key)...), ':')
		text = append(text, o[key]...)
	}
	return append(text, '}'), nil
}
