package pdap

import (
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

var (
	//go:embed static/pdap.css
	formStyle string
	//go:embed static/samp.js
	sampScript string
)

// staticFiles are served from memory, so that a catalogue needs no site.
var staticFiles = map[string]string{
	StaticPath + "/style.css": sitefile.Style,
	StaticPath + "/icon.svg":  sitefile.Icon,
	StaticPath + "/pdap.css":  formStyle,
	StaticPath + "/samp.js":   sampScript,
	"/" + sitefile.ServedName: sitefile.Served,
}

// Static returns the handler of a style sheet, icon or script of the server's own, or nil.
func Static(path string) http.HandlerFunc {
	content, ok := staticFiles[path]
	if !ok {
		return nil
	}
	return func(w http.ResponseWriter, r *http.Request) { sendText(w, r, path, content) }
}

func sendText(w http.ResponseWriter, r *http.Request, name, content string) {
	w.Header().Set("Content-Type", mediatype.ContentType(name))
	w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256([]byte(content))))
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, name, time.Time{}, strings.NewReader(content))
}

// ServeHome answers with the site's home page, which gains links to the server's
// searches. A catalogue that has no site gets a page of just such links.
func (s *Service) ServeHome(writer http.ResponseWriter, r *http.Request) {
	if home := s.Files.Open(sitefile.Home); home != nil {
		defer home.Close()
		if !s.Files.Admit(writer, r, home) {
			return
		}
		page, err := io.ReadAll(home)
		if err != nil {
			http.Error(writer, "the server could not read its home page", http.StatusInternalServerError)
			return
		}
		sendText(writer, r, sitefile.Home, withLinks(string(page)))
		return
	}
	w := &response{ResponseWriter: writer}
	told := s.withIndex(w, r, func(x *index.Index) error {
		page := homePage{frame: s.newFrame(r), DataSets: len(x.DataSets)}
		page.Catalog, page.IsHome = x.Title, true
		for _, d := range x.DataSets {
			page.Products += d.Count - d.Deprecated
		}
		setHeaders(w, mediaTypes[query.HTML])
		page.Visitor.Mark(w.Header())
		return templates.ExecuteTemplate(w, "home", page)
	})
	if told != nil {
		http.Error(w, told.Error(), told.Status)
	}
}

type homePage struct {
	frame
	DataSets, Products int
}

// withLinks adds links to the bar of a page that the site wrote. A script of the
// site's adds its own, except in the pages of releases that had no place for them.
func withLinks(page string) string {
	const form = `href="pdap/metadata?RETURN_TYPE=HTML">PDAP form</a>`
	const api = `href="stac/api.html">STAC API</a>`
	const place, oldPlace = `</nav></div></header>`, `</div></header>`
	switch {
	case !strings.Contains(page, `<header class="bar">`):
		return page
	case strings.Contains(page, sitefile.ServedName):
		return strings.Replace(page, place, `<noscript><a `+form+` <a `+api+`</noscript>`+place, 1)
	}
	return strings.Replace(page, oldPlace, `<a class="button" `+form+oldPlace, 1)
}
