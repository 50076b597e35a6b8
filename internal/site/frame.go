package site

import (
	"html/template"
	"strings"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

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
		Home:  link{sitefile.Title(&root.Catalog), l.to(homePage)},
		Site:  template.URL(strings.TrimSuffix(string(l.to(siteDir+"/_")), "_")),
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

// policy forbids inline script and style, and anything from another server but the images that the page names.
func (f *frame) policy() template.HTML {
	images := "'self' file:"
	if f.RemoteImages {
		images += " https: http:"
	}
	return template.HTML(`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ` +
		`script-src 'self' file:; style-src 'self' file:; img-src ` + images + `; ` +
		`base-uri 'none'; form-action 'none'">`)
}

// Top is a page up to its content.
func (f frame) Top() template.HTML {
	var h htmlText
	h.Grow(2 << 10)
	site, title := string(f.Site), f.Title
	if len(f.Trail) > 0 {
		title += " · " + f.Home.Text
	}
	h.line(`<html lang="en" data-site="%s">`, site)
	h.line(`<head><meta charset="utf-8">`)
	h.include(f.policy())
	h.line(`<meta name="viewport" content="width=device-width, initial-scale=1">`)
	h.line(`<title>%s</title>`, title)
	if f.Summary != "" {
		h.line(`<meta name="description" content="%s">`, f.Summary)
	}
	h.line(`<link rel="icon" href="%sicon.svg">`, site)
	h.line(`<link rel="stylesheet" href="%sstyle.css">`, site)
	for _, script := range []string{"site.js", "search.js", "served.js"} {
		h.line(`<script src="%s%s" defer></script>`, site, script)
	}
	h.line(`</head><body>`)
	h.line(`<a class="skip" href="#main">Skip to content</a>`)
	h.line(`<header class="bar"><div class="wrap"><a class="brand" href="%s">%s</a>`, string(f.Home.URL), f.Home.Text)
	h.line(`<a class="way" href="%ssearch.html">Search</a>`, site)
	h.line(`<nav class="ways" aria-label="Ways to search"></nav></div></header>`)
	h.line(`<main id="main" class="wrap">`)
	if len(f.Trail) > 0 {
		h.add(`<nav class="trail" aria-label="Breadcrumb"><ol>`)
		for _, step := range f.Trail {
			h.add(`<li><a href="%s">%s</a></li>`, string(step.URL), step.Text)
		}
		h.line(`</ol></nav>`)
	}
	if f.RemoteImages {
		h.line(`<p class="consent" hidden><span></span> <button type="button">Show the images</button></p>`)
	}
	return h.html()
}

// Bottom is a page after its content.
func (f frame) Bottom() template.HTML {
	var h htmlText
	h.line(`</main>`)
	h.line(`<footer class="wrap"><span>A STAC catalogue made with pds3stac</span>`)
	h.line(`<a href="%s">STAC JSON of this page</a></footer>`, string(f.STAC))
	h.line(`</body></html>`)
	return h.html()
}
