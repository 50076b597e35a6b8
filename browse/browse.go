// Package browse finds the browse images of a PDS3 volume's products.
//
// It follows the five cases of ESA's Planetary Science Archive, which are told
// by SOURCE_PRODUCT_ID and BROWSE_USAGE_ID in BROWSE_INDEX or in the browse
// labels. Where a volume lacks that scheme, an image belongs to the product
// whose PRODUCT_ID its label shares, or else to the one it is named after.
package browse

import (
	"cmp"
	"context"
	"io/fs"
	"iter"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/bitset"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
)

// Usage is what an image is to a product.
type Usage string

// The usages.
const (
	Primary   Usage = "primary"   // the product's main image; it has one at most
	Secondary Usage = "secondary" // another image of that product alone
	Overview  Usage = "overview"  // an image of several products
)

// An Image is one browse file.
type Image struct {
	Path      string // from the volume's root
	Label     string // the path of its label, which is Path if attached; "" if it has none
	MediaType string
	Title     string
	Usage     Usage
	Postcard  bool // the one to show for the product
	OnDisk    bool
	Size      int64 // in bytes, if on disk

	// Width and Height are in pixels, and 0 if unknown. They come from the
	// label or, for a postcard alone, from the file.
	Width, Height int
}

// A Product is a data product whose images are wanted.
type Product struct {
	ID      string   // PRODUCT_ID
	DataSet string   // DATA_SET_ID
	Path    string   // of its label, from the volume's root
	Files   []string // its data files, likewise
}

// A Set holds the browse products of one volume.
type Set struct {
	*archive
	claims      claimStore
	matched     bitset.Set // by claim
	soleDataSet string     // if VOLDESC.CAT names just one
	indexed     bool
	sourcePaths bool // some SOURCE_PRODUCT_ID looks like a path
}

// Load reads a volume's browse index and browse labels on that many workers,
// or a fitting number if that is 0. Faults in the volume go to report, in a stable
// order, and are all warnings.
func Load(ctx context.Context, fsys fs.FS, rules Rules, workers int, report diag.Reporter) (*Set, error) {
	a, err := newArchive(fsys, rules, workers)
	if err != nil {
		return nil, err
	}
	s := &Set{archive: a}
	if err := s.load(ctx, report); err != nil {
		return nil, err
	}
	s.claims.seal()
	s.matched = bitset.New(s.claims.count)
	if s.claims.count > 0 {
		s.soleDataSet = a.soleDataSet()
	}
	return s, nil
}

// InFolder reports whether a file, given from the volume's root, lies in one of
// the folders that hold browse products.
func (s *Set) InFolder(name string) bool { return s.inFolders.Holds(name) }

// Indexed reports whether the volume has the label of a browse index, readable or not.
func (s *Set) Indexed() bool { return s.indexed }

// Finish reports each SOURCE_PRODUCT_ID that named none of the products given
// to [Set.For]. It is of use only once all of a volume's have been.
func (s *Set) Finish(report diag.Reporter) {
	var last diag.Finding
	for c := range s.unmatchedSources {
		f := diag.Warnf("browse-source-unknown", s.origin(&c), c.line,
			"SOURCE_PRODUCT_ID %s names no product%s on this volume", c.name, ofDataSets(c.dataSets)).
			WithHint("give the PRODUCT_ID or the file name of a data product")
		if f != last { // a label with several images makes a claim for each
			report(f)
		}
		last = f
	}
}

// WithUnknownSources returns the paths of the overviews that also show a product which
// was not given to [Set.For], such as one on another volume.
func (s *Set) WithUnknownSources() (paths []string) {
	for c := range s.unmatchedSources {
		if !c.shared {
			continue
		}
		if c.size == unmeasured {
			c.image, _ = s.measure(c.image)
		}
		paths = append(paths, c.image)
	}
	return paths
}

// unmatchedSources yields the claims by SOURCE_PRODUCT_ID that no product has taken.
func (s *Set) unmatchedSources(yield func(claim) bool) {
	for n := range s.claims.count {
		if s.matched.Has(uint32(n)) {
			continue
		}
		c := s.claims.get(n)
		if c.grounds == bySource && !yield(c) {
			return
		}
	}
}

// Labelled yields the images that a browse label or the index describes, those
// of one label in a row. Usage and Postcard, which depend on the product, are
// not set.
func (s *Set) Labelled() iter.Seq[Image] {
	return func(yield func(Image) bool) {
		for n := range s.claims.count {
			if c := s.claims.get(n); c.first && !yield(c.asImage()) {
				return
			}
		}
	}
}

func (c *claim) asImage() Image {
	return Image{
		Path: c.image, Label: c.label, MediaType: cmp.Or(mediaType(c.image), mediatype.Unknown), Title: c.title,
		OnDisk: c.size != absent, Size: max(c.size, 0), Width: c.width, Height: c.height,
	}
}

// origin returns the file in which a claim is made.
func (s *Set) origin(c *claim) string {
	if c.index > 0 {
		return s.tables[c.index-1]
	}
	return c.label
}
