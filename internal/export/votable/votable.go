// Package votable streams a VOTable with one resource and one table.
package votable

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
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
	Infos       []Info
	Params      []Param
	Table       string // its name
	Fields      []Field
}

// An Info is a named remark.
type Info struct{ Name, Value, Text string }

// A Field describes a column. Only Name is required.
type Field struct {
	ID, Name         string
	Type             Type
	UCD, UType, Unit string
	XType            string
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
	v.out.WriteString(xml.Header)
	v.open("VOTABLE", "version", string(head.Version), "xmlns", namespaces[head.Version])
	v.out.WriteString(">\n<RESOURCE type=\"results\">\n")
	if head.Description != "" {
		v.element("DESCRIPTION", head.Description)
		v.out.WriteByte('\n')
	}
	for _, info := range head.Infos {
		v.open("INFO", "name", info.Name)
		v.attribute("value", info.Value)
		v.out.WriteByte('>')
		v.text(info.Text)
		v.out.WriteString("</INFO>\n")
	}
	for _, param := range head.Params {
		v.param(param)
	}
	v.open("TABLE", "name", head.Table)
	v.out.WriteString(">\n")
	for _, field := range head.Fields {
		v.openField("FIELD", field)
		v.describe(field)
		v.out.WriteString("</FIELD>\n")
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
		v.element("TD", cell)
	}
	_, err := v.out.WriteString("</TR>\n")
	return err
}

// Close ends the document. It does not close the underlying writer.
func (v *Writer) Close() error {
	v.out.WriteString("</TABLEDATA></DATA>\n</TABLE>\n</RESOURCE>\n</VOTABLE>\n")
	return v.out.Flush()
}

func (v *Writer) param(p Param) {
	v.openField("PARAM", p.Field)
	v.attribute("value", p.Value)
	v.describe(p.Field)
	if len(p.Options) > 0 {
		v.out.WriteString("<VALUES>")
		for _, option := range p.Options {
			v.open("OPTION", "value", option)
			v.out.WriteString("/>")
		}
		v.out.WriteString("</VALUES>")
	}
	v.out.WriteString("</PARAM>\n")
}

func (v *Writer) openField(tag string, f Field) {
	arraySize := ""
	if f.Type == Char || f.Type == Unicode {
		arraySize = "*"
	}
	v.open(tag, "ID", f.ID, "name", f.Name, "datatype", cmp.Or(string(f.Type), "char"), "arraysize", arraySize,
		"ucd", f.UCD, "utype", f.UType, "unit", f.Unit, "xtype", f.XType)
}

// describe ends the start tag of a field and adds its description.
func (v *Writer) describe(f Field) {
	v.out.WriteByte('>')
	if f.Description != "" {
		v.element("DESCRIPTION", f.Description)
	}
}

// open begins a start tag, with those pairs of name and value that have a value.
func (v *Writer) open(tag string, pairs ...string) {
	v.out.WriteString("<" + tag)
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			v.attribute(pairs[i], pairs[i+1])
		}
	}
}

func (v *Writer) attribute(name, value string) {
	v.out.WriteString(" " + name + `="`)
	v.text(value)
	v.out.WriteByte('"')
}

func (v *Writer) element(tag, text string) {
	v.out.WriteString("<" + tag + ">")
	v.text(text)
	v.out.WriteString("</" + tag + ">")
}

// text escapes s, unless it is printable ASCII that needs no escape, as most cells are.
func (v *Writer) text(s string) {
	for i := range len(s) {
		c := s[i]
		if c < ' ' || c > '~' || c == '<' || c == '>' || c == '&' || c == '"' {
			xml.EscapeText(v.out, []byte(s))
			return
		}
	}
	v.out.WriteString(s)
}
