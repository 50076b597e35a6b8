package stacout_test

import (
	"fmt"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
	"github.com/pds3stac/pds3stac/stacout"
)

// open returns a job for a volume, and a tree in "out" for it to run into.
func (a *archive) open(volume string) (*convert.Job, *stacout.Tree) {
	a.Helper()
	job, err := convert.New([]string{volume}, a.options)
	if err != nil {
		a.Fatal(err)
	}
	tree, err := stacout.Open(a.Context(), a.path("out"), stacout.Options{Root: job.Root()})
	if err != nil {
		a.Fatal(err)
	}
	a.Cleanup(func() { tree.Close() })
	return job, tree
}

// A linkAdder gives each item one more link on its way to a tree.
type linkAdder struct {
	*stacout.Tree
	link stac.Link
}

func (s linkAdder) Item(v *convert.Volume, item *stac.Item) error {
	item.Links = append(item.Links, s.link)
	return s.Tree.Item(v, item)
}

func TestOnlyTheItemsOwnParentLinkIsSet(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	a.options.Config = a.path("config.yaml")
	testtree.Write(t, a.options.Config, "tree: {group: directory}")
	job, tree := a.open(v)
	nested := map[string]any{"rel": "parent", "href": "https://example.org/theirs"}
	link := stac.Link{Rel: "related", Href: "https://example.org/", Extra: stac.Fields{"via": nested}}
	if _, err := job.Run(t.Context(), linkAdder{tree, link}, convert.Cache{Dir: tree.CacheDir()}); err != nil {
		t.Fatal(err)
	}
	if _, err := tree.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}

	item := a.items("out")["A"]
	links := map[string]stac.Link{}
	for _, l := range item.Links {
		links[l.Rel] = l
	}
	expect(t, "the nested link", fmt.Sprint(links["related"].Extra["via"]), fmt.Sprint(nested))
	parent, _ := published.Resolve(item.Path, links["parent"].Href)
	expect(t, "the parent", parent, "collections/tst-m-cam-3-rdr-v1.0/catalogs/data.json")
}

func TestATreeTakesNothingAfterCommitOrClose(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	job, tree := a.open(v)
	if _, err := job.Run(t.Context(), tree, convert.Cache{Dir: tree.CacheDir()}); err != nil {
		t.Fatal(err)
	}
	if _, err := tree.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	before := testtree.Files(t, a.path("out"))
	refusesAll := func(want string) {
		t.Helper()
		volume := &convert.Volume{Name: "V2", Dir: a.dir}
		result, err := tree.Commit(t.Context())
		expect(t, "result", result, stacout.Result{})
		for call, err := range map[string]error{
			"Commit":     err,
			"Item":       tree.Item(volume, &a.items("out")["A"].Item),
			"Collection": tree.Collection(volume, &stac.Collection{}),
			"Done":       tree.Done(volume),
		} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: error %v, want %q", call, err, want)
			}
		}
		expect(t, "files are as they were", maps.Equal(testtree.Files(t, a.path("out")), before), true)
	}
	refusesAll("Commit has been called already")
	expect(t, "Close", tree.Close(), nil)
	refusesAll("is closed")

	// A second Close must leave the files of the next run alone.
	a.open(v)
	expect(t, "a second Close", tree.Close(), nil)
	_, err := os.Stat(a.path("out/.pds3stac/tmp/spool"))
	expect(t, "the next run's spool", err, nil)
}
