package search

import (
	"embed"
	"html/template"
	"io/fs"
	"regexp"
)

//go:embed scripts
var scripts embed.FS

//go:embed static/search.css
var style []byte

//go:embed static/page.html
var content string

// Content returns what the search page has within the site's frame.
func Content() template.HTML { return template.HTML(content) }

// writeStatic joins the scripts into one with a scope of its own, since a page
// on disk cannot import modules. They only declare things, until start is called.
func writeStatic(write func(name string, body []byte) error) error {
	if err := write("site/search.css", style); err != nil {
		return err
	}
	return write("site/search.js", bundle("start();"))
}

// commentLine matches the lines that are only for readers. Every page loads the script, so they are left out.
var commentLine = regexp.MustCompile(`(?m)^ *(//|/\*\*|\*).*\n`)

func bundle(ending string) []byte {
	joined := []byte("\"use strict\";\n(() => {\n")
	names, _ := fs.Glob(scripts, "scripts/*.js")
	for _, name := range names {
		text, _ := scripts.ReadFile(name)
		joined = append(joined, commentLine.ReplaceAll(text, nil)...)
	}
	return append(joined, ending+"\n})();\n"...)
}
