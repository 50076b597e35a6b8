// Package votable streams a VOTable with one resource and one table.
package votable

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// MediaType is the media type of a VOTable.
const MediaType = "application/x-votable+xml"

// A Version is an edition of the format.
type Version string

// The versions that can be written.
const (
	V11 Version = "1.1" // has no xtype, and no empty number
	V14 Version = "1.4"
)

var namespaces = map[Version]string{
	V11: "http://www.ivoa.net/xml/VOTable/v1.1",
	V14: "http://www.ivoa.net/xml/VOTable/v1.3", // 1.4 kept the namespace of 1.3
}

// A Type is the type of a column. The zero value is [Char].
type Type string

// The types. The two kinds of text have any length.
const (
	Char    Type = ""            // meant for ASCII; other characters are kept, and readers may warn
	Unicode Type = "unicodeChar" // any text
	Int     Type = "int"
	Double  Type = "double"
)

// A Head is everything that comes before the rows.
type Head struct {
	Version     Version
	Description string
	TimeSystems []TimeSystem // from version 1.4 on
	Infos       []Info
	Params      []Param
	Table       string // its name
	Fields      []Field
}

// A TimeSystem says how the times of the fields that refer to it are counted.
type TimeSystem struct{ ID, Origin, Scale, Position string }

// An Info is a named remark.
type Info struct{ Name, Value, Text string }

// A Field describes a column. Only Name is required.
type Field struct {
	ID, Name         string
	Type             Type
	UCD, UType, Unit string
	XType            string
	Ref              string // the ID of its time system
	Description      string
}

// A Param is a field with one value.
type Param struct {
	Field
	Value   string
	Options []string // the values that it may take
}

// A Writer writes rows. Characters that XML cannot hold become U+FFFD.
type Writer struct {
	out     *bufio.Writer // keeps the first error
	columns int
}

// NewWriter starts a document. An error of w comes from Row or Close.
func NewWriter(w io.Writer, head Head) *Writer {
	v := &Writer{out: bufio.NewWriterSize(w, 32<<10), columns: len(head.Fields)}
	fmt.Fprintf(v.out, "%s<VOTABLE%s>\n", xml.Header,
		attributes("version", string(head.Version), "xmlns", namespaces[head.Version]))
	v.out.WriteString("<RESOURCE type=\"results\">\n")
	if head.Description != "" {
		fmt.Fprintln(v.out, description(head.Description))
	}
	for _, info := range head.Infos {
		fmt.Fprintf(v.out, "<INFO%s value=\"%s\">%s</INFO>\n",
			attributes("name", info.Name), escape(info.Value), escape(info.Text))
	}
	for _, t := range head.TimeSystems {
		fmt.Fprintf(v.out, "<TIMESYS%s/>\n",
			attributes("ID", t.ID, "timeorigin", t.Origin, "timescale", t.Scale, "refposition", t.Position))
	}
	for _, p := range head.Params {
		fmt.Fprintf(v.out, "<PARAM%s value=\"%s\">%s%s</PARAM>\n",
			p.attributes(), escape(p.Value), description(p.Description), values(p.Options))
	}
	fmt.Fprintf(v.out, "<TABLE%s>\n", attributes("name", head.Table))
	for _, f := range head.Fields {
		fmt.Fprintf(v.out, "<FIELD%s>%s</FIELD>\n", f.attributes(), description(f.Description))
	}
	v.out.WriteString("<DATA><TABLEDATA>\n")
	return v
}

// Row writes one cell for each field. An empty cell is a missing value.
func (v *Writer) Row(cells ...string) error {
	if len(cells) != v.columns {
		return fmt.Errorf("a row of %d cells in a table of %d fields", len(cells), v.columns)
	}
	v.out.WriteString("<TR>")
	for _, cell := range cells {
		v.out.WriteString("<TD>" + escape(cell) + "</TD>")
	}
	_, err := v.out.WriteString("</TR>\n")
	return err
}

// Close ends the document. It does not close the underlying writer.
func (v *Writer) Close() error {
	v.out.WriteString("</TABLEDATA></DATA>\n</TABLE>\n</RESOURCE>\n</VOTABLE>\n")
	return v.out.Flush()
}

func (f Field) attributes() string {
	arraySize := ""
	if f.Type == Char || f.Type == Unicode {
		arraySize = "*"
	}
	return attributes("ID", f.ID, "name", f.Name, "datatype", cmp.Or(string(f.Type), "char"), "arraysize", arraySize,
		"ucd", f.UCD, "utype", f.UType, "unit", f.Unit, "xtype", f.XType, "ref", f.Ref)
}

// attributes writes those pairs of name and value that have a value.
func attributes(pairs ...string) (text string) {
	for pair := range slices.Chunk(pairs, 2) {
		if name, value := pair[0], pair[1]; value != "" {
			text += " " + name + `="` + escape(value) + `"`
		}
	}
	return text
}

func description(text string) string {
	if text == "" {
		return ""
	}
	return "<DESCRIPTION>" + escape(text) + "</DESCRIPTION>"
}

func values(options []string) (text string) {
	if len(options) == 0 {
		return ""
	}
	for _, option := range options {
		text += "<OPTION" + attributes("value", option) + "/>"
	}
	return "<VALUES>" + text + "</VALUES>"
}

// escape leaves printable ASCII that needs no escape, as most cells are, as it is.
func escape(text string) string {
	special := func(c rune) bool { return c < ' ' || c > '~' || c == '<' || c == '>' || c == '&' || c == '"' }
	if !strings.ContainsFunc(text, special) {
		return text
	}
	var escaped strings.Builder
	xml.EscapeText(&escaped, []byte(text))
	return steering.ReplaceAllStringFunc(escaped.String(), func(c string) string {
		return fmt.Sprintf("&#x%X;", []rune(c)[0])
	})
}

// steering matches the control characters that XML allows, and a terminal would obey.
var steering = regexp.MustCompile(`[\x7f-\x{9f}\x{202a}-\x{202e}\x{2066}-\x{2069}]`)
