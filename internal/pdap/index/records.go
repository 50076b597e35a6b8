package index

import (
	"cmp"
	"encoding/json"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/pdap/query"
	"github.com/pds3stac/pds3stac/internal/published"
	"github.com/pds3stac/pds3stac/stac"
)

// A Description is what a product and a data set can both say of themselves.
// A zero time or a nil range is unknown.
type Description struct {
	Words                map[string][]string `json:",omitempty"` // by parameter
	Start, Stop          time.Time
	Wavelength, Altitude *query.Range `json:",omitempty"`
	Published            time.Time
}

// A Product is an item, as far as an answer shows it.
type Product struct {
	Description
	DataSet   *DataSet     `json:"-"`
	Footprint orb.Geometry `json:"-"`
	ID        string       // PRODUCT_ID
	Item      string       // the item's id
	Path      string       // the item's file, from the catalogue's folder
	Icon      string       // the href of its postcard
}

// URN names the product and no other.
func (p *Product) URN() string { return p.DataSet.Collection + "/" + p.Item }

// A DataSet is a collection, with a summary of its products.
type DataSet struct {
	Description
	ID, Collection, Name, Path string
	Publishers, Contributors   []string
	Rights                     string
	Remote                     string // the URL of the folder that holds all its data, if there is one
	First, Count               int    // its products are numbered from First
}

// vocabulary says where an item keeps each kind of word. All the properties
// are searched, and the first that is present is shown.
var vocabulary = []struct {
	parameter  string
	properties []string
}{
	{query.InstrumentType, []string{"pds3:instrument_type"}},
	{query.InstrumentName, []string{"pds3:instrument_name", "pds3:instrument_id", "instruments"}},
	{query.InstrumentID, []string{"pds3:instrument_id", "instruments"}},
	{query.HostName, []string{"pds3:instrument_host_name", "platform", "pds3:instrument_host_id"}},
	{query.MissionName, []string{"pds3:mission_name", "mission"}},
	{query.TargetType, []string{"pds3:target_type", "ssys:target_class"}},
	{query.TargetName, []string{"pds3:target_name", "ssys:targets"}},
}

// A term is a word under which a product is found.
type term struct{ parameter, word string }

// words returns the words to show, and the terms to search.
func words(fields stac.Fields) (shown map[string][]string, terms []term) {
	shown = make(map[string][]string, len(vocabulary))
	for _, v := range vocabulary {
		for _, property := range v.properties {
			values := members(fields, property)
			if shown[v.parameter] == nil && len(values) > 0 {
				shown[v.parameter] = values
			}
			for _, word := range slices.Concat(values, fields.Strings(property), joined(fields, property)) {
				if t := (term{v.parameter, query.Fold(word)}); !slices.Contains(terms, t) {
					terms = append(terms, t)
				}
			}
		}
	}
	return shown, terms
}

// joined returns the values that a pds3: property joins into one string, or
// nil if it does not.
func joined(fields stac.Fields, property string) []string {
	if text := fields.String(property); strings.HasPrefix(property, "pds3:") && strings.Contains(text, ", ") {
		return strings.Split(text, ", ")
	}
	return nil
}

// members returns the values of a property, as PDS3 would spell them. The name
// of an instrument or a host may have a comma of its own, so it is several only
// if its id is.
func members(fields stac.Fields, property string) []string {
	if class := fields.String(property); property == "ssys:target_class" && class != "" {
		return []string{strings.ToUpper(strings.ReplaceAll(class, "_", " "))}
	}
	parts := joined(fields, property)
	owner, isName := strings.CutSuffix(property, "_name")
	if parts == nil || isName && strings.HasPrefix(owner, "pds3:instrument") && len(parts) != len(joined(fields, owner+"_id")) {
		return fields.Strings(property)
	}
	return parts
}

// span returns the range of the numbers under some keys, or nil.
func span(fields stac.Fields, keys ...string) (r *query.Range) {
	for _, key := range keys {
		list, isList := fields[key].([]any)
		if !isList {
			list = []any{fields[key]}
		}
		for _, member := range list {
			if x, ok := member.(float64); ok {
				r = widen(r, &query.Range{Low: x, High: x})
			}
		}
	}
	return r
}

