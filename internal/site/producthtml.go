package site

import (
	"cmp"
	"html/template"
)

// product writes a product's page. Pictures lead; where there are none, the footprint does, or else the facts.
func (h *htmlText) product(v *productView) {
	h.include(v.Top())
	h.productHead(v)
	hasPictures, hasMaps := len(v.Pictures) > 0, len(v.Maps) > 0
	h.line(`<div class="split"><div>`)
	switch {
	case hasPictures:
		h.line(`<section id="browse"><h2>Browse products</h2>`)
		h.gallery(v.Pictures)
		h.line(`</section></div><div>`)
		h.observation(v)
	case hasMaps:
		h.footprint(v)
		h.line(`</div><div>`)
		h.observation(v)
	default:
		h.observation(v)
		h.line(`</div><div>`)
	}
	h.productFiles(v)
	h.line(`</div></div>`)
	if hasPictures && hasMaps {
		h.footprint(v)
	}
	if v.Lead != "" {
		h.add(`<section id="about"><h2>About this product</h2><div class="prose">`)
		h.include(v.Description)
		h.line(`</div></section>`)
	}
	if len(v.Other) > 0 {
		h.add(`<section><h2>Metadata</h2><dl class="facts columns">`)
		h.facts(v.Other)
		h.line(`</dl></section>`)
	}
	h.include(v.Bottom())
}

func (h *htmlText) productHead(v *productView) {
	h.line(`<header class="head"><h1>%s</h1>`, v.Title)
	if v.ID != "" {
		h.line(`<p class="id">%s</p>`, v.ID)
	}
	h.productNotices(v)
	if v.Lead == "" {
		h.add(`<div class="prose lead">`)
		h.include(v.Description)
		h.line(`</div>`)
	} else {
		h.line(`<p class="lead">%s <a href="#about">About this product</a></p>`, v.Lead)
	}
	h.line(`<nav class="neighbours" aria-label="Products of the collection">`)
	if v.Previous != "" {
		h.line(`<a class="button" rel="prev" href="%s">Previous</a>`, string(v.Previous))
	}
	h.line(`<a class="button" href="%s">Show in the list</a>`, string(v.List))
	if v.Next != "" {
		h.line(`<a class="button" rel="next" href="%s">Next</a>`, string(v.Next))
	}
	h.line(`</nav></header>`)
}

func (h *htmlText) productNotices(v *productView) {
	if v.Closure.Product != "" {
		h.line(`<p class="notice"><b>%s.</b> Its files are only for its team, and no image is shown.</p>`,
			v.Closure.Product)
	}
	if !v.IsEarlier {
		return
	}
	h.add(`<p class="notice"><b>Earlier version.</b> This product has been superseded.`)
	if v.Latest != "" {
		h.add(` <a href="%s">Go to the latest version</a>`, string(v.Latest))
	}
	h.line(`</p>`)
}

func (h *htmlText) observation(v *productView) {
	h.add(`<section><h2>Observation</h2><dl class="facts">`)
	h.facts(v.Headline)
	h.line(`</dl>`)
	if v.TimeNote != "" {
		h.line(`<p class="note">The archive gives no time of observation. The time shown is %s.</p>`, v.TimeNote)
	}
	if len(v.Pictures) == 0 {
		h.line(`<p class="note">%s.</p>`, cmp.Or(v.Closure.Pictures, "The archive has no browse image of this product"))
	}
	if len(v.Maps) == 0 {
		h.line(`<p class="note">This product has no footprint on a body.</p>`)
	}
	h.line(`</section>`)
}

func (h *htmlText) productFiles(v *productView) {
	h.line(`<section><h2>Downloads</h2>`)
	if len(v.Downloads) > 0 {
		h.files(v.Downloads)
	} else {
		h.line(`<p class="note">The catalogue names no file of this product.</p>`)
	}
	h.line(`<a class="button" href="%s">STAC JSON</a></section>`, string(v.STAC))
	if len(v.Related) > 0 {
		h.line(`<section><h2>Related</h2>`)
		h.files(v.Related)
		h.line(`</section>`)
	}
}

func (h *htmlText) footprint(v *productView) {
	heading := "Footprint"
	if v.Body != "" {
		heading += " on " + v.Body
	}
	h.line(`<section><h2>%s</h2>`, heading)
	h.line(`<div class="panel"><div class="place">`)
	h.maps(v.Maps)
	h.add(`<dl class="facts">`)
	h.facts(v.Place)
	h.line(`</dl></div>`)
	if v.WKT != "" {
		h.line(`<details><summary>Reference system as WKT</summary><code>%s</code></details>`, v.WKT)
	}
	h.line(`</div></section>`)
}

// html writes a list of products. Where none has a picture they are plain rows.
func (list cards) html() template.HTML {
	var h htmlText
	h.Grow(len(list) << 11)
	isPictured := list.isPictured()
	if isPictured {
		h.line(`<ul class="cards">`)
	} else {
		h.line(`<ul class="rows">`)
	}
	for _, c := range list {
		h.line(`<li id="%s">`, c.Anchor)
		if isPictured {
			h.postcard(c)
		}
		h.line(`<div class="text"><h3><a href="%s">%s</a></h3>`, string(c.URL), c.Text)
		if c.ID != "" {
			h.line(`<p class="id">%s</p>`, c.ID)
		}
		if c.Closure.Product != "" {
			h.line(`<p class="flag">%s</p>`, c.Closure.Product)
		}
		if c.IsEarlier {
			h.line(`<p class="flag">Earlier version</p>`)
		}
		h.line(`<p class="summary">%s</p>`, c.Summary)
		h.add(`<p class="meta"><span>%s</span> <span>%s</span></p></div>`, c.When, c.Where)
		if c.hasPopup() {
			h.add(`<template>`)
			h.gallery(c.Pictures)
			h.add(`</template>`)
		}
		h.line(`</li>`)
	}
	h.line(`</ul>`)
	return h.html()
}

// postcard writes a card's picture, and the way to its other pictures.
func (h *htmlText) postcard(c *card) {
	target, popup := string(c.URL), ""
	if c.hasSecondary() {
		target += "#browse"
	}
	if c.hasPopup() {
		popup = " popup"
	}
	switch {
	case c.postcard() != nil:
		h.add(`<a class="frame%s" href="%s" tabindex="-1">`, popup, target)
		h.image(c.postcard())
		h.line(`</a>`)
	case len(c.Pictures) > 0:
		h.add(`<a class="frame" href="%s">`, string(c.Pictures[0].URL))
		h.line(`<span class="blank file">Download the %s browse file</span></a>`, c.Pictures[0].Format)
	default:
		absence := cmp.Or(c.Closure.Pictures, "No browse image")
		h.line(`<span class="frame"><span class="blank">%s</span></span>`, absence)
	}
	if c.hasSecondary() {
		h.line(`<a class="more%s" href="%s">click to view secondary browse products</a>`, popup, target)
	}
}
