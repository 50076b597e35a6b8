package schemas

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// maxPlans bounds the cache against a catalogue whose every item declares
// something else.
const maxPlans = 512

// A plan is what applies to all documents of one type and version that
// declare the same extensions.
type plan struct {
	library  *library
	declares map[string]bool // every step in the paths of the extensions' URLs, such as "ssys"
	parts    []part
	advisory []part         // for a collection's top level, which published schemas often overlook
	screen   *screen        // all the parts in one walk
	findings []diag.Finding // those that follow from the declarations alone
}

// A part is one schema, and how to report a fault against it.
type part struct {
	schema *jsonschema.Schema
	report func(message string) diag.Finding
}

func (p part) finding(f fault) diag.Finding {
	finding := p.report(f.message)
	finding.Rule = f.rule()
	return finding
}

// planFor returns nil, with a finding, for a document that is not STAC.
func (v *Validator) planFor(c *check) *plan {
	version, hasVersion := c.doc["stac_version"].(string)
	if nouns[c.kind] == "" {
		c.add("/type", diag.Errorf("schema", "", 0, `type must be "Feature", "Collection" or "Catalog"`))
		return nil
	}
	if !hasVersion {
		version = "1.1.0" // whose schema reports that, and the other faults too
	}
	extensions := jsonval.List(c.doc["stac_extensions"])
	key := append(make([]byte, 0, 1024), c.kind+version...)
	for _, extension := range extensions {
		key = append(key, 0)
		key = append(key, jsonval.Text(extension)...)
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	p := v.plans[string(key)]
	if p == nil {
		if len(v.plans) >= maxPlans {
			clear(v.plans)
		}
		p = v.newPlan(c.kind, version, extensions)
		v.plans[string(key)] = p
	}
	return p
}

func (v *Validator) newPlan(kind, version string, extensions []any) *plan {
	p := &plan{library: v.library, declares: map[string]bool{}}
	core := fmt.Sprintf("https://schemas.stacspec.org/v%s/%s-spec/json-schema/%[2]s.json", version, nouns[kind])
	found := p.include(core, kind, "/stac_version", "STAC "+version)
	if !found && !isKnownRelease(version) {
		p.note("/stac_version", diag.Errorf("schema", "", 0,
			`stac_version must be "1.0.0" or "1.1.0", not %s`, show(version)))
	}
	for i, extension := range extensions {
		if url, ok := extension.(string); ok {
			for step := range strings.SplitSeq(url, "/") {
				p.declares[step] = true
			}
			p.include(url, kind, jsonval.Pointer("stac_extensions", i), extensionTitle(url))
			if kind == collection {
				p.advise(url)
			}
		}
	}
	p.parts = append(p.parts, v.profile.parts[kind]...)
	var all []*jsonschema.Schema
	for _, part := range p.parts {
		all = append(all, part.schema)
	}
	p.screen = newScreen(screenDepth, all...)
	return p
}

// isKnownRelease allows for the betas and release candidates of 1.0 and 1.1.
func isKnownRelease(version string) bool {
	release, _, _ := strings.Cut(version, "-")
	return release == "1.0.0" || release == "1.1.0"
}

// include adds the schema at url, or notes why there is none and returns false.
func (p *plan) include(url, kind, pointer, title string) bool {
	schema, err := p.library.published(url)
	if err != nil {
		var found bool
		schema, found = p.library.embedded(url, nouns[kind])
		if !found {
			f := diag.Warnf("schema-unchecked", "", 0, "%s is unchecked: %v", url, err)
			f.Rule = url
			p.note(pointer, f.WithHint("give its schema with --schema-dir, or allow --online"))
			return false
		}
		if !errors.Is(err, errNotHeld) {
			p.note(pointer, diag.Warnf("schema-fallback", "", 0, "the embedded schema stands in for %s: %v", url, err))
		}
	}
	if schema == nil {
		p.note(pointer, diag.Errorf("schema", "", 0, "%s does not apply to a %s", title, nouns[kind]))
		return true
	}
	p.parts = append(p.parts, part{schema, func(message string) diag.Finding {
		return diag.Errorf("schema", "", 0, "%s (%s)", message, title)
	}})
	return true
}

// advise adds the schema of an extension's fields, whose faults are only warnings.
func (p *plan) advise(url string) {
	if fields, _ := p.library.embedded(url, "fields"); fields != nil {
		p.advisory = append(p.advisory, part{fields, func(message string) diag.Finding {
			return diag.Warnf("extension-field", "", 0, "%s (%s)", message, extensionTitle(url))
		}})
	}
}

func (p *plan) note(pointer string, f diag.Finding) {
	f.Pointer = pointer
	p.findings = append(p.findings, f)
}

// run validates once against everything and, only if that fails, again part
// by part to say whose requirement was not met.
func (p *plan) run(c *check) {
	c.findings = append(c.findings, p.findings...)
	if !p.screen.passes(c.doc) {
		for _, part := range p.parts {
			for _, fault := range p.library.explain(part.schema, c.doc) {
				c.add(fault.pointer, part.finding(fault))
			}
		}
	}
	for _, part := range p.advisory {
		for _, fault := range p.library.explain(part.schema, c.doc) {
			reported := slices.ContainsFunc(c.findings, func(f diag.Finding) bool { return f.Pointer == fault.pointer })
			if fault.pointer != "" && !reported {
				c.add(fault.pointer, part.finding(fault))
			}
		}
	}
}
