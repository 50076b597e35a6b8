package site

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

//go:embed templates scripts
var embedded embed.FS

// templates are parsed without their indentation, which every page would repeat.
var templates = sync.OnceValue(func() *template.Template {
	all := template.New("").Funcs(template.FuncMap{
		"count": words.GroupedCount, "number": words.Grouped,
		"facts": forTemplates((*htmlText).facts), "files": forTemplates((*htmlText).files),
		"image": forTemplates((*htmlText).image), "maps": forTemplates((*htmlText).maps),
	})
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
		siteDir + "/site.js":   string(sitefile.Bundle(embedded, "start();")),
		sitefile.ServedName:    "// pds3stac serve answers for this file with links to PDAP and the STAC API.\n",
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := out.write(name, []byte(files[name])); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) render(page, kind string, data any) error {
	out := bytes.NewBuffer(make([]byte, 0, 16<<10))
	if err := templates().ExecuteTemplate(out, kind, data); err != nil {
		return err
	}
	return b.out.write(page, out.Bytes())
}
