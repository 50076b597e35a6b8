package stacapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/base/charset"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/search/cql2"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
)

// A request is what the parameters ask for, by GET or by POST. What was not given is zero.
type request struct {
	box           *cql2.Box
	geometry      *cql2.Geometry
	period        *period
	ids           []string
	collectionIDs []string
	phrases       []string
	filter        string
	isJSONFilter  bool // It came as an object in the body.
	language      string
	order         []index.SortKey
	selection     *selection
	limit         int
	cursor        string

	query url.Values
	body  object // nil unless the method is POST
}

func badParameter(name string, cause error) error {
	return endpoint.Refuse(http.StatusBadRequest, "%s: %w", name, cause)
}

// readRequest refuses every parameter that it does not know, since to ignore
// one would answer another question.
func readRequest(r *http.Request, known []*parameter) (q *request, err error) {
	q = &request{}
	q.query, err = url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, endpoint.Refuse(http.StatusBadRequest,
			"the parameters cannot be read: %v (write %% as %%25 and ; as %%3B)", err)
	}
	if r.Method == http.MethodPost {
		q.body, err = readBody(r.Body)
		if err != nil {
			return nil, err
		}
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(q.query)), maps.Keys(q.body))
	slices.Sort(names)
	for _, name := range names {
		i := slices.IndexFunc(known, func(p *parameter) bool { return p.name == name })
		if i < 0 {
			return nil, unknownParameter(name, known)
		}
		if err := q.read(known[i]); err != nil {
			return nil, badParameter(name, err)
		}
	}
	if q.box != nil && q.geometry != nil {
		return nil, endpoint.Refuse(http.StatusBadRequest, "give bbox or intersects, not both")
	}
	return q, nil
}

func (q *request) read(p *parameter) error {
	texts, member := q.query[p.name], q.body[p.name]
	switch {
	case len(texts) > 1, len(texts) == 1 && member != nil:
		return errors.New("it is given twice; join the members of a list with commas")
	case p != fields && (slices.Contains(texts, "") || string(member) == "null"):
		return nil // Forms and clients send these for what is not set.
	case member == nil:
		return p.fromText(q, texts[0])
	}
	return p.fromJSON(q, member)
}

func readBody(body io.Reader) (object, error) {
	text, err := io.ReadAll(body)
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, endpoint.Refuse(http.StatusRequestEntityTooLarge,
			"the request is larger than %d bytes", tooLarge.Limit)
	}
	if err != nil {
		return nil, endpoint.Refuse(http.StatusBadRequest, "the body cannot be read: %v", err)
	}
	members := object{}
	text = bytes.TrimSpace(charset.Text(text))
	if !utf8.Valid(text) {
		return nil, endpoint.Refuse(http.StatusBadRequest, "the body is not UTF-8; save it in that encoding")
	}
	if len(text) == 0 {
		return members, nil
	}
	if text[0] != '{' {
		return nil, endpoint.Refuse(http.StatusBadRequest, `the body must be a JSON object, such as {"limit": 5}`)
	}
	if err := json.Unmarshal(text, &members); err != nil {
		return nil, endpoint.Refuse(http.StatusBadRequest, "the body is not JSON: %v", err)
	}
	return members, nil
}

func unknownParameter(name string, known []*parameter) error {
	names := make([]string, len(known))
	for i, p := range known {
		names[i] = p.name
	}
	advice := "this address takes none"
	if len(names) > 0 {
		advice = "this address takes " + strings.Join(names, ", ")
	}
	return endpoint.Refuse(http.StatusBadRequest, "the parameter %s is unknown; %s", jsonval.Quote(name), advice)
}

// decodeAs reads a member of the body, and says what was expected if it is something else.
func decodeAs[Value any](member json.RawMessage, expected string) (value Value, err error) {
	decoder := json.NewDecoder(bytes.NewReader(member))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&value) != nil || string(member) == "null" {
		return value, fmt.Errorf("expected %s, found %.120s", expected, member)
	}
	return value, nil
}

// splitList returns the members of a list in a URL.
func splitList(text string) (members []string) {
	for member := range strings.SplitSeq(text, ",") {
		if strings.TrimSpace(member) != "" {
			members = append(members, strings.TrimSpace(member))
		}
	}
	return members
}
