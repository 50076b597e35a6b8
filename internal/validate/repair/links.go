package repair

import (
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
)

// eachReference visits the links and the assets.
func (m *mending) eachReference(visit func(object map[string]any, pointer func() string)) {
	for i, link := range jsonval.List(m.body["links"]) {
		visit(jsonval.Object(link), func() string { return jsonval.Pointer("links", i) })
	}
	assets := jsonval.Object(m.body["assets"])
	for _, key := range slices.Sorted(maps.Keys(assets)) {
		visit(jsonval.Object(assets[key]), func() string { return jsonval.Pointer("assets", key) })
	}
}

// hrefs encodes what must be encoded, and keeps each path leading to its file from the copy's place.
func (m *mending) hrefs() {
	isAnyUnencoded := m.had("href-encoding", "")
	m.eachReference(func(object map[string]any, pointer func() string) {
		if isAnyUnencoded && m.had("href-encoding", pointer()) {
			rel := jsonval.Text(object["rel"])
			isTemplate := rel != "" && !slices.Contains(treeRels, rel)
			m.replace("href-encoding", pointer()+"/href", encode(jsonval.Text(object["href"]), isTemplate))
		}
		if moved := m.fromCopy(jsonval.Text(object["href"])); moved != "" && object["rel"] != "self" {
			m.replace("href-base", pointer()+"/href", moved)
		}
	})
}

var treeRels = []string{"self", "root", "parent", "collection", "child", "item"}

// encode leaves alone what is encoded already. In a relative path, a backslash is Windows' separator.
func encode(ref string, isTemplate bool) string {
	if href.IsRelative(ref) {
		ref = strings.ReplaceAll(ref, `\`, "/")
	}
	if trimmed := strings.TrimSpace(ref); href.IsRemote(strings.ReplaceAll(trimmed, "%", "")) {
		ref = trimmed // as a browser would
	}
	var out strings.Builder
	for i, c := range ref {
		mustEncode := strings.ContainsRune(" \"<>\\^`|", c) || unicode.IsControl(c)
		switch c {
		case '{', '}':
			mustEncode = !isTemplate
		case '%':
			_, err := url.PathUnescape(ref[i:min(i+3, len(ref))])
			mustEncode = err != nil
		}
		if mustEncode {
			out.WriteString(href.Escape(string(c)))
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}

// fromCopy returns the href that the copy needs in the place of one to an existing file, or "" if it needs no other.
func (m *mending) fromCopy(ref string) string {
	if !href.IsRelative(ref) && !strings.HasPrefix(ref, "/") && !strings.HasPrefix(ref, "file:") {
		return ""
	}
	target := m.Resolve(ref)
	end := strings.IndexAny(ref+"#", "?#")
	reached := target
	if href.IsRelative(ref) {
		reached = filepath.Join(m.copyOf(m.Place), "..", filepath.FromSlash(href.Unescape(ref[:end])))
	}
	if target == "" || reached == m.copyOf(target) || !exists(target) {
		return ""
	}
	return m.hrefTo(target) + ref[end:]
}

func exists(file string) bool {
	_, err := os.Stat(file)
	return err == nil
}

// copyOf returns where a file will be. One outside the catalogue stays where it is.
func (j *job) copyOf(place string) string {
	if name, isInside := j.nameOf(place); isInside {
		return filepath.Join(j.out, name)
	}
	return place
}

// hrefTo returns the href from this document's copy to a file or a URL.
func (m *mending) hrefTo(place string) string {
	if href.IsRemote(place) {
		return place
	}
	asURL := func(file string) string { return strings.TrimSuffix(href.Dir(m.copyOf(file)), "/") }
	return href.Between(asURL(m.Place), asURL(place))
}

// treeLinks points wrong root, parent and collection links at what the tree shows them to mean.
func (m *mending) treeLinks() {
	var parent string
	var owner crawl.Lister
	for _, lister := range m.Above {
		parent = lister.Place
		if lister.IsCollection {
			owner = lister
		}
	}
	named := jsonval.Text(m.body["collection"])
	if m.Noun != "item" || (named != "" && named != owner.ID) {
		owner = crawl.Lister{}
	}
	isLinked, isOwned := false, false
	for i, value := range jsonval.List(m.body["links"]) {
		link := jsonval.Object(value)
		rel, ref := jsonval.Text(link["rel"]), jsonval.Text(link["href"])
		isUpward := rel == "root" || rel == "parent" || rel == "collection"
		if !isUpward || strings.Contains(jsonval.Text(link["type"]), "html") {
			continue
		}
		pointer := jsonval.Pointer("links", i, "href")
		was := m.Resolve(jsonval.Text(jsonval.At(m.Body, pointer)))
		isWrong, right := ref == "" || m.had("link-", pointer) && filepath.IsAbs(was), parent
		switch rel {
		case "root":
			right = m.root()
			isWrong = isWrong || filepath.IsAbs(was) && filepath.IsAbs(right)
		case "collection":
			right = owner.Place
			isWrong = isWrong || named != "" && m.had("item-collection", "") && filepath.IsAbs(was)
			isLinked = true
			isOwned = isOwned || isWrong || sameFile(was, right)
		}
		if isWrong && right != "" && !sameFile(was, right) {
			m.replace("link", pointer, m.hrefTo(right))
		}
	}
	if owner.Place != "" && owner.ID != "" {
		m.join(owner, isLinked, isOwned)
	}
}

// join gives an item the link or the field that it lacks for the collection that lists it.
func (m *mending) join(owner crawl.Lister, isLinked, isOwned bool) {
	links, hasLinks := m.body["links"].([]any)
	if !isLinked && hasLinks {
		ref := m.hrefTo(owner.Place)
		m.body["links"] = append(links, map[string]any{"rel": "collection", "href": ref, "type": "application/json"})
		m.note("link", jsonval.Pointer("links", len(links)), "added a collection link to %s", show(ref))
		isOwned = true
	}
	if isOwned && m.body["collection"] == nil {
		m.body["collection"] = owner.ID
		m.note("link", "/collection", "added the id of the collection that lists it, %s", show(owner.ID))
	}
}

// root returns the root of the tree, or "" if the catalogue is part of one that cannot be found.
func (m *mending) root() string {
	top := m.Top
	_, isInside := m.nameOf(top.Root)
	switch {
	case href.IsRemote(top.Root), top.Root != "" && !isInside && exists(top.Root):
		return top.Root
	case top.Parent != "" && top.Parent != top.Place, m.Above == nil && m.Noun == "item":
		return ""
	}
	return top.Place
}

func sameFile(a, b string) bool {
	if a == b {
		return true
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// checksums makes a multihash of a bare MD5. No other common digest has its length, which is not so of SHA-256.
func (m *mending) checksums() {
	m.eachReference(func(object map[string]any, pointer func() string) {
		stated := jsonval.Text(object[field.FileChecksum])
		text := strings.ToLower(stated)
		sum, isMultihash := multihash.Parse(text)
		isKnown := isMultihash && sum.Hash() != nil
		if _, isMD5 := multihash.Parse(multihash.MD5Prefix + text); isMD5 && !isKnown {
			text, isKnown = multihash.MD5Prefix+text, true
		}
		if isKnown && text != stated {
			m.replace("checksum", pointer()+"/"+field.FileChecksum, text)
		}
	})
}
