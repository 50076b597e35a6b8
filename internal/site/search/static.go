package search

import (
	"embed"
	"html/template"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

//go:embed scripts
var scripts embed.FS

//go:embed static/search.css
var style []byte

//go:embed static/page.html
var content string

// Content returns what the search page has within the site's frame.
func Content() template.HTML { return template.HTML(content) }

// writeStatic writes the style sheet and the script.
func writeStatic(write func(name string, body []byte) error) error {
	if err := write("site/search.css", style); err != nil {
		return err
	}
	return write("site/search.js", sitefile.Bundle(scripts, "start();"))
}
