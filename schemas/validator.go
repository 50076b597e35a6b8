// Package schemas validates one STAC document at a time, against the JSON
// Schemas of STAC and its extensions and against the rules that those cannot
// express. It works offline, on schemas of its own.
package schemas

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/geo/bodies"
)

// Options choose the schemas. Each is sought in Dir, then through Fetch, and
// last among the embedded ones.
type Options struct {
	// Dir holds published schemas, each at the host and path of its URL.
	Dir string

	// Fetch returns the schema at an HTTP or HTTPS URL. It is asked once for
	// each. Without it there is no network request.
	Fetch func(url string) ([]byte, error)

	// Profile adds a community's requirements.
	Profile *Profile
}

// A Validator checks STAC documents. It is safe for concurrent use.
type Validator struct {
	library *library
	profile *compiledProfile
	bodies  *bodies.Table

	mu    sync.Mutex
	plans map[string]*plan
}

// New returns a validator. Only a profile's schemas are compiled at once.
func New(o Options) (*Validator, error) {
	if o.Dir != "" {
		if _, err := os.ReadDir(o.Dir); err != nil {
			return nil, fmt.Errorf("cannot read the schema folder: %w", err)
		}
	}
	library := newLibrary(o)
	profile, err := compileProfile(o.Profile, library)
	if err != nil {
		return nil, err
	}
	return &Validator{library: library, profile: profile, bodies: bodies.New(nil), plans: map[string]*plan{}}, nil
}

// Check returns every fault of an item, collection or catalogue, in the order
// of their JSON pointers. doc is as encoding/json decodes it, with float64
// numbers, and is not changed. The findings name it as file.
func (v *Validator) Check(file string, doc map[string]any) []diag.Finding {
	c := &check{doc: doc, kind: jsonval.Text(doc["type"]), bodies: v.bodies}
	if c.plainJSON() {
		c.plan = v.planFor(c)
	}
	if c.plan != nil {
		c.plan.run(c)
		c.rules()
		v.profile.run(c)
	}
	for i := range c.findings {
		c.findings[i].File = file
	}
	slices.SortFunc(c.findings, func(a, b diag.Finding) int {
		return cmp.Or(cmp.Compare(a.Pointer, b.Pointer), cmp.Compare(a.Code, b.Code), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(c.findings)
}

// The values of a document's type.
const (
	item       = "Feature"
	collection = "Collection"
	catalog    = "Catalog"
)

// nouns are the types as the specification's files name them.
var nouns = map[string]string{item: "item", collection: "collection", catalog: "catalog"}

// A check is the validation of one document.
type check struct {
	doc      map[string]any
	kind     string
	plan     *plan
	bodies   *bodies.Table
	findings []diag.Finding
}

func (c *check) add(pointer string, f diag.Finding) {
	f.Pointer = pointer
	c.findings = append(c.findings, f)
}
