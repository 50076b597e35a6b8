package crawl

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// rootNames are the files that a folder starts from, by preference.
var rootNames = []string{"catalog.json", "collection.json"}

// A start is where a walk begins.
type start struct {
	root  *document  // nil for a folder that has no root file
	loose []location // the STAC files of such a folder, catalogues first
	whole bool       // every STAC file in the folder should be reached

	revision string // of a folder, before anything in it was read
}

func (c *crawler) open(target string) (start, error) {
	if u, err := url.Parse(target); err == nil && (u.Scheme == "http" || u.Scheme == "https") {
		return c.openWeb(u)
	}
	info, err := os.Stat(target)
	if err != nil {
		return start{}, fmt.Errorf("cannot read %s: %w", target, bare(err))
	}
	dir, name := target, ""
	if !info.IsDir() {
		dir, name = filepath.Split(target)
	}
	dir, err = filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return start{}, err
	}
	const separator = string(filepath.Separator)
	c.space.base = location(strings.TrimSuffix(dir, separator) + separator)
	revision, isSettled := published.Revision(dir)
	c.isUnsettled = !isSettled
	if name == "" {
		i := slices.IndexFunc(rootNames, func(name string) bool { return isFile(filepath.Join(dir, name)) })
		if i < 0 {
			return c.openLoose(target, revision)
		}
		name = rootNames[i]
	}
	root := c.read(c.space.base + location(name))
	if root.isAbsent() {
		return start{}, fmt.Errorf("cannot read %s: %w", target, root.err)
	}
	self, err := url.Parse(firstLink(root.body, "self"))
	if err == nil && self.Host != "" && path.Base(self.Path) == name {
		c.space.published = self
	}
	isTree := kindOf(root.body) == catalog || kindOf(root.body) == collection
	isRoot := slices.Contains(rootNames, name) && firstLink(root.body, "parent") == ""
	return start{root: root, whole: isTree && (info.IsDir() || isRoot), revision: revision}, nil
}

func (c *crawler) openWeb(u *url.URL) (start, error) {
	u.Fragment = ""
	enter := func(u *url.URL) {
		c.space.base = location(u.ResolveReference(&url.URL{Path: "./"}).String())
		c.space.hosts = append(c.space.hosts, u.ResolveReference(&url.URL{Path: "/"}).String())
	}
	enter(u)
	root := c.read(location(u.String()))
	for _, name := range rootNames { // the URL may be a folder's
		if root.err != nil && path.Ext(u.Path) != ".json" && c.ctx.Err() == nil {
			if inside := c.read(location(u.JoinPath(name).String())); !inside.isAbsent() {
				root = inside
			}
		}
	}
	if root.isAbsent() {
		return start{}, fmt.Errorf("cannot read %s: %w", u.Redacted(), root.err)
	}
	if final, err := url.Parse(string(root.at)); err == nil {
		enter(final)
	}
	return start{root: root}, nil
}

func (c *crawler) openLoose(target, revision string) (start, error) {
	var trees, items []location
	c.eachJSONFile(func(at location) {
		if kind, isSTAC := peek(at); isSTAC && (kind == catalog || kind == collection) {
			trees = append(trees, at)
		} else if isSTAC {
			items = append(items, at)
		}
	}, func(location, error) {}) // orphans reports the folders that cannot be read
	if len(trees)+len(items) == 0 {
		empty := fmt.Errorf("%s holds no catalog.json, collection.json or other STAC file", target)
		return start{}, cmp.Or(c.ctx.Err(), empty)
	}
	depth := func(at location) int { return strings.Count(string(at), string(filepath.Separator)) }
	slices.SortStableFunc(trees, func(a, b location) int { return depth(a) - depth(b) })
	return start{loose: append(trees, items...), whole: true, revision: revision}, nil
}

// orphans reports the STAC files in the folder that nothing leads to.
func (c *crawler) orphans() {
	c.eachJSONFile(func(at location) {
		if c.visited[c.key(at)] || c.mentioned[c.key(at)] {
			return
		}
		if kind, isSTAC := peek(at); isSTAC {
			c.report(diag.Warnf("file-unlinked", c.space.name(at), 0,
				"nothing links to this %s", cmp.Or(nouns[kind], "STAC file")).
				WithHint("list it in a catalogue, or remove it"))
		}
	}, func(folder location, err error) {
		c.report(diag.Warnf("file-unlinked", c.space.name(folder), 0,
			"the folder could not be searched for files that nothing links to: %v", err))
	})
}

// eachJSONFile visits the JSON files under the start, but for hidden ones and
// the pages of the site command. It calls fail for a folder that cannot be read.
func (c *crawler) eachJSONFile(visit func(location), fail func(location, error)) {
	base := string(c.space.base)
	filepath.WalkDir(base, func(name string, entry fs.DirEntry, err error) error {
		extension := strings.ToLower(filepath.Ext(name))
		isHidden := name != base && strings.HasPrefix(filepath.Base(name), ".")
		isSite := name == base+"site" && isFile(base+"index.html")
		switch {
		case c.ctx.Err() != nil:
			return fs.SkipAll
		case err != nil:
			fail(location(name), bare(err))
		case entry.IsDir() && (isHidden || isSite):
			return fs.SkipDir
		case !entry.IsDir() && !isHidden && (extension == ".json" || extension == ".geojson"):
			visit(location(name))
		}
		return nil
	})
}

// peek says whether a file is meant to be STAC, as a damaged one may be, and
// gives its type if it has one.
func peek(at location) (kind string, isSTAC bool) {
	text, err := published.ReadFile(string(at))
	if err != nil || !bytes.Contains(text, []byte(`"stac_version"`)) {
		return "", false
	}
	body, err := decode(text, "")
	if err != nil {
		startsAsObject := bytes.HasPrefix(bytes.TrimLeft(text, "\ufeff \t\r\n"), []byte("{"))
		return "", startsAsObject
	}
	return kindOf(body), body["stac_version"] != nil
}

// firstLink returns the href of a document's first link of a relation.
func firstLink(body map[string]any, rel string) string {
	for _, value := range jsonval.List(body["links"]) {
		if link := jsonval.Object(value); link["rel"] == rel && leadsToJSON(link) {
			return jsonval.Text(link["href"])
		}
	}
	return ""
}

// leadsToJSON sets aside links to another form of a document, such as a page.
func leadsToJSON(link map[string]any) bool {
	kind := jsonval.Text(link["type"])
	return !strings.Contains(kind, "html") || strings.HasSuffix(jsonval.Text(link["href"]), ".json")
}