func widen(a, b *query.Range) *query.Range {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return &query.Range{Low: min(a.Low, b.Low), High: max(a.High, b.High)}
}

// MainAsset returns an item's first data file, else its label.
func MainAsset(assets map[string]stac.Asset) stac.Asset {
	return assets[cmp.Or(keyWithRole(assets, "data"), keyWithRole(assets, "metadata"))]
}

// keyWithRole returns the first key of an asset with the role, or "".
func keyWithRole(assets map[string]stac.Asset, role string) (first string) {
	for key, asset := range assets {
		if slices.Contains(asset.Roles, role) && (first == "" || key < first) {
			first = key
		}
	}
	return first
}

// IsRemote reports whether href is a URL to which a client can be sent.
func IsRemote(href string) bool {
	u, err := url.Parse(href)
	return err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https" || u.Scheme == "ftp")
}

func newProduct(item *published.Item) (*Product, []term) {
	fields := item.Properties
	p := &Product{
		Footprint: item.Geometry,
		ID:        cmp.Or(fields.String("pds3:product_id"), item.ID),
		Item:      item.ID,
		Path:      item.Path,
		Icon:      item.Assets[keyWithRole(item.Assets, "thumbnail")].Href,
	}
	var terms []term
	p.Words, terms = words(fields)
	p.Start, p.Stop, _ = item.Interval()
	p.Published, _ = fields.Time("created")
	p.Wavelength = span(fields, "pds3:minimum_wavelength", "pds3:maximum_wavelength", "pds3:center_filter_wavelength")
	p.Altitude = span(fields, "pds3:spacecraft_altitude")
	return p, terms
}

func newDataSet(c *published.Collection) *DataSet {
	d := &DataSet{Collection: c.ID, Path: c.Path, ID: cmp.Or(c.Extra.String("pds3:data_set_id"), c.ID)}
	d.Name = cmp.Or(c.Title, d.ID)
	d.Words = map[string][]string{}
	if len(c.Extent.Intervals) > 0 {
		d.Start, d.Stop = parseTime(c.Extent.Intervals[0][0]), parseTime(c.Extent.Intervals[0][1])
	}
	d.Published = parseTime(c.Extra.String("pds3:release_date"))
	if d.Published.IsZero() {
		d.Published = parseTime(c.Extra.String("created"))
	}
	providers := func(role string) (names []string) {
		for _, provider := range c.Providers {
			if slices.Contains(provider.Roles, role) {
				names = append(names, provider.Name)
			}
		}
		return names
	}
	d.Publishers, d.Contributors = providers("host"), providers("producer")
	d.Rights = strings.Join(providers("licensor"), ",")
	if i := slices.IndexFunc(c.Links, func(l stac.Link) bool { return l.Rel == "license" && IsRemote(l.Href) }); i >= 0 {
		d.Rights = cmp.Or(d.Rights, c.Links[i].Href)
	}
	if !slices.Contains([]string{"other", "proprietary", "various"}, c.License) { // STAC's words for "not said here"
		d.Rights = cmp.Or(d.Rights, c.License)
	}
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

// properties returns all that QUERY can name of an item, by lower-case name.
func properties(item *published.Item, p *Product) map[string]json.RawMessage {
	all := map[string]any{"id": item.ID, "collection": p.DataSet.Collection, "pds3:product_id": p.ID, "pds3:data_set_id": p.DataSet.ID}
	if !p.Start.IsZero() {
		all["pds3:start_time"], all["pds3:stop_time"] = p.Start, p.Stop
	}
	encoded := make(map[string]json.RawMessage, len(all)+len(item.Properties))
	for _, fields := range []map[string]any{all, item.Properties} {
		for name, value := range fields {
			if parts := joined(fields, name); parts != nil {
				value = append(parts, value.(string))
			}
			if text, err := json.Marshal(value); err == nil {
				encoded[strings.ToLower(name)] = text
			}
		}
	}
	return encoded
}
