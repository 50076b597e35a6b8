package check

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/pds3"
)

// A scheme holds a volume's browse labels to ESA's note SOP-RSSD-TN-044, where
// a conversion can do without. It is safe for concurrent use.
type scheme struct {
	kinds     atomic.Int64 // of the images of all products
	overviews sync.Map     // the labels of the overviews that some product has
	sourced   atomic.Bool  // some browse label has SOURCE_PRODUCT_ID
	ranked    atomic.Bool  // or BROWSE_USAGE_ID

	mu       sync.Mutex
	suspects []suspect
}

// A suspect is the label of an overview that is not SECONDARY.
type suspect struct {
	label, usage string
	line         int
}

// note takes in the images of one product.
func (s *scheme) note(images []browse.Image) {
	s.kinds.Or(int64(kindsOf(images)))
	for _, image := range images {
		if image.Usage == browse.Overview {
			s.overviews.Store(image.Label, true)
		}
	}
}

func (s *scheme) checkLabel(product volume.BrowseProduct) (findings []diag.Finding) {
	label := product.Label
	usage, source := anywhere(&label.Object, "BROWSE_USAGE_ID"), anywhere(&label.Object, "SOURCE_PRODUCT_ID")
	declared := strings.ToUpper(usage.Text())
	if !usage.Null() {
		s.ranked.Store(true)
	}
	if !source.Null() && product.InFolder {
		s.sourced.Store(true)
	}
	if source.Null() && (declared == "PRIMARY" || declared == "SECONDARY") {
		findings = append(findings, diag.Warnf("browse-source-absent", label.File, usage.Line,
			"the label is %s, but has no SOURCE_PRODUCT_ID to say of which product", declared).
			WithHint("name the data product that the image shows"))
	}
	if product.Shared && declared != "SECONDARY" {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.suspects = append(s.suspects, suspect{label.File, strings.Clone(declared), cmp.Or(usage.Line, source.Line)})
	}
	return findings
}

// checkOverviews is called once the images of all products have been noted.
func (s *scheme) checkOverviews(report diag.Reporter) {
	if s.kinds.Load()&ownImage == 0 {
		return
	}
	slices.SortFunc(s.suspects, func(a, b suspect) int { return strings.Compare(a.label, b.label) })
	for _, found := range s.suspects {
		if _, isOverview := s.overviews.Load(found.label); isOverview {
			report(diag.Warnf("browse-overview-usage", found.label, found.line,
				"BROWSE_USAGE_ID is %s, but an overview must be SECONDARY where products have images of their own",
				cmp.Or(found.usage, "N/A")).WithHint("make it SECONDARY, in the label and in the browse index"))
		}
	}
}

// checkIndex is called once all labels have been checked. Other archives name sources
// too, so those alone add nothing to the warning that INDEX itself is missing.
func (s *scheme) checkIndex(v *volume.Volume, images *browse.Set, report diag.Reporter) {
	needsIndex := s.ranked.Load() || s.sourced.Load() && inRoot(v, "INDEX")
	if needsIndex && !images.Indexed() {
		report(diag.Warnf("browse-index-missing", "INDEX/BROWSE_INDEX.LBL", 0,
			"the volume has browse products, but no BROWSE_INDEX").WithHint("'pds3stac index' writes one"))
	}
}

// anywhere returns a keyword's first value that is not null, from the top level or else from an object.
func anywhere(o *pds3.Object, keyword string) pds3.Value {
	if value, _ := o.Get(keyword); !value.Null() {
		return value
	}
	for _, child := range o.Objects {
		if value := anywhere(child, keyword); !value.Null() {
			return value
		}
	}
	return pds3.Value{}
}
