package site

import (
	"bytes"
	"cmp"
	"embed"
	"html/template"
	"io/fs"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/words"
)

//go:embed templates static
var embedded embed.FS

// templates lose their indentation, which would be repeated on every page.
var templates = sync.OnceValue(func() *template.Template {
	all := template.New("").Funcs(template.FuncMap{"count": words.GroupedCount, "number": words.Grouped})
	indent := regexp.MustCompile(`\s*\n\s*`)
	for _, text := range embeddedFiles("templates") {
		template.Must(all.Parse(indent.ReplaceAllString(string(text), "\n")))
	}
	return all
})

func embeddedFiles(dir string) map[string][]byte {
	files := map[string][]byte{}
	names, _ := fs.Glob(embedded, dir+"/*")
	for _, name := range names {
		files[path.Base(name)], _ = embedded.ReadFile(name)
	}
	return files
}

func writeStatic(out *folder) error {
	for name, data := range embeddedFiles("static") {
		if err := out.write(siteDir+"/"+name, data); err != nil {
			return err
		}
	}
	return nil
}

// A crumb is a page above the current one.
type crumb struct{ title, page string }

// A frame is what every page has around its content.
type frame struct {
	Title, Summary string
	Home           link
	Trail          []link
	Site           template.URL // the folder of the style sheet and script, with its slash
	STAC           template.URL
	RemoteImages   bool // which the page loads only when asked
}

func (b *builder) frame(l linker, title string, trail []crumb) frame {
	root := b.catalog.Root
	f := frame{
		Title: title,
		Home:  link{cmp.Or(root.Title, root.ID), l.to(homePage)},
		Site:  template.URL(strings.TrimSuffix(string(l.to(siteDir+"/*")), "%2A")),
		STAC:  l.to(l.source),
	}
	for _, c := range trail {
		f.Trail = append(f.Trail, link{c.title, l.to(c.page)})
	}
	return f
}

// shows notes that the page holds these pictures.
func (f *frame) shows(pictures ...picture) {
	for _, p := range pictures {
		f.RemoteImages = f.RemoteImages || p.Host != ""
	}
}

func (b *builder) render(page, kind string, data any) error {
	out := bytes.NewBuffer(make([]byte, 0, 12<<10))
	if err := templates().ExecuteTemplate(out, kind, data); err != nil {
		return err
	}
	return b.out.write(page, out.Bytes())
}
