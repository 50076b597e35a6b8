package browse

import "strings"

// A claim says that an image may belong to a product, and on what grounds.
type claim struct {
	name     string // what the product is called, unless the grounds are byName
	dataSets string // one a line; "" for any
	label    string // the browse label
	image    string
	title    string

	grounds       grounds
	declared      declared
	shared        bool // the image has several source products
	first         bool // no earlier claim is about this image
	index         int  // from 1, the browse index that line is in; 0 for the label
	line          int
	size          int64 // or absent, or unmeasured
	width, height int
}

// Sizes that are not sizes.
const (
	absent     = -1
	unmeasured = -2
)

// grounds are ordered from the firmest.
type grounds uint8

const (
	bySource grounds = iota // SOURCE_PRODUCT_ID
	byID                    // a shared PRODUCT_ID
	byName                  // the file's name
)

// declared is a value of BROWSE_USAGE_ID.
type declared uint8

const (
	noColumn declared = iota // of an index that lacks the column
	notApplicable
	declaredPrimary
	declaredSecondary
	unknownUsage
)

func (d declared) String() string {
	return [...]string{"absent", "N/A", "PRIMARY", "SECONDARY", "an unknown value"}[d]
}

// allows reports whether the claim can be about a product of that data set.
func (c *claim) allows(dataSet string) bool {
	for one := range strings.SplitSeq(c.dataSets, "\n") {
		if one == "" || dataSet == "" || strings.EqualFold(one, dataSet) {
			return true
		}
	}
	return false
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
