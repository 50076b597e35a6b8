package site

import (
	"html"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// commonMark has no parsers for raw HTML, which therefore stays visible text.
var commonMark = goldmark.New(
	goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(without(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(without(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
	)),
	goldmark.WithExtensions(extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignNone))),
)

func without(parsers []util.PrioritizedValue, unwanted any) []util.PrioritizedValue {
	return slices.DeleteFunc(parsers, func(p util.PrioritizedValue) bool { return p.Value == unwanted })
}

// prose renders a description. Its headings rank below the page's own, its
// images become links, and its links pass through [linker.resolve].
func (l linker) prose(markdown string) template.HTML {
	source := []byte(markdown)
	document := commonMark.Parser().Parse(text.NewReader(source))
	var references []ast.Node
	ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			switch node := node.(type) {
			case *ast.Heading:
				node.Level = min(max(node.Level+1, 3), 6)
			case *ast.Link, *ast.Image, *ast.AutoLink:
				references = append(references, node)
			}
		}
		return ast.WalkContinue, nil
	})
	for _, node := range references {
		l.relink(node, source)
	}
	var out strings.Builder
	commonMark.Renderer().Render(&out, source, document) // a Builder cannot fail
	return template.HTML(out.String())
}

// relink replaces a link or an image by a checked link, or by its text.
func (l linker) relink(node ast.Node, source []byte) {
	var target []byte
	switch node := node.(type) {
	case *ast.Link:
		target = node.Destination
	case *ast.Image:
		target = node.Destination
	case *ast.AutoLink:
		if node.AutoLinkType == ast.AutoLinkURL {
			target = node.URL(source)
		}
		node.AppendChild(node, ast.NewString(node.Label(source)))
	}
	if !node.HasChildren() {
		node.AppendChild(node, ast.NewString(target))
	}
	checked, parent := ast.NewLink(), node.Parent()
	decoded := util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(target)))
	checked.Destination = []byte(l.resolve(string(decoded)))
	for node.HasChildren() {
		if len(checked.Destination) > 0 {
			checked.AppendChild(checked, node.FirstChild())
		} else {
			parent.InsertBefore(parent, node, node.FirstChild())
		}
	}
	if checked.HasChildren() {
		parent.InsertBefore(parent, node, checked)
	}
	parent.RemoveChild(parent, node)
}

var tags = regexp.MustCompile(`<[^>]*>`)

// opening returns the first paragraph of rendered prose, as plain text. One
// that ends in a colon only introduces the next, which is then added.
func opening(prose template.HTML) string {
	var words []string
	for _, rest := range strings.Split(string(prose), "<p>")[1:] {
		paragraph, _, _ := strings.Cut(rest, "</p>")
		words = append(words, strings.Fields(html.UnescapeString(tags.ReplaceAllString(paragraph, "")))...)
		if !strings.HasSuffix(paragraph, ":") {
			break
		}
	}
	return strings.Join(words, " ")
}

// summaryOf returns the opening of rendered prose, short enough for a card.
func summaryOf(prose template.HTML) string { return shorten(opening(prose), 160) }

// shorten cuts text to about limit bytes, between words where it can.
func shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	if space := strings.LastIndexByte(text[:limit], ' '); space > limit/2 {
		limit = space
	}
	return strings.TrimRight(strings.ToValidUTF8(text[:limit], ""), " ,.;:") + "…"
}
