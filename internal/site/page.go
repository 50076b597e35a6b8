package site

import (
	"bytes"
	"cmp"
	"embed"
	"html/template"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

//go:embed templates static
var embedded embed.FS

// templates are parsed without their indentation, which every page would repeat.
var templates = sync.OnceValue(func() *template.Template {
	all := template.New("").Funcs(template.FuncMap{"count": words.GroupedCount, "number": words.Grouped})
	indent := regexp.MustCompile(`\s*\n\s*`)
	names, _ := fs.Glob(embedded, "templates/*")
	for _, name := range names {
		text, _ := embedded.ReadFile(name)
		template.Must(all.Parse(indent.ReplaceAllString(string(text), "\n")))
	}
	return all
})

// writeStatic writes the files that are the same in every site.
func writeStatic(out *folder) error {
	files := map[string]string{
		siteDir + "/style.css": sitefile.Style,
		siteDir + "/icon.svg":  sitefile.Icon,
		sitefile.ServedName:    "// pds3stac serve answers for this file with links to PDAP and the STAC API.\n",
	}
	names, _ := fs.Glob(embedded, "static/*")
	for _, name := range names {
		data, _ := embedded.ReadFile(name)
		files[siteDir+"/"+path.Base(name)] = string(data)
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := out.write(name, []byte(files[name])); err != nil {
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
