package folder

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage"
)

const maxDepth = 64

// ErrUnfinished marks a request that its sender may yet complete.
var ErrUnfinished = errors.New("unfinished")

// A Format is a kind of XML file whose top element is <request>. The errors of its methods are findings.
type Format struct {
	MaxMiB  int64  // the largest size
	Example string // for hints
}

// Invalid refuses a request at a line, or as a whole at line 0.
func (f Format) Invalid(line int, format string, args ...any) error {
	return diag.Errorf("request-invalid", "", line, format, args...).WithHint("a request is " + f.Example)
}

// ReadFile returns the text of a request.
func (f Format) ReadFile(name string) ([]byte, error) {
	info, err := os.Lstat(name)
	switch {
	case err != nil:
	case !info.Mode().IsRegular():
		return nil, f.Invalid(0, "the request is not a plain file")
	case info.Size() > f.MaxMiB<<20:
		return nil, f.Invalid(0, "the request is larger than %d MiB", f.MaxMiB)
	}
	data, err := os.ReadFile(name)
	if err != nil { // Its permissions may be set last.
		return nil, errors.Join(f.Invalid(0, "cannot read the request: %v", storage.Cause(err)), ErrUnfinished)
	}
	return data, nil
}

// isUnfinished reports whether a request cannot be read yet, or breaks off.
func (f Format) isUnfinished(name string) bool {
	data, err := f.ReadFile(name)
	if err == nil {
		err = f.Walk(data, func(Element) error { return nil })
	}
	return errors.Is(err, ErrUnfinished)
}

// An Element is the start of an XML element. Its names are in lower case, without namespaces.
type Element struct {
	Name       string
	Attributes []xml.Attr
	Line       int
	Depth      int // 0 for the top element
}

// Value returns an attribute without the spaces around it, or "".
func (e Element) Value(name string) string {
	if i := slices.IndexFunc(e.Attributes, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return e.Attributes[i].Value
	}
	return ""
}

// Walk visits each element of a request. It returns the fault in the XML if there is
// one, and else the first that visit has found in the content.
func (f Format) Walk(data []byte, visit func(Element) error) (fault error) {
	source := newSource(data)
	depth, hasTop := 0, false
	for {
		line, _ := source.InputPos()
		token, err := source.Token()
		switch {
		case err == io.EOF && hasTop:
			return fault
		case err != nil && source.ended:
			return errors.Join(f.Invalid(line, "the XML breaks off before the request ends"), ErrUnfinished)
		case err != nil:
			line, _ = source.InputPos()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(syntax.Msg)
			}
			return f.Invalid(line, "the XML is malformed: %v", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			if depth == 0 && strings.Trim(string(token), " \t\r\n") != "" {
				return f.Invalid(line, "the file is not XML: it has text outside any element")
			}
		case xml.EndElement:
			depth--
		case xml.StartElement:
			element := Element{strings.ToLower(token.Name.Local), attributesOf(token), line, depth}
			switch {
			case depth > maxDepth:
				return f.Invalid(line, "the elements nest more than %d deep", maxDepth)
			case depth == 0 && hasTop:
				return f.Invalid(line, "there is a second top element; a file holds one request")
			case depth == 0 && element.Name != "request":
				return f.Invalid(line, "the top element is <%s>, not <request>", token.Name.Local)
			}
			if err := visit(element); fault == nil {
				fault = err
			}
			depth, hasTop = depth+1, true
		}
	}
}

func attributesOf(element xml.StartElement) (attributes []xml.Attr) {
	for _, a := range element.Attr {
		if a.Name.Space != "xmlns" && a.Name.Space != "http://www.w3.org/XML/1998/namespace" {
			attributes = append(attributes,
				xml.Attr{Name: xml.Name{Local: strings.ToLower(a.Name.Local)}, Value: strings.TrimSpace(a.Value)})
		}
	}
	return attributes
}
