// Package prose turns the fixed-width text of labels and catalog files into
// CommonMark in which nothing of the source is markup.
package prose

import (
	"strings"
	"unicode"
)

// Line returns text on one line, as plain text without contact details.
func Line(text string) string { return fold(redact(text)) }

func fold(text string) string {
	if !strings.ContainsAny(text, "\r\n\t\f") && !strings.Contains(text, "  ") {
		return strings.TrimSpace(text)
	}
	return strings.Join(strings.Fields(text), " ")
}

// Markdown keeps the paragraphs, underlined headings, lists and tables of a
// text, and takes out its contact details.
func Markdown(text string) string {
	var out, block []string
	flush := func() {
		if len(block) > 0 {
			out, block = append(out, layOut(block)), block[:0]
		}
	}
	lines := splitLines(redact(text))
	for i := 0; i < len(lines); i++ {
		line := lines[i]
		underlined := i+1 < len(lines) && underlines(lines[i+1], line)
		switch {
		case line == "":
			flush()
		case underlined && (len(block) == 0 || strings.HasSuffix(lines[i+1], "=")):
			flush()
			i++
			mark := "### "
			if strings.HasSuffix(lines[i], "=") {
				mark = "## "
			}
			out = append(out, mark+Escape(fold(line)))
		case len(block) == 0 && isRule(line): // decoration
		default:
			block = append(block, line)
		}
	}
	flush()
	return strings.Join(out, "\n\n")
}

// Repeats reports whether text holds nearly all of part, in any layout. That is
// so when it holds four fifths of part's runs of three words.
func Repeats(text, part string) bool {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	runs := func(text string) map[[3]string]bool {
		words := strings.FieldsFunc(strings.ToLower(text), isBreak)
		all := map[[3]string]bool{}
		for ; len(words) >= 3; words = words[1:] {
			all[[3]string(words)] = true
		}
		return all
	}
	said, sought, found := runs(text), runs(part), 0
	for run := range sought {
		if said[run] {
			found++
		}
	}
	return strings.Contains(text, part) || found > 0 && 5*found >= 4*len(sought)
}

func splitLines(text string) []string {
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		line = strings.Map(func(r rune) rune {
			if r < ' ' && r != '\t' || r == 0x7f {
				return ' '
			}
			return r
		}, line)
		// Some producers end each line with ODL's \n format effector.
		lines[i] = strings.TrimRight(strings.TrimSuffix(strings.TrimRight(line, " \t"), `\n`), " \t")
	}
	return lines
}

func isRule(line string) bool {
	line = strings.TrimSpace(line)
	return len(line) >= 3 && strings.Trim(line, line[:1]) == "" && strings.Contains("=-_*~", line[:1])
}

func underlines(rule, title string) bool {
	return isRule(rule) && !isRule(title) && !hasColumns(title)
}

// hasColumns reports a gap wider than the two blanks that end a sentence.
func hasColumns(line string) bool {
	line = strings.TrimSpace(line)
	return strings.Contains(line, "   ") || strings.Contains(line, "\t") ||
		strings.Contains(line, " | ") || strings.Contains(line, " : ")
}

func layOut(lines []string) string {
	aligned := 0
	for _, line := range lines {
		if hasColumns(line) || isRule(line) {
			aligned++
		}
	}
	if aligned >= 2 && 3*aligned >= len(lines) {
		return table(lines)
	}
	var parts []string
	for len(lines) > 0 {
		end := 1
		for ; end < len(lines); end++ {
			line, previous := lines[end], lines[end-1]
			if startsEntry(line, previous, lines[0]) || end > 1 && startsParagraph(line, previous) {
				break
			}
		}
		mark, rest := listMark(unwrap(lines[:end]))
		parts = append(parts, mark+Escape(rest))
		lines = lines[end:]
	}
	return strings.Join(parts, "\n\n")
}

// startsEntry tells a list's entry from a sentence that wrapped before a dash
// or a number.
func startsEntry(line, previous, first string) bool {
	mark, _ := listMark(strings.TrimSpace(line))
	open, _ := listMark(strings.TrimSpace(first))
	return mark != "" && (open != "" || strings.HasSuffix(previous, ":"))
}

// startsParagraph sees a change of indent after the end of a sentence.
func startsParagraph(line, previous string) bool {
	return strings.HasSuffix(previous, ".") && indentOf(line) != indentOf(previous)
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

// unwrap joins lines, with no blank after a word's closing hyphen.
func unwrap(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		line = fold(line)
		text.WriteString(line)
		if n := len(line); n < 2 || line[n-1] != '-' || !isWord(line[n-2]) {
			text.WriteByte(' ')
		}
	}
	return strings.TrimSpace(text.String())
}

// listMark splits off the mark of a list's entry, respelt for CommonMark. Other text has none.
func listMark(text string) (mark, rest string) {
	word, rest, _ := strings.Cut(text, " ")
	rest = strings.TrimSpace(rest)
	if rest == "" {
		return "", text
	}
	if word == "-" || word == "*" || word == "--" {
		return "- ", rest
	}
	number := strings.Trim(word, "().:")
	isSmallNumber := number != "" && len(number) <= 2 && digits(number) == len(number)
	if isSmallNumber && number != word && !strings.HasPrefix(word, ".") && !strings.HasSuffix(word, ":") {
		return number + ". ", rest
	}
	return "", text
}

// table keeps aligned lines as they are. Lines that could close the fence, or
// be taken for HTML by a careless reader, are escaped one by one instead.
func table(lines []string) string {
	indent := len(lines[0])
	for _, line := range lines {
		indent = min(indent, indentOf(line))
	}
	rows := make([]string, len(lines))
	for i, line := range lines {
		rows[i] = line[indent:]
	}
	if text := strings.Join(rows, "\n"); !strings.ContainsAny(text, "`<") && !strings.Contains(text, "](") {
		return "```\n" + text + "\n```"
	}
	for i, row := range rows {
		rows[i] = Escape(fold(row))
	}
	return strings.Join(rows, "  \n")
}

// Escape makes one line of text read as itself in CommonMark.
func Escape(text string) string {
	var out strings.Builder
	lead, copied := digits(text), 0
	for i := range len(text) {
		var markup bool
		switch c := text[i]; c {
		case '\\', '`', '*', '[', ']', '<', '>', '|', '~', '#', '$':
			markup = true
		case '_':
			markup = i == 0 || !isWord(text[i-1]) || i+1 == len(text) || !isWord(text[i+1])
		case '&':
			end := strings.IndexAny(text[i:min(len(text), i+40)], "; ")
			markup = end > 0 && text[i+end] == ';'
		case '-', '+', '=':
			markup = i == 0
		case '.', ')':
			markup = i == lead && i > 0 && (i+1 == len(text) || text[i+1] == ' ')
		}
		if markup {
			out.WriteString(text[copied:i])
			out.WriteByte('\\')
			copied = i
		}
	}
	return out.String() + text[copied:]
}

// digits counts those that text starts with.
func digits(text string) int { return len(text) - len(strings.TrimLeft(text, "0123456789")) }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func isWord(c byte) bool  { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' }
