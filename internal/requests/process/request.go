package process

import (
	"strings"

	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

var format = folder.Format{
	MaxMiB:  1,
	Example: `<REQUEST><REQID VALUE="ID"/><OBSID VALUE="ITEM"/><PROFILE VALUE="NAME"/></REQUEST>`,
}

// maxValue is the most bytes in a VALUE.
const maxValue = 1000

// A request asks for one product to be processed. Its text is only ever compared and repeated.
type request struct {
	id, instrument string // may be ""
	product        string
	profile        string
}

// parseRequest ignores namespaces, the case of names, and unknown elements and attributes.
// It fails with a finding, and returns what it had read by then.
func parseRequest(data []byte) (r request, _ error) {
	values := map[string]*string{
		"REQID": &r.id, "OBSID": &r.product, "INSTRUMENT": &r.instrument, "PROFILE": &r.profile,
	}
	seen := map[string]bool{}
	err := format.Walk(data, func(element folder.Element) error {
		name := strings.ToUpper(element.Name)
		target, text := values[name], element.Value("value")
		switch {
		case target == nil || element.Depth != 1:
			return nil
		case seen[name]:
			return format.Invalid(element.Line, "there is a second %s; a request has one", name)
		case len(text) > maxValue:
			return format.Invalid(element.Line, "%s is longer than %d bytes", name, maxValue)
		}
		seen[name], *target = true, text
		return nil
	})
	switch {
	case err != nil:
		return r, err
	case r.product == "":
		return r, format.Invalid(0, "the request has no OBSID with a VALUE")
	case r.profile == "":
		return r, format.Invalid(0, "the request has no PROFILE with a VALUE")
	}
	return r, nil
}
