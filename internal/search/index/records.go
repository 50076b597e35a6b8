package index

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/stac"
)

// A Description is what a product and a data set can both say of themselves.
// A zero time or a nil range is unknown.
type Description struct {
	Words                map[filter.Topic][]string `json:",omitempty"`
	Start, Stop          time.Time
	Wavelength, Altitude *filter.Range `json:",omitempty"`
	Published            time.Time
}

// A Product is an item, as far as a list of results shows it.
type Product struct {
	Description
	DataSet   *DataSet     `json:"-"`
	Footprint orb.Geometry `json:"-"`
	ID        string       // the PDS3 id
	Item      string       // the item's id
	Path      string       // the item's file, from the catalogue's folder
	Thumbnail string       // the href of its postcard
}

// FullID names the product and no other.
func (p *Product) FullID() string { return p.DataSet.Collection + "/" + p.Item }

// A DataSet is a collection, with a summary of its products.
type DataSet struct {
	Description
	ID, Collection, Name, Path string
	Hosts, Producers           []string
	Licence                    string // its licensors, else the URL or the name of its licence
	Remote                     string // the URL of the folder that holds all its data, if there is one
	First, Count               int    // its products are numbered from First
}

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

// A term is a word under which a product is found.
type term struct {
	topic filter.Topic
	word  string
}

// words returns the words to show, and the terms to search.
func words(fields stac.Fields) (shown map[filter.Topic][]string, terms []term) {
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
			for _, word := range slices.Concat(values, spellings) {
				t := term{v.topic, filter.Fold(word)}
				if !slices.Contains(terms, t) {
					terms = append(terms, t)
				}
			}
		}
	}
	return shown, terms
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

// span returns the range of the numbers under some keys, or nil.
func span(fields stac.Fields, keys ...string) *filter.Range {
	if numbers := field.Numbers(fields, keys...); numbers != nil {
		return &filter.Range{Low: slices.Min(numbers), High: slices.Max(numbers)}
	}
	return nil
}

func widen(a, b *filter.Range) *filter.Range {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return &filter.Range{Low: min(a.Low, b.Low), High: max(a.High, b.High)}
}

// MainAsset returns an item's first data file, else its label.
func MainAsset(assets map[string]stac.Asset) stac.Asset {
	return published.Asset(assets, "data", "metadata")
}

func newProduct(item *published.Item) (*Product, []term) {
	fields := item.Properties
	p := &Product{
		Footprint: item.Geometry,
		ID:        cmp.Or(fields.String(field.ProductID), item.ID),
		Item:      item.ID,
		Path:      item.Path,
		Thumbnail: published.Asset(item.Assets, "thumbnail").Href,
	}
	var terms []term
	p.Words, terms = words(fields)
	p.Start, p.Stop, _ = item.Interval()
	p.Published, _ = fields.Time(field.Created)
	p.Wavelength = span(fields, field.MinimumWavelength, field.MaximumWavelength, field.CenterFilterWavelength)
	p.Altitude = span(fields, field.SpacecraftAltitude)
	return p, terms
}

func newDataSet(c *published.Collection) *DataSet {
	d := &DataSet{Collection: c.ID, Path: c.Path, ID: cmp.Or(c.Extra.String(field.DataSetID), c.ID)}
	d.Name = cmp.Or(c.Title, d.ID)
	d.Words = map[filter.Topic][]string{}
	if len(c.Extent.Intervals) > 0 {
		d.Start, d.Stop = parseTime(c.Extent.Intervals[0][0]), parseTime(c.Extent.Intervals[0][1])
	}
	d.Published = parseTime(c.Extra.String(field.ReleaseDate))
	if d.Published.IsZero() {
		d.Published = parseTime(c.Extra.String(field.Created))
	}
	d.Hosts, d.Producers = published.Providers(c.Providers, "host"), published.Providers(c.Providers, "producer")
	d.Licence = strings.Join(published.Providers(c.Providers, "licensor"), ",")
	for _, link := range c.Links {
		if link.Rel == "license" && href.IsRemote(link.Href) {
			d.Licence = cmp.Or(d.Licence, link.Href)
		}
	}
	d.Licence = cmp.Or(d.Licence, published.Licence(&c.Collection))
	return d
}

func parseTime(text string) time.Time {
	t, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		t, _ = time.Parse(time.DateOnly, text)
	}
	return t.UTC()
}

// commonFolder returns the deepest folder that holds two URLs, or "" if they
// are on different hosts.
func commonFolder(a, b string) string {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] && a[n] != '?' && a[n] != '#' {
		n++
	}
	folder := a[:strings.LastIndexByte(a[:n], '/')+1]
	if strings.Count(folder, "/") < 3 {
		return ""
	}
	return folder
}

// properties returns all that a comparison can name of an item, by lower-case
// name. The first property of a topic holds all the words of that topic.
func properties(item *published.Item, p *Product, terms []term) map[string][]byte {
	all := map[string]any{
		"id": item.ID, "collection": p.DataSet.Collection,
		field.ProductID: p.ID, field.DataSetID: p.DataSet.ID,
	}
	if !p.Start.IsZero() {
		all[field.Prefix+"start_time"], all[field.Prefix+"stop_time"] = p.Start, p.Stop
	}
	for name, value := range item.Properties {
		if pieces := field.Pieces(item.Properties, name); pieces != nil {
			value = append(pieces, item.Properties.String(name))
		}
		all[name] = value
	}
	byTopic := map[filter.Topic][]string{}
	for _, t := range terms {
		byTopic[t.topic] = append(byTopic[t.topic], t.word)
	}
	for _, v := range vocabulary {
		if words := byTopic[v.topic]; words != nil {
			all[v.properties[0]] = words
		}
	}
	encoded := make(map[string][]byte, len(all))
	for name, value := range all {
		if text, err := json.Marshal(value); err == nil {
			encoded[strings.ToLower(name)] = text
		}
	}
	return encoded
}
