package site

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func TestANestedCollectionIsReachedFromItsParent(t *testing.T) {
	dir := t.TempDir()
	tree := func(name, kind, id, rel, ref string) {
		testtree.Write(t, filepath.Join(dir, name), fmt.Sprintf(`{"type": %q, "id": %q, "links": [{"rel": %q, "href": %q}]}`, kind, id, rel, ref))
	}
	tree("catalog.json", "Catalog", "top", "child", "outer.json")
	tree("outer.json", "Collection", "outer", "child", "inner.json")
	tree("inner.json", "Collection", "inner", "item", "item.json")
	tree("item.json", "Feature", "item", "parent", "inner.json")
	if result := build(t, dir); result.Products != 1 {
		t.Errorf("got %+v", result)
	}
	followLinks(t, dir)
	outer := read(t, dir, "site/collections/outer-*/index.html")
	if !strings.Contains(outer, ">inner</a></h3>") || strings.Contains(outer, "no products yet") {
		t.Errorf("the outer page is\n%s", outer)
	}
	if product := read(t, dir, "site/products/*/item-*.html"); !strings.Contains(product, ">outer</a>") {
		t.Errorf("the trail lacks the outer collection:\n%s", product)
	}
}
