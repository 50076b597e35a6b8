// Package export rewrites a catalogue for other ecosystems: NDJSON,
// stac-geoparquet, EPN-TAP and the French open-data catalogue. Items are
// streamed in the order of their links, so a catalogue always gives the same bytes.
package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// Stdout, as the name of a file, is standard output.
const Stdout = "-"

// Options are common to all formats.
type Options struct {
	BaseURL  string    // where the catalogue is published; it overrides the self links
	Unplaced Unplaced  // for NDJSON
	AsOf     time.Time // at which proprietary periods are judged; the zero value stands for now
	Stdout   io.Writer
	Report   diag.Reporter
}

// An Exporter makes one export of one catalogue.
type Exporter struct {
	catalog    *published.Catalog
	options    Options
	base       *url.URL
	revision   string
	files      []File
	groupBytes int         // of a Parquet row group
	relative   atomic.Bool // some href could not be made absolute
	unplaced   atomic.Int64
	earlier    atomic.Int64 // the earlier versions that were left out
	exposed    sync.Map     // the ids of the collections that hold pictures of closed products
}

// A File is something that an export wrote.
type File struct {
	Name  string
	Rows  int
	About string // what sets it apart from the export's other files
}

func (f File) String() string {
	switch {
	case f.About == "":
		return fmt.Sprintf("%s (rows: %d)", f.Name, f.Rows)
	case f.Rows == 0:
		return fmt.Sprintf("%s (%s)", f.Name, report.Plain(f.About))
	}
	return fmt.Sprintf("%s (%s; rows: %d)", f.Name, report.Plain(f.About), f.Rows)
}

// Open reads the catalogue in dir down to its collections.
func Open(dir string, o Options) (*Exporter, error) {
	o.AsOf = cmp.Or(o.AsOf, time.Now())
	e := &Exporter{options: o, groupBytes: groupBytes}
	var err error
	if o.BaseURL != "" {
		e.base, err = url.Parse(strings.TrimSuffix(o.BaseURL, "/"+published.RootFile))
		if err != nil || !e.base.IsAbs() || e.base.Opaque != "" || e.base.RawQuery != "" || e.base.Fragment != "" {
			return nil, fmt.Errorf("the base URL %q is not the absolute URL of a folder, "+
				"such as https://example.org/stac/", o.BaseURL)
		}
	}
	e.catalog, err = published.Open(dir)
	if err != nil {
		return nil, err
	}
	e.revision, _ = published.Revision(e.catalog.Dir)
	return e, e.checkUnchanged()
}

// checkUnchanged keeps an export from mixing two states of the catalogue.
func (e *Exporter) checkUnchanged() error {
	if revision, settled := published.Revision(e.catalog.Dir); !settled || revision != e.revision {
		return fmt.Errorf("%s is being changed, or a change was left unfinished; "+
			"export it when that is done", e.catalog.Dir)
	}
	return nil
}

// Files returns what has been written.
func (e *Exporter) Files() []File { return e.files }

// Notes returns what the user of the written files has to know.
func (e *Exporter) Notes() (notes []string) {
	if e.relative.Load() {
		notes = append(notes, fmt.Sprintf("relative hrefs count from the catalogue's folder, %s; "+
			"--base-url and convert's --asset-base make them absolute", e.catalog.Dir))
	}
	if n := e.unplaced.Load(); n > 0 {
		fate := "pgstac takes no such item, so give --null-geometry empty or skip for it"
		switch e.options.Unplaced {
		case SkipUnplaced:
			fate = "they are left out"
		case EmptyUnplaced:
			fate = "each has an empty one instead"
		}
		notes = append(notes, fmt.Sprintf("items with a null geometry: %d; %s", n, fate))
	}
	return append(notes, e.omissions()...)
}

// eachItem is [published.Items] over all collections.
func eachItem[T any](ctx context.Context, e *Exporter,
	work func(*published.Collection, *published.Item) (T, error), collect func(T) error) error {
	for _, collection := range e.catalog.Collections {
		workOn := func(item *published.Item) (T, error) { return work(collection, item) }
		if err := published.Items(ctx, e.catalog, collection, workOn, collect); err != nil {
			return err
		}
	}
	return nil
}

// providerWith returns the name of the last provider that has a role, since STAC
// lists them in the order of the data's history.
func providerWith(role string, c *published.Collection) string {
	if names := published.Providers(c.Providers, role); names != nil {
		return names[len(names)-1]
	}
	return ""
}

// boxOf returns west, south, east and north of an item's footprint.
func boxOf(item *published.Item) (box [4]float64, ok bool) {
	sides := item.BBox
	if len(sides) != 4 && len(sides) != 6 {
		sides = geo.BBox(item.Geometry)
	}
	if sides == nil {
		return box, false
	}
	upper := sides[len(sides)/2:]
	return [4]float64{sides[0], sides[1], upper[0], upper[1]}, true
}

// slug keeps the ASCII letters and digits of a name, in lower case, with separator between their runs.
func slug(name, separator string) string {
	return strings.Join(strings.FieldsFunc(unaccented(name), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	}), separator)
}

// unaccented gives text in lower case, without the accents of western European languages.
func unaccented(text string) string { return accents.Replace(strings.ToLower(text)) }

var accents = func() *strings.Replacer {
	// Each group is plain letters, a colon, and what they replace. The last drops combining accents.
	const groups = "a:àáâãäå ae:æ c:ç e:èéêë i:ìíîï n:ñ o:òóôõöø oe:œ ss:ß u:ùúûü y:ýÿ " +
		":\u0300\u0301\u0302\u0303\u0308\u030a\u0327"
	var pairs []string
	for group := range strings.FieldsSeq(groups) {
		plain, letters, _ := strings.Cut(group, ":")
		for _, letter := range letters {
			pairs = append(pairs, string(letter), plain)
		}
	}
	return strings.NewReplacer(pairs...)
}()
