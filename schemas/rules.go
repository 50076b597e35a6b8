package schemas

import (
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// maxDepth is how deep arrays and objects may nest.
const maxDepth = 64

// rules checks what the schemas cannot. A value of the wrong kind is passed
// over here, as the schemas have reported it.
func (c *check) rules() {
	fields, pointer := c.fields()
	c.times(fields, func() string { return pointer })
	c.links()
	c.providers(fields, pointer)
	c.targets()
	c.declarations()
	switch c.kind {
	case item:
		c.footprint()
	case collection:
		c.extent()
	}
	for key, value := range jsonval.Object(c.doc["assets"]) {
		c.asset(jsonval.Object(value), func() string { return jsonval.Pointer("assets", key) })
	}
}

// A place gives a JSON pointer, which is only worth building for a finding.
type place func() string

// fields returns the object that holds the document's metadata.
func (c *check) fields() (fields map[string]any, pointer string) {
	if c.kind == item {
		return jsonval.Object(c.doc["properties"]), "/properties"
	}
	return c.doc, ""
}

// plainJSON reports a value that JSON cannot hold, on which no other check
// could be trusted.
func (c *check) plainJSON() bool {
	pointer, problem := notJSON(c.doc, 1)
	if problem != "" {
		c.add(pointer, diag.Errorf("json-value", "", 0, "%s", problem))
	}
	return problem == ""
}

// notJSON returns the fault with the least pointer.
func notJSON(value any, depth int) (pointer, problem string) {
	switch v := value.(type) {
	case nil, bool, string:
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return "", "the number is not finite"
		}
	case []any:
		if depth > maxDepth {
			return "", tooDeep
		}
		for i, member := range v {
			if below, problem := notJSON(member, depth+1); problem != "" {
				return jsonval.Pointer(i) + below, problem
			}
		}
	case map[string]any:
		if depth > maxDepth {
			return "", tooDeep
		}
		for key, member := range v {
			below, found := notJSON(member, depth+1)
			if found == "" {
				continue
			}
			if at := jsonval.Pointer(key) + below; problem == "" || at < pointer {
				pointer, problem = at, found
			}
		}
	default:
		return "", "the value is not of a type that JSON decodes to"
	}
	return pointer, problem
}

const tooDeep = "arrays and objects nest more than 64 deep"

func (c *check) times(fields map[string]any, at place) {
	start, hasStart := jsonval.Time(fields["start_datetime"])
	end, hasEnd := jsonval.Time(fields["end_datetime"])
	if !hasStart || !hasEnd {
		return
	}
	if start.After(end) {
		c.add(at()+"/start_datetime", diag.Errorf("time-order", "", 0,
			"the start %s is after the end %s", fields["start_datetime"], fields["end_datetime"]))
	} else if t, ok := jsonval.Time(fields["datetime"]); ok && (t.Before(start) || t.After(end)) {
		c.add(at()+"/datetime", diag.Warnf("time-outside", "", 0,
			"datetime %s is not between start_datetime and end_datetime", fields["datetime"]))
	}
}

func (c *check) asset(asset map[string]any, at place) {
	c.times(asset, at)
	c.href(jsonval.Text(asset["href"]), false, at)
	c.checksum(asset, at)
	if !slices.Contains(jsonval.List(asset["roles"]), "thumbnail") {
		return
	}
	if kind := jsonval.Text(asset["type"]); kind != "" && !strings.HasPrefix(strings.ToLower(kind), "image/") {
		c.add(at()+"/type", diag.Errorf("thumbnail-type", "", 0, "a thumbnail must be an image, not %s", show(kind)))
	} else if href := jsonval.Text(asset["href"]); namesNoImage(href) {
		c.add(at()+"/href", diag.Errorf("thumbnail-type", "", 0, "a thumbnail must be an image, not %s", show(href)))
	}
}

// namesNoImage says whether a file's name shows that it holds text or tables.
func namesNoImage(href string) bool {
	if strings.Contains(href, "?") { // a service may draw any file
		return false
	}
	return slices.Contains(noImages, strings.ToLower(href[strings.LastIndexByte(href, '.')+1:]))
}

var noImages = strings.Fields("lbl lblx txt xml json geojson html htm pdf tab csv cat zip")

func (c *check) checksum(fields map[string]any, at place) {
	text, ok := fields["file:checksum"].(string)
	if !ok {
		return
	}
	if _, ok := multihash.Parse(text); !ok {
		c.add(at()+"/file:checksum", diag.Errorf("checksum-multihash", "", 0,
			"file:checksum %s is not a multihash", show(text)).
			WithHint("put d50110 before an MD5, and 1220 before a SHA-256"))
	}
}
