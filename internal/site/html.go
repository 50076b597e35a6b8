package site

import (
	"bytes"
	"html/template"
	"strings"
)

// An htmlText collects HTML. It writes whatever is repeated for every product, which
// takes a template four times as long. The other pages are templates.
type htmlText struct{ bytes.Buffer }

// add writes a pattern, with each %s replaced by the next text, escaped. A %s
// may stand between tags or in a quoted attribute, and a URL must be a [linker]'s.
func (h *htmlText) add(pattern string, texts ...string) {
	for _, text := range texts {
		before, after, _ := strings.Cut(pattern, "%s")
		h.WriteString(before)
		h.WriteString(template.HTMLEscapeString(text))
		pattern = after
	}
	h.WriteString(pattern)
}

// line is add, and ends the line.
func (h *htmlText) line(pattern string, texts ...string) {
	h.add(pattern, texts...)
	h.WriteByte('\n')
}

// include writes what is HTML already.
func (h *htmlText) include(html template.HTML) { h.WriteString(string(html)) }

func (h *htmlText) html() template.HTML { return template.HTML(h.String()) }

// forTemplates turns a method into a function that a template can call.
func forTemplates[T any](write func(*htmlText, T)) func(T) template.HTML {
	return func(value T) template.HTML {
		var h htmlText
		write(&h, value)
		return h.html()
	}
}

// facts writes the inside of a dl element.
func (h *htmlText) facts(list facts) {
	for _, f := range list {
		h.add(`<div><dt>%s</dt><dd>%s</dd></div>`, f.Name, f.Value)
	}
}

func (h *htmlText) files(files []download) {
	h.line(`<ul class="files">`)
	for _, file := range files {
		if file.URL == "" {
			h.add(`<li><b>%s</b>`, file.Text)
		} else {
			h.add(`<li><a href="%s">%s</a>`, string(file.URL), file.Text)
		}
		if file.Size == "" {
			h.line(` <span>%s</span></li>`, file.About)
		} else {
			h.line(` <span>%s · %s</span></li>`, file.About, file.Size)
		}
	}
	h.add(`</ul>`)
}

// image leaves an image on another server as a placeholder, until the script is allowed to load it.
func (h *htmlText) image(p *picture) {
	if p.Host == "" {
		h.add(`<img src="%s" alt="%s" loading="lazy">`, string(p.URL), p.Alt)
	} else {
		h.add(`<span class="blank" data-image="%s" data-alt="%s">Image on %s</span>`, string(p.URL), p.Alt, p.Host)
	}
}

func (h *htmlText) gallery(pictures []picture) {
	h.line(`<div class="gallery">`)
	for _, p := range pictures {
		if p.Showable {
			h.add(`<figure><a class="frame enlarge" href="%s">`, string(p.URL))
			h.image(&p)
		} else {
			h.add(`<figure><a class="frame" href="%s">`, string(p.URL))
			h.add(`<span class="blank file">Download the %s file</span>`, p.Format)
		}
		h.line(`</a><figcaption><b>%s</b> <span>%s</span></figcaption></figure>`, p.Title, p.Usage)
	}
	h.add(`</div>`)
}

// maps gives each map what the scripts need: its window, its search, and the picture under it.
func (h *htmlText) maps(maps []mapView) {
	for _, v := range maps {
		h.add(`<figure class="%s" data-window="%s">`, v.Kind, windowText(v.Window))
		h.include(v.SVG)
		if v.Base != nil {
			h.add(`<span class="base" aria-hidden="true">`)
			h.image(v.Base)
			h.add(`</span>`)
		}
		h.line(`<figcaption>%s <a href="%s">Search here</a></figcaption></figure>`, v.Caption, string(v.Search))
	}
}
