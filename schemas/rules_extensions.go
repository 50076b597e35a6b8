package schemas

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
)

// declarations checks stac_extensions against the fields in use.
func (c *check) declarations() {
	for i, value := range jsonval.List(c.doc["stac_extensions"]) {
		if url, ok := value.(string); ok && !hasScheme(url) {
			c.add(jsonval.Pointer("stac_extensions", i),
				diag.Errorf("extension-url", "", 0,
					"an extension is declared by the URL of its schema, not as %s", show(url)))
		}
	}
	firstUse := map[string]string{}
	scan := func(value any, at place) {
		for name := range jsonval.Object(value) {
			extension := field.ExtensionOf(name)
			if extension == "" || c.plan.declares[extension] {
				continue
			}
			pointer := at() + jsonval.Pointer(name)
			if first := firstUse[extension]; first == "" || pointer < first {
				firstUse[extension] = pointer
			}
		}
	}
	fields, pointer := c.fields()
	scan(fields, func() string { return pointer })
	scan(c.doc["summaries"], func() string { return "/summaries" })
	for _, group := range []string{"assets", "item_assets"} {
		for key, asset := range jsonval.Object(c.doc[group]) {
			scan(asset, func() string { return jsonval.Pointer(group, key) })
		}
	}
	for i, link := range jsonval.List(c.doc["links"]) {
		scan(link, func() string { return jsonval.Pointer("links", i) })
	}
	for extension, pointer := range firstUse {
		c.add(pointer, diag.Warnf("extension-undeclared", "", 0,
			"%s is used, but stac_extensions does not declare the %s extension", subject(pointer), extension))
	}
}

// targets checks that a document about a body names it, and that its
// coordinate systems are that body's.
func (c *check) targets() {
	fields, pointer := c.fields()
	summaries := jsonval.Object(c.doc["summaries"])
	named := fields[field.Targets]
	if named == nil {
		named = summaries[field.Targets]
	}
	if named == nil {
		c.unnamedTarget(fields, pointer)
		return
	}
	c.crsBody(fields, named, func() string { return pointer })
	for i, code := range jsonval.List(summaries["proj:code"]) {
		at := func() string { return jsonval.Pointer("summaries", "proj:code", i) }
		c.crsOfTargets("proj:code", code, summaries[field.Targets], at)
	}
	for key, value := range jsonval.Object(c.doc["assets"]) {
		asset, targets := jsonval.Object(value), named
		if own := asset[field.Targets]; own != nil {
			targets = own
		}
		c.crsBody(asset, targets, func() string { return jsonval.Pointer("assets", key) })
	}
}

// unnamedTarget reports a document without targets that shows a sign of being about a body.
func (c *check) unnamedTarget(fields map[string]any, pointer string) {
	body, key := c.bodyOfCRS(fields)
	names := jsonval.Texts(fields[field.TargetName])
	var sign string
	switch {
	case body != "" && body != earth:
		sign = key + " is a system of " + body
	case fields[field.TargetClass] != nil:
		sign = "ssys:target_class is given"
	case len(names) > 0 && c.bodies.Lookup(names[0], "").NAIF != 0:
		sign = field.TargetName + " is " + show(names[0])
	case c.kind == item && c.plan.declares["ssys"] && fields["ssys:local_time"] == nil:
		sign = "the ssys extension is declared"
	}
	if sign != "" {
		c.add(pointer, diag.Warnf("target-missing", "", 0, "%s, but there is no ssys:targets", sign).
			WithHint("name the body; without it, map clients draw the Earth"))
	}
}

const earth = "Earth"

func (c *check) crsBody(fields map[string]any, named any, at place) {
	for _, key := range crsFields {
		c.crsOfTargets(key, fields[key], named, func() string { return at() + "/" + key })
	}
}

func (c *check) crsOfTargets(key string, crs, named any, at place) {
	body := c.crsOwner(key, crs)
	if body == "" {
		return
	}
	mayBeBody := func(target string) bool {
		found := c.bodies.Lookup(target, "")
		isUnknown := found.NAIF == 0 && found.Class == "" // it may be the provider's own name for the body
		return found.Name == body || isUnknown
	}
	if targets := jsonval.Texts(named); len(targets) > 0 && !slices.ContainsFunc(targets, mayBeBody) {
		c.add(at(), diag.Errorf("crs-body", "", 0,
			"%s is a system of %s, but ssys:targets is %s", key, body, show(strings.Join(targets, ", "))))
	}
}

var crsFields = []string{"proj:code", "proj:wkt2", "proj:epsg"}

// bodyOfCRS returns the first body that the fields' systems belong to, and the field that says so.
func (c *check) bodyOfCRS(fields map[string]any) (body, key string) {
	for _, key := range crsFields {
		if body := c.crsOwner(key, fields[key]); body != "" {
			return body, key
		}
	}
	return "", ""
}

// crsOwner returns the name of the body that a field's system belongs to, or "".
func (c *check) crsOwner(key string, value any) string {
	code := jsonval.Text(value)
	switch {
	case value == nil:
		return ""
	case key == "proj:epsg", strings.HasPrefix(code, "EPSG:"), code == "OGC:CRS84":
		return earth
	case key == "proj:wkt2":
		_, id, ok := strings.Cut(code, `ID["IAU",`)
		if !ok {
			return c.datumOwner(code)
		}
		number, _, _ := strings.Cut(id, ",")
		code = "IAU:" + strings.TrimSpace(number)
	}
	body, _ := bodies.ByCode(code)
	return body.Name
}

// datumOwner reads datum names such as "Mars (2015) - Sphere" and "D_Moon_2000".
func (c *check) datumOwner(wkt string) string {
	if strings.Contains(wkt, `"WGS 84"`) {
		return earth
	}
	_, name, _ := strings.Cut(wkt, `DATUM["`)
	if end := strings.IndexAny(name, `("`); end >= 0 {
		name = strings.TrimRight(strings.TrimPrefix(name[:end], "D_"), " _0123456789")
	}
	// Only the planets and the Moon count. Small bodies share their names with too much else.
	const moon = 301
	if body := c.bodies.Lookup(name, ""); body.NAIF != 0 && (body.Class == "planet" || body.NAIF == moon) {
		return body.Name
	}
	return ""
}
