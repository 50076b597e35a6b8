package search

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/stac"
)

// A Row is all that the index needs of one product. It depends on no other
// product, so it may be stored between runs. Its texts are JSON, but for Names.
type Row struct {
	ID          string
	Key         uint64 // a digest of the item's path
	Dated       bool
	Start, Stop int64 // Unix milliseconds
	Box         Box   // around the footprint

	Kind  string // a kind, without its collection
	Facts string // what a search tests: names and measures
	Names string // the names again, as a sieve takes them
	Shape string // the footprint, or ""
	Parts string // the exact bounds of each part of the footprint
	Card  string // what only a result shows
}

// A kind is what many products have in common. It is written once for them all.
type kind struct {
	Targets     []string `json:"targets,omitempty"`
	Missions    []string `json:"missions,omitempty"`
	Instruments []string `json:"instruments,omitempty"`
	Level       string   `json:"level,omitempty"`
	Spellings   []string `json:"spellings,omitempty"` // other names of the mission and the instrument
	Words       []string `json:"words,omitempty"`
	StandIn     bool     `json:"standIn,omitempty"` // the time is not that of the observation
	Earlier     bool     `json:"earlier,omitempty"` // a later version replaces the product
	Placed      bool     `json:"placed,omitempty"`  // there is a footprint, which lies on the first target

	Name       string `json:"name,omitempty"`
	Collection int    `json:"collection"` // a position in the list of collections
	Count      int    `json:"count,omitempty"`
}

// body is where the footprints of a kind lie.
func (k *kind) body() string {
	if len(k.Targets) == 0 {
		return ""
	}
	return k.Targets[0]
}

// RowOf describes an item. page is the path of its page from the catalogue's
// folder, and postcard the href of its picture as the item has it, or "".
// closed says until when the product is proprietary, or is "".
func RowOf(item *published.Item, page, postcard, closed string) Row {
	row := Row{ID: item.ID, Key: keyOf(item.Path)}
	if start, stop, ok := item.Interval(); ok {
		row.Dated, row.Start, row.Stop = true, start.UnixMilli(), stop.UnixMilli()
	}
	if parts := geo.Parts(item.Geometry); len(parts) > 0 {
		row.Shape, row.Parts, row.Box = outline(parts), partBounds(parts), narrowestBox(parts)
	}
	row.Kind = encode(kindOf(item.Properties, row.Shape != ""))

	title := item.Properties.String(field.Title)
	data, labels := hrefs(item.Assets, "data"), labelHrefs(item.Assets)
	names := []string{title, item.Properties.String(field.ProductID)}
	for _, file := range slices.Concat(data, labels[:min(len(labels), 1)]) {
		names = append(names, href.FileName(file))
	}
	row.Facts = members(item.ID, otherNames(item.ID, names),
		resolution(item.Properties), measure(item.Properties, field.IncidenceAngle),
		measure(item.Properties, field.EmissionAngle), measure(item.Properties, field.PhaseAngle))
	row.Names = skeletons(append(names, item.ID))
	if title == item.ID {
		title = ""
	}
	row.Card = members(item.ID, title, item.Path, page, postcard, closed, data, labels)
	return row
}

// FirstValues returns the values of the first of these fields that has any.
func FirstValues(fields stac.Fields, names ...string) []string {
	for _, name := range names {
		if values := field.Values(fields, name); len(values) > 0 {
			return values
		}
	}
	return nil
}

func kindOf(properties stac.Fields, placed bool) kind {
	k := kind{
		Targets:     properties.Strings(field.Targets),
		Missions:    FirstValues(properties, field.Mission, field.MissionName),
		Instruments: FirstValues(properties, field.Instruments, field.InstrumentID, field.InstrumentName),
		Level:       strings.Join(FirstValues(properties, field.ProcessingLevel, field.ProcessingLevelID), ", "),
		StandIn:     field.HasStandInTime(properties),
		Earlier:     properties[field.Deprecated] == true,
		Placed:      placed,
	}
	known := slices.Concat(k.Targets, k.Missions, k.Instruments)
	others := func(names ...string) (values []string) {
		for _, name := range names {
			for _, value := range field.Values(properties, name) {
				if !slices.ContainsFunc(known, func(text string) bool { return strings.EqualFold(text, value) }) {
					known, values = append(known, value), append(values, value)
				}
			}
		}
		return values
	}
	k.Spellings = others(field.MissionName, field.InstrumentID, field.InstrumentName)
	k.Words = others(field.Platform, field.InstrumentHostName, field.InstrumentHostID, field.TargetName)
	return k
}

func hrefs(assets map[string]stac.Asset, role string) []string {
	all := []string{}
	for _, asset := range published.Assets(assets, role) {
		if !slices.Contains(all, asset.Href) {
			all = append(all, asset.Href)
		}
	}
	return all
}

// labelHrefs returns the label, and then the format files that it needs.
func labelHrefs(assets map[string]stac.Asset) []string {
	all := hrefs(assets, "metadata")
	if i := slices.Index(all, assets["label"].Href); i > 0 {
		return slices.Concat(all[i:i+1], all[:i], all[i+1:])
	}
	return all
}

// otherNames lists what else a product is called. Most names start with the
// id: "+" then stands for it. Any other name is written after "=".
func otherNames(id string, names []string) []string {
	others := []string{}
	for _, name := range names {
		short := "=" + name
		if ending, ok := strings.CutPrefix(name, id); ok {
			short = "+" + ending
		}
		if len(short) > 1 && !slices.Contains(others, short) {
			others = append(others, short)
		}
	}
	return others
}

// measure returns a product's value, or its least and greatest, or none.
func measure(properties stac.Fields, name string) []float64 {
	minimum, maximum := field.Bounds(name)
	numbers := field.Numbers(properties, name, minimum, maximum)
	if len(numbers) == 0 {
		return []float64{}
	}
	return slices.Compact([]float64{slices.Min(numbers), slices.Max(numbers)})
}

// resolution is in metres. A map's scale stands in where none is stated.
func resolution(properties stac.Fields) []float64 {
	if stated := measure(properties, field.GSD); len(stated) > 0 {
		return stated
	}
	return measure(properties, field.MapScale)
}

// encode returns JSON. Its values came from JSON, so it cannot fail.
func encode(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}

// members returns a JSON array without its brackets.
func members(values ...any) string {
	text := encode(values)
	return text[1 : len(text)-1]
}

// keyOf returns a digest of 51 bits, which is ten characters as a name.
func keyOf(text string) uint64 {
	sum := sha256.Sum256([]byte(text))
	return binary.BigEndian.Uint64(sum[:]) >> 13
}

func nameOf(key uint64) string { return strconv.FormatUint(key, 36) }
