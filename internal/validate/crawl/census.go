package crawl

import (
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A census counts the items that the walk has found below a node.
type census struct {
	items     int
	repeats   int  // links to items that another catalogue, here or elsewhere, listed first
	isPartial bool // some part of the tree was not read
}

// countItem counts an item that n lists, for n and all above it.
func (n *node) countItem(isFirst bool) {
	for ; n != nil; n = n.lister {
		if isFirst {
			n.below.items++
		} else {
			n.below.repeats++
		}
	}
}

func (n *node) doubtCensus() {
	for ; n != nil; n = n.lister {
		n.below.isPartial = true
	}
}

// miscount compares the number of items that a collection states with the number that it lists.
func (c *crawler) miscount(n *node, body map[string]any) (f diag.Finding) {
	stated, isStated := body[field.ItemCount].(float64)
	fits := float64(n.below.items) <= stated && stated <= float64(n.below.items+n.below.repeats)
	if !isStated || fits || n.below.isPartial || c.isUnsettled {
		return f
	}
	f = diag.Errorf("item-count", c.space.name(n.at), 0,
		"%s is %v, but the number of items listed is %d", field.ItemCount, stated, n.below.items)
	f.Pointer = jsonval.Pointer(field.ItemCount)
	return f
}
