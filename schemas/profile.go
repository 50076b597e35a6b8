package schemas

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// A Profile is what a community requires beyond STAC.
type Profile struct {
	Name string

	// Item, Collection and Catalog are JSON Schemas, draft 7 unless they say
	// otherwise; any may be nil. A subschema's "errorMessage", such as "needs a
	// licence link", words the faults of that subschema's own keywords.
	Item, Collection, Catalog []byte

	// Rules switch on what JSON Schema cannot say of a list of providers:
	// "one-host-last" and "providers-in-order" (producers and licensors, then
	// processors, then the host).
	Rules []string
}

// providerRules return what is wrong with the roles of a list of providers, or "".
var providerRules = map[string]func(roles [][]string) string{
	"one-host-last":      oneHostLast,
	"providers-in-order": providersInOrder,
}

type compiledProfile struct {
	Profile
	parts map[string][]part // by type of object
}

func compileProfile(p *Profile, l *library) (*compiledProfile, error) {
	if p == nil {
		return &compiledProfile{}, nil
	}
	for _, rule := range p.Rules {
		if providerRules[rule] == nil {
			known := strings.Join(slices.Sorted(maps.Keys(providerRules)), ", ")
			return nil, fmt.Errorf("profile %s: unknown rule %q; the rules are %s", p.Name, rule, known)
		}
	}
	compiled := &compiledProfile{*p, map[string][]part{}}
	report := func(message string) diag.Finding {
		return diag.Errorf("profile", "", 0, "%s (profile %s)", message, compiled.Name)
	}
	for i, text := range [][]byte{p.Item, p.Collection, p.Catalog} {
		if len(text) == 0 {
			continue
		}
		kind := []string{item, collection, catalog}[i]
		schema, err := l.compileText(ownScheme+"profile/"+nouns[kind], text)
		if err != nil {
			return nil, fmt.Errorf("profile %s, %s schema: %w", p.Name, nouns[kind], err)
		}
		compiled.parts[kind] = []part{{schema, report}}
	}
	return compiled, nil
}

func (p *compiledProfile) run(c *check) {
	fields, pointer := c.fields()
	providers := jsonval.List(fields["providers"])
	if len(p.Rules) == 0 || len(providers) == 0 {
		return
	}
	roles := make([][]string, len(providers))
	for i, provider := range providers {
		roles[i] = jsonval.Texts(jsonval.Object(provider)["roles"])
	}
	for _, rule := range p.Rules {
		if message := providerRules[rule](roles); message != "" {
			f := diag.Errorf("profile-providers", "", 0, "%s (profile %s)", message, p.Name)
			f.Rule = rule
			c.add(pointer+"/providers", f)
		}
	}
}

func oneHostLast(roles [][]string) string {
	if slices.IndexFunc(roles, func(r []string) bool { return slices.Contains(r, "host") }) != len(roles)-1 {
		return "exactly one provider must be the host, and come last"
	}
	return ""
}

func providersInOrder(roles [][]string) string {
	stages := map[string]int{"producer": 1, "licensor": 1, "processor": 2, "host": 3}
	reached := 0
	for _, list := range roles {
		// A provider with several roles may stand at the place of any of them.
		var own []int
		for _, role := range list {
			if stage, ok := stages[role]; ok {
				own = append(own, stage)
			}
		}
		if len(own) == 0 {
			continue
		}
		if slices.Max(own) < reached {
			return "providers must be in order: producers and licensors, processors, the host"
		}
		reached = slices.Min(slices.DeleteFunc(own, func(stage int) bool { return stage < reached }))
	}
	return ""
}
