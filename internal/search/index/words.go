package index

import (
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/stac"
)

// vocabulary says where an item keeps each kind of word. All the properties
// are searched, and the first that is present is shown.
var vocabulary = []struct {
	topic      filter.Topic
	properties []string
}{
	{filter.InstrumentType, []string{field.InstrumentType}},
	{filter.InstrumentName, []string{field.InstrumentName, field.InstrumentID, field.Instruments}},
	{filter.InstrumentID, []string{field.InstrumentID, field.Instruments}},
	{filter.Host, []string{field.InstrumentHostName, field.Platform, field.InstrumentHostID}},
	{filter.Mission, []string{field.MissionName, field.Mission}},
	{filter.TargetType, []string{field.TargetType, field.TargetClass}},
	{filter.Target, []string{field.TargetName, field.Targets}},
}

// terms are the folded words under which a product is found.
type terms map[filter.Topic][]string

func (t terms) add(topic filter.Topic, words ...string) {
	for _, word := range words {
		word = filter.Fold(word)
		if !slices.Contains(t[topic], word) {
			t[topic] = append(t[topic], word)
		}
	}
}

func (t terms) addIDs(p *Product) {
	t.add(filter.DataSetID, p.DataSet.ID, p.DataSet.Collection)
	t.add(filter.ProductID, p.ID, p.Item)
	t.add(filter.FullID, p.FullID())
	for _, f := range p.Files {
		t.add(filter.FileName, href.FileName(f.Href))
	}
}

// words returns the words to show, and the terms to search.
func words(fields stac.Fields) (shown map[filter.Topic][]string, found terms) {
	found = terms{}
	shown = make(map[filter.Topic][]string, len(vocabulary))
	for _, v := range vocabulary {
		for _, property := range v.properties {
			values := field.Values(fields, property)
			spellings := slices.Concat(fields.Strings(property), field.Pieces(fields, property))
			if property == field.TargetClass {
				values = targetTypes(fields)
			}
			if shown[v.topic] == nil && len(values) > 0 {
				shown[v.topic] = values
			}
			found.add(v.topic, slices.Concat(values, spellings)...)
		}
	}
	return shown, found
}

var builtinBodies = bodies.New(nil)

// targetTypes returns the class of each target, as PDS3 would spell it. An item
// states only that of its first.
func targetTypes(fields stac.Fields) (types []string) {
	add := func(class string) {
		word := strings.ToUpper(strings.ReplaceAll(class, "_", " "))
		if word != "" && !slices.Contains(types, word) {
			types = append(types, word)
		}
	}
	add(fields.String(field.TargetClass))
	for i, target := range fields.Strings(field.Targets) {
		if i > 0 {
			add(builtinBodies.Lookup(target, "").Class)
		}
	}
	return types
}

// The loose columns that hold the start and the stop of every dated product.
const (
	startColumn = field.Prefix + "start_time"
	stopColumn  = field.Prefix + "stop_time"
)

// looseProperties returns all that a loose comparison can name of an item, as
// JSON values. The first property of a topic holds all the words of that topic.
func looseProperties(item *published.Item, p *Product, found terms) map[string]any {
	all := map[string]any{
		IDColumn: item.ID, CollectionColumn: p.DataSet.Collection,
		field.ProductID: p.ID, field.DataSetID: p.DataSet.ID,
	}
	if !p.Start.IsZero() {
		all[startColumn], all[stopColumn] = p.Start.Format(time.RFC3339Nano), p.Stop.Format(time.RFC3339Nano)
	}
	for name, value := range item.Properties {
		if pieces := field.Pieces(item.Properties, name); pieces != nil {
			value = append(pieces, item.Properties.String(name))
		}
		all[name] = value
	}
	for _, v := range vocabulary {
		if words := found[v.topic]; words != nil {
			all[v.properties[0]] = oneOrList(words)
		}
	}
	return all
}

// addedKinds returns the kinds of a loose column that no item has as a property.
func addedKinds(name string) filter.Kinds {
	if name == startColumn || name == stopColumn {
		return filter.Time.Set()
	}
	return filter.Text.Set()
}
