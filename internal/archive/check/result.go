package check

import (
	"fmt"

	"github.com/pds3stac/pds3stac/browse"
)

// A Result describes what was checked; its faults are findings.
type Result struct {
	Products   int
	Verified   int // files whose checksum matches
	BrowseCase int // 1 to 5; 0 when no product has a browse image
}

// The kinds of image that make up a browse case.
const (
	ownImage = 1 << iota
	severalImages
	overviews
)

var browseCases = [...]struct {
	has  int
	name string
}{
	{0, "no browse images"},
	{ownImage, "one image for each product"},
	{ownImage | severalImages, "several images for a product"},
	{overviews, "overviews of several products"},
	{ownImage | overviews, "one image for each product, and overviews"},
	{ownImage | severalImages | overviews, "several images for a product, and overviews"},
}

// Add makes r the result of two volumes taken as one.
func (r *Result) Add(other Result) {
	r.Products += other.Products
	r.Verified += other.Verified
	r.BrowseCase = caseWith(browseCases[r.BrowseCase].has | browseCases[other.BrowseCase].has)
}

func caseWith(kinds int) int {
	for n, c := range browseCases {
		if c.has == kinds {
			return n
		}
	}
	return 0
}

// kindsOf returns the kinds among one product's images. The files of one browse
// label are one image in several formats.
func kindsOf(images []browse.Image) (kinds int) {
	label := ""
	for _, image := range images {
		switch {
		case image.Usage == browse.Overview:
			kinds |= overviews
		case kinds&ownImage == 0:
			kinds, label = kinds|ownImage, image.Label
		case label == "" || image.Label != label:
			kinds |= severalImages
		}
	}
	return kinds
}

// DescribeCase names a browse case for a person.
func DescribeCase(n int) string {
	if n == 0 {
		return browseCases[0].name
	}
	return fmt.Sprintf("browse case %d (%s)", n, browseCases[n].name)
}
