package index

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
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
	TimeSource           string    `json:",omitempty"` // what stands in for a time of observation, if anything does
	Opens                time.Time `json:",omitzero"`  // the end of the proprietary period, or of the last one
	Deprecated           int       `json:",omitempty"` // how many of the products are earlier versions
}

// include widens the description of a data set to hold another. Its times are its collection's.
func (d *Description) include(other Description) {
	if d.Words == nil {
		d.Words = map[filter.Topic][]string{}
	}
	for topic, list := range other.Words {
		for _, word := range list {
			i, known := slices.BinarySearchFunc(d.Words[topic], word, compareFolded)
			if !known {
				d.Words[topic] = slices.Insert(d.Words[topic], i, word)
			}
		}
	}
	d.Wavelength, d.Altitude = widen(d.Wavelength, other.Wavelength), widen(d.Altitude, other.Altitude)
	d.TimeSource = cmp.Or(d.TimeSource, other.TimeSource)
	d.Opens = field.Later(d.Opens, other.Opens)
	d.Deprecated += other.Deprecated
}

func compareFolded(a, b string) int { return strings.Compare(filter.Fold(a), filter.Fold(b)) }

// A Product is an item, as far as a list of results shows it.
type Product struct {
	Description
	DataSet   *DataSet     `json:"-"`
	Footprint orb.Geometry `json:"-"`
	ID        string       // the PDS3 id
	Item      string       // the item's id
	Path      string       // the item's file, from the catalogue's folder
	Thumbnail string       // the href of its postcard
	Files     []File       // in the order of their keys

	Links  []string `json:",omitempty"` // the hrefs of those that lead out of the tree
	Groups []string `json:",omitempty"` // those to which it is open before its proprietary period ends
}

// A File is an asset of a product.
type File struct {
	Key, Href      string
	Type, Checksum string   `json:",omitempty"` // The checksum is a multihash.
	Roles          []string `json:",omitempty"`
	Size           int64    // -1 if unknown

	Opens time.Time `json:",omitzero"` // for an image that also shows a closed product
}

// FullID names the product and no other.
func (p *Product) FullID() string { return p.DataSet.Collection + "/" + p.Item }

// A DataSet is a collection, with a summary of its products.
type DataSet struct {
	Description
	ID, Collection, Name, Path string
	Hosts, Producers           []string
	Licence                    string                  // its licensors, else the URL or the name of its licence
	Remote                     string                  // the URL of the folder that holds all its data, if there is one
	First, Count               int                     // its products are numbered from First
	Kinds                      map[string]filter.Kinds // of each column that its products have
}

func (d *DataSet) include(s *segment) {
	if s.Count == 0 {
		return
	}
	d.Description.include(s.Summary)
	if d.Count == 0 {
		d.Remote = s.Remote
	}
	d.Remote = commonFolder(d.Remote, s.Remote)
	d.Count += s.Count
	for name, kinds := range s.Kinds {
		d.Kinds[name] |= kinds
	}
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

func newProduct(item *published.Item, d *DataSet) (*Product, terms) {
	fields := item.Properties
	p := &Product{
		DataSet:   d,
		Footprint: item.Geometry,
		ID:        cmp.Or(fields.String(field.ProductID), item.ID),
		Item:      item.ID,
		Path:      item.Path,
		Thumbnail: published.Asset(item.Assets, "thumbnail").Href,
		Files:     newFiles(item.Assets),
		Links:     published.OutwardHrefs(item.Links),
	}
	var found terms
	p.Words, found = words(fields)
	found.addIDs(p)
	if field.HasStandInTime(fields) {
		p.TimeSource = fields.String(field.TimeSource)
	}
	p.Start, p.Stop, _ = item.Interval()
	p.Published, _ = fields.Time(field.Created)
	p.Wavelength = span(fields, field.MinimumWavelength, field.MaximumWavelength, field.CenterFilterWavelength)
	p.Altitude = span(fields, field.SpacecraftAltitude)
	if fields[field.Deprecated] == true {
		p.Deprecated = 1
	}
	if opens, _ := field.OpensAt(fields); opens.After(time.Time{}) {
		p.Opens, p.Groups = opens, fields.Strings(field.ProprietaryGroups)
	}
	return p, found
}

func newFiles(assets map[string]stac.Asset) (files []File) {
	for _, key := range published.AssetKeys(assets) {
		a := assets[key]
		f := File{Key: key, Href: a.Href, Type: a.Type, Roles: a.Roles, Size: -1}
		f.Opens, _ = field.OpensAt(a.Extra)
		f.Checksum = a.Extra.String(field.FileChecksum)
		if size, known := a.Extra[field.FileSize].(float64); known {
			f.Size = int64(size)
		}
		files = append(files, f)
	}
	return files
}

func newDataSet(c *published.Collection) *DataSet {
	d := &DataSet{Collection: c.ID, Path: c.Path, ID: cmp.Or(c.Extra.String(field.DataSetID), c.ID)}
	d.Name = cmp.Or(c.Title, d.ID)
	d.Words, d.Kinds = map[filter.Topic][]string{}, map[string]filter.Kinds{}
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
// are on different hosts or are not both URLs.
func commonFolder(a, b string) string {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] && a[n] != '?' && a[n] != '#' {
		n++
	}
	folder := a[:strings.LastIndexByte(a[:n], '/')+1]
	if !href.IsRemote(folder) || strings.Count(folder, "/") < 3 {
		return ""
	}
	return folder
}
