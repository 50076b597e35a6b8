package site

import (
	"cmp"
	"html/template"
	"net/url"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// Names of files are slash paths from the catalogue's folder.
const (
	homePage = sitefile.Home
	siteDir  = sitefile.Dir
)

func productPage(item string) string { return sitefile.Product(item) }

func catalogPage(node *published.Node) string {
	if node.Path == published.RootFile {
		return homePage
	}
	return siteDir + "/catalogs/" + sitefile.Slug(sitefile.Title(&node.Catalog), node.Path) + ".html"
}

// A link is text, and where it leads. With no URL it is shown as text.
type link struct {
	Text string
	URL  template.URL
}

// A linker makes the URLs of one page, for the hrefs of one STAC file. Nothing
// else makes a template.URL.
type linker struct{ page, source string }

// to leads to a file, named from the catalogue's folder.
func (l linker) to(name string) template.URL {
	return template.URL(strings.TrimPrefix(href.Escape(href.Relative(l.page, name)), "./"))
}

// resolve leads where ref does. It returns "" unless ref is relative, or an
// http, https or ftp URL.
func (l linker) resolve(ref string) template.URL {
	if isPlainPath(ref) {
		return l.to(path.Join(path.Dir(l.source), ref))
	}
	u, err := url.Parse(ref)
	if err != nil {
		return ""
	}
	rest := template.URL((&url.URL{RawQuery: u.RawQuery, Fragment: u.Fragment}).String())
	switch {
	case href.IsRemote(ref):
		return template.URL(u.String())
	case u.Scheme != "", u.Host != "", u.Path == "", strings.HasPrefix(u.Path, "//"):
		return ""
	case path.IsAbs(u.Path):
		return template.URL(href.Escape(u.Path)) + rest
	}
	name, _ := published.Resolve(l.source, ref)
	return l.to(name) + rest
}

// isPlainPath reports whether ref is a relative path with nothing to parse, as nearly all are.
func isPlainPath(ref string) bool { return ref != "" && ref[0] != '/' && href.Escape(ref) == ref }

// fileName is what a page calls the file at an href.
func fileName(ref string) string { return cmp.Or(href.FileName(ref), shorten(ref, 80)) }
